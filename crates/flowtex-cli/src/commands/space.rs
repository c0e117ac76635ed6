//! Surfaces and volumes.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use flowtex::io::{AtomicFile, write_glb, write_npy, write_vti};
use flowtex::prelude::*;
use flowtex_scene::space::{SurfaceInput, SurfaceLook, VolumeLook};
use flowtex_scene::{Result, Source};

use crate::output::{Output, spare};
use crate::run::{Run, Work, say_findings, say_notes};

/// Draw streaks on a curved surface
#[derive(Args)]
#[command(after_help = "Examples:
  flowtex surface wing.vtp -o wing.glb
  flowtex surface body.vtu --vectors wallShearStress --color p --camera 30,20 -o body.png
  flowtex surface --torus -o torus.png")]
pub(crate) struct Surface {
    /// A .png picture, or a textured .glb [default: the input's name, as .png]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// A built-in flow round a torus, in place of a file
    #[arg(long, conflicts_with = "inputs")]
    torus: bool,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    look: SurfaceLook,
    #[command(flatten)]
    run: Run,
}

/// Draw streaks in a volume
#[derive(Args)]
#[command(after_help = "Examples:
  flowtex volume flow.vti -o streaks.vti
  flowtex volume carotid.vtk --legend -o vessels.png")]
pub(crate) struct Volume {
    /// A ray-cast .png, a .vti for ParaView, or a .npy of [z, y, x] [default: the input's name, as .png]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    look: VolumeLook,
    #[command(flatten)]
    run: Run,
}

impl Surface {
    pub(crate) fn run(self, record: &str) -> Result<()> {
        let Self { output, torus, source, look, run } = self;
        let stem = if torus { "torus".to_owned() } else { source.stem() };
        let output = Output::new(output.as_deref(), &stem, &["png", "glb"], &source.inputs)?;
        output.check_legend(&look.space.finish)?;
        let input = if torus { SurfaceInput::torus() } else { look.read(&source)? };
        say_findings(&input.findings);
        run.schedule()?.install(|| {
            let start = Instant::now();
            let atlas = look.atlas(&input)?;
            let work = Work { time: start.elapsed(), ..Work::default() };

            let triangles = atlas.triangles().len();
            if output.extension() == "glb" {
                let texture = look.texture(&input, &atlas)?;
                let corners = atlas.triangles().iter().flatten();
                let corners: Vec<_> =
                    corners.map(|corner| (corner.position, corner.normal, corner.texel)).collect();
                AtomicFile::create(output.path())?
                    .write(|out| write_glb(out, &corners, &texture))?;
                output.announce(format_args!("{triangles} triangles"));
            } else {
                output.picture(&look.picture(&input, &atlas)?, record)?;
            }
            run.report(atlas.image().view(), &work, serde_json::json!({ "triangles": triangles }))
        })
    }
}

impl Volume {
    pub(crate) fn run(self, record: &str) -> Result<()> {
        let Self { output, source, look, run } = self;
        let formats = ["png", "vti", "npy"];
        let output = Output::new(output.as_deref(), &source.stem(), &formats, &source.inputs)?;
        output.check_legend(&look.space.finish)?;
        if output.extension() == "vti" && output.path().exists() {
            let listed: Vec<_> =
                source.inputs.iter().flat_map(|input| flowtex::io::listed_files(input)).collect();
            spare(&listed, [output.path().to_owned()])?;
        }
        let is_picture = output.extension() == "png";
        let look = if is_picture { look.for_picture() } else { look };
        let input = look.read(&source)?;
        say_findings(&input.findings);
        say_notes(look.advice(&input).as_slice());
        run.schedule()?.install(|| {
            let start = Instant::now();
            let streaks = look.streaks(&input)?;
            let work = Work { time: start.elapsed(), ..Work::default() };

            let [columns, rows, layers] = streaks.size();
            if is_picture {
                output.picture(&look.picture(&input, &streaks)?, record)?;
            } else {
                let color = (look.space.finish.variable().unwrap_or("speed"), input.color_values());
                AtomicFile::create(output.path())?.write(|out| match output.extension() {
                    "vti" => write_vti(out, &[("lic", &streaks), color]),
                    _ => write_npy(out, streaks.values().view().into_dyn()),
                })?;
                output.announce(format_args!("{columns} × {rows} × {layers}"));
            }
            let layer = View::new(Window::new(0.0, 1.0, 0.0, 1.0)?, columns, rows)?;
            run.report(&layer, &work, serde_json::json!({ "depth": layers }))
        })
    }
}

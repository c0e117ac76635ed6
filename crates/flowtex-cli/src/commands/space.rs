//! Surfaces and volumes.

use std::f64::consts::TAU;
use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use flowtex::io::{AtomicFile, write_glb, write_npy, write_vti};
use flowtex::paint::{Color, Depth};
use flowtex::prelude::*;
use flowtex::surface::{self, Camera, SurfaceLic, VolumeLic};
use flowtex_scene::{Error, Finish, Result, Source, parse};

use crate::output::Output;
use crate::run::{Run, Work, say_notes};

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
    /// Texels along the diagonal of the surface [default: the picture's width]
    #[arg(long, value_name = "N")]
    resolution: Option<usize>,
    #[command(flatten)]
    space: Space,
}

/// Draw streaks in a volume
#[derive(Args)]
#[command(after_help = "Examples:
  flowtex volume flow.vti -o streaks.vti
  flowtex volume carotid.vtk --threshold 1 --spacing 4 -o vessels.png")]
pub(crate) struct Volume {
    /// A ray-cast .png, a .vti for ParaView, or a .npy of [z, y, x] [default: the input's name, as .png]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Voxels on the longest side [default: an even grid's own, or 128; for a picture, 200]
    #[arg(long, value_name = "N")]
    resolution: Option<usize>,
    /// Dense noise, or droplets that make threads [default: sparse for a picture, otherwise white]
    #[arg(long, value_name = "KIND", value_parser = ["white", "sparse"])]
    noise: Option<String>,
    /// The distance between droplets, in voxels; implies sparse noise [default: 12, or 6 in a region]
    #[arg(long, value_name = "VOXELS", value_parser = parse::finite, conflicts_with = "noise")]
    spacing: Option<f64>,
    /// Draw only where the scalar of --region is at least this
    #[arg(long, value_name = "VALUE", value_parser = parse::finite, allow_hyphen_values = true)]
    threshold: Option<f64>,
    /// The scalar that --threshold applies to [default: speed]
    #[arg(long, value_name = "NAME", requires = "threshold")]
    region: Option<String>,
    /// Fast LIC, or a line from every voxel
    #[arg(long, value_parser = ["lic", "exact"], default_value = "lic")]
    method: String,
    #[command(flatten)]
    space: Space,
}

#[derive(Args)]
struct Space {
    /// The picture's pixels: a width, or WIDTHxHEIGHT
    #[arg(long, value_name = "W|WxH", default_value = "1200")]
    size: Size,
    /// Where the camera stands, in degrees from the x axis and above the xy plane
    #[arg(long, value_name = "AZIMUTH,ELEVATION", value_parser = parse::numbers::<2>, allow_hyphen_values = true)]
    camera: Option<[f64; 2]>,
    /// The whole length of a streak, in texels or voxels [default: 40 on a surface, 30 in a volume]
    #[arg(long, value_parser = parse::finite, allow_hyphen_values = true)]
    length: Option<f64>,
    /// The shape of a streak, as for render
    #[arg(long, default_value = "box")]
    kernel: Kernel,
    /// Chooses among patterns of noise
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    finish: Finish,
    #[command(flatten)]
    run: Run,
}

impl Space {
    fn size(&self) -> [usize; 2] {
        if let Size::Exact(width, height) = self.size {
            [width, height]
        } else {
            [self.size.width(), self.size.width() - self.size.width() / 4]
        }
    }

    fn save(
        &self,
        shoot: impl FnOnce(Camera) -> Result<Vec<[u8; 4]>, surface::Error>,
        output: &Output,
        record: &str,
    ) -> Result<()> {
        let ([width, height], pixels) =
            (self.size(), shoot(Camera::new(self.size()).angles(self.camera))?);
        let mut picture = Picture::filled(
            width,
            height,
            self.finish.depth.unwrap_or_default(),
            self.finish.background.unwrap_or(Color::TRANSPARENT),
        );
        picture.overlay(
            &Picture::from_bytes(width, height, Depth::Eight, pixels.into_flattened())?,
            [0, 0],
        );
        output.picture(&picture, record)
    }

    fn blame(&self, cause: surface::Error) -> Error {
        use flowtex::field::Error::{AllMissing, EmptyMesh};
        match (&cause, self.source.inputs.first()) {
            (surface::Error::Field(AllMissing | EmptyMesh { .. }), Some(file)) => {
                Error::Input(format!("{}: {cause}", file.display()))
            }
            _ => cause.into(),
        }
    }
}

type Points = Vec<[f64; 3]>;

/// Points, quads, and a flow that winds round the tube with a few eddies.
fn torus() -> (Points, Vec<Vec<usize>>, Points) {
    let (long, short) = (160, 64);
    let node = |index: usize| {
        let (a, b) = (
            TAU * (index / short) as f64 / long as f64,
            TAU * (index % short) as f64 / short as f64,
        );
        let (round, over) = (
            0.5 + (3.0 * a).sin() * (2.0 * b).cos(),
            0.35 - 0.7 * (3.0 * a).cos() * (2.0 * b).sin(),
        );
        let position =
            [(1.0 + 0.42 * b.cos()) * a.cos(), (1.0 + 0.42 * b.cos()) * a.sin(), 0.42 * b.sin()];
        (
            position,
            [
                -round * a.sin() - over * b.sin() * a.cos(),
                round * a.cos() - over * b.sin() * a.sin(),
                over * b.cos(),
            ],
        )
    };
    let quad = |index: usize| {
        [(0, 0), (1, 0), (1, 1), (0, 1)]
            .map(|(i, j)| (index / short + i) % long * short + (index + j) % short)
            .to_vec()
    };
    let (points, vectors) = (0..long * short).map(node).unzip();
    (points, (0..long * short).map(quad).collect(), vectors)
}

impl Surface {
    pub(crate) fn run(self, record: &str) -> Result<()> {
        let Space { source, finish, run, .. } = &self.space;
        let stem = if self.torus { "torus".to_owned() } else { source.stem() };
        let output = Output::new(self.output.as_deref(), &stem, &["png", "glb"], &source.inputs)?;
        let ((points, polygons, vectors), scalar) = if self.torus {
            (torus(), None)
        } else {
            let reading =
                source.open_in_space()?.read_surface(&source.selection(), finish.variable())?;
            say_notes(&reading.notes);
            ((reading.points, reading.polygons, reading.vectors), reading.scalar)
        };
        run.schedule()?.install(|| {
            let start = Instant::now();
            let lic = SurfaceLic::new()
                .length(self.space.length.unwrap_or(40.0))
                .kernel(self.space.kernel.clone())
                .seed(self.space.seed);
            let lic = lic.resolution(self.resolution.unwrap_or(self.space.size()[0]));
            let atlas = surface::Surface::new(points, polygons)
                .and_then(|surface| lic.render(&surface, &vectors))
                .map_err(|cause| self.space.blame(cause))?;
            let (work, view) =
                (Work { time: start.elapsed(), ..Work::default() }, atlas.image().view());

            let values = scalar
                .unwrap_or_else(|| vectors.iter().map(|[u, v, w]| u.hypot(*v).hypot(*w)).collect());
            let texture = finish.in_space(atlas.scalar(&values)?, view)?.apply(atlas.image());
            if output.extension() == "glb" {
                let corners: Vec<_> = atlas
                    .triangles()
                    .iter()
                    .flatten()
                    .map(|corner| (corner.position, corner.normal, corner.texel))
                    .collect();
                AtomicFile::create(output.path())?
                    .write(|out| write_glb(out, &corners, &texture))?;
                output.announce(format_args!("{} triangles", atlas.triangles().len()));
            } else {
                self.space.save(
                    |camera| {
                        camera.surface(&atlas, |column, row| {
                            texture.get(column, row).unwrap_or_default()
                        })
                    },
                    &output,
                    record,
                )?;
            }
            run.report(view, &work, serde_json::json!({ "triangles": atlas.triangles().len() }))
        })
    }
}

/// In a scan, the threads of a slow background hide the few vessels.
fn hiding_note<'s>(speeds: impl IntoIterator<Item = &'s f32> + Copy) -> Option<String> {
    let least = speeds.into_iter().fold(0.0, |top: f32, &speed| top.max(speed)) / 10.0;
    let count = |least: f32| speeds.into_iter().filter(|&&speed| speed > least).count();
    (10 * count(least) < count(0.0)).then(|| {
        let least = format!("{least:.0e}").parse().unwrap_or(least);
        format!("slow flow fills the volume and may hide the fast; try --threshold {least}")
    })
}

impl Volume {
    pub(crate) fn run(self, record: &str) -> Result<()> {
        let Space { source, finish, run, .. } = &self.space;
        let output = Output::new(
            self.output.as_deref(),
            &source.stem(),
            &["png", "vti", "npy"],
            &source.inputs,
        )?;
        let (is_picture, region) =
            (output.extension() == "png", self.region.as_deref().filter(|name| *name != "speed"));
        let names: Vec<&str> = finish.variable().into_iter().chain(region).collect();
        let reading = source.open_in_space()?.read_volume(
            &source.selection(),
            &names,
            self.resolution.or(is_picture.then_some(200)),
        )?;
        say_notes(&reading.notes);
        let [_, v, w] = reading.flow.each_ref().map(|component| component.values());
        let speed = reading.flow[0].map(|index, u| u.hypot(v[index]).hypot(w[index]));
        if is_picture && self.threshold.is_none() {
            say_notes(hiding_note(speed.values()).as_slice());
        }
        let color = finish.variable().and(reading.scalars.first()).unwrap_or(&speed);

        let is_sparse = self.noise.as_ref().map_or(is_picture, |noise| noise == "sparse");
        let spacing =
            self.spacing.or(is_sparse.then_some(if self.threshold.is_some() { 6.0 } else { 12.0 }));
        let mut lic = VolumeLic::new()
            .length(self.space.length.unwrap_or(30.0))
            .kernel(self.space.kernel.clone());
        if let Some(threshold) = self.threshold {
            lic =
                lic.region(region.and(reading.scalars.last()).unwrap_or(&speed), threshold as f32);
        }
        let lic = lic.sparse(spacing).seed(self.space.seed).exact(self.method == "exact");
        run.schedule()?.install(|| {
            let start = Instant::now();
            let streaks = lic.render(&reading.flow)?;
            let (work, [columns, rows, layers]) =
                (Work { time: start.elapsed(), ..Work::default() }, streaks.size());
            let shown: Vec<f32> = streaks
                .values()
                .iter()
                .zip(color.values())
                .filter(|(streak, _)| !streak.is_nan())
                .map(|(_, value)| *value)
                .collect();
            if shown.is_empty() {
                return Err(Error::input("no voxel reaches the threshold; lower --threshold"));
            }
            // The colours are settled on a square of the values that are shown.
            let view = View::new(Window::new(0.0, 1.0, 0.0, 1.0)?, columns, rows)?;
            let listed = scalar_from_fn(move |x, y| {
                shown[((y + x / rows as f64) * shown.len() as f64) as usize % shown.len()].into()
            });
            let painter = finish.in_space(listed, &view)?;
            let tint = |at| {
                painter.key().map_or([0.85; 3], |key| {
                    key.color(key.position(color.at_index(at).into()).max(0.0))
                })
            };
            match output.extension() {
                "png" => self.space.save(
                    |camera| camera.volume(&streaks, lic.levels(), tint),
                    &output,
                    record,
                )?,
                format => {
                    AtomicFile::create(output.path())?.write(|out| match format {
                        "vti" => write_vti(
                            out,
                            &[("lic", &streaks), (finish.variable().unwrap_or("speed"), color)],
                        ),
                        _ => write_npy(out, streaks.values().view().into_dyn()),
                    })?;
                    output.announce(format_args!("{columns} × {rows} × {layers}"));
                }
            }
            run.report(&view, &work, serde_json::json!({ "depth": layers }))
        })
    }
}

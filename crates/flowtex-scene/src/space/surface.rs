//! LIC on a curved surface.

use flowtex::field::Error::{AllMissing, EmptyMesh};
use flowtex::paint::Painter;
use flowtex::prelude::*;
use flowtex::surface::{self, Atlas, Surface, SurfaceLic, torus_flow};

use super::Space;
use crate::settings::settings;
use crate::{Error, Findings, Result, Source};

const DEFAULT_LENGTH: f64 = 40.0;

settings! {
    /// How a surface is drawn.
    pub struct SurfaceLook("Surface") {
        /// Texels along the diagonal of the surface [default: the picture's width]
        #[setting(placeholder("N"))]
        pub resolution: Option<usize>,
        /// Smear droplets this many texels apart, in place of dense noise
        #[setting(placeholder("TEXELS"))]
        pub spacing: Option<f64>,
    }
    groups {
        /// The streaks, the camera and the colour.
        pub space: Space,
    }
}

/// A surface, and the data at its points.
#[derive(Clone, Debug)]
pub struct SurfaceInput {
    /// What to call it in a message.
    pub name: String,
    /// The triangles.
    pub surface: Surface,
    /// The vectors.
    pub vectors: Vec<[f64; 3]>,
    /// The values to colour by, in place of the speed.
    pub scalar: Option<Vec<f64>>,
    /// The assumptions made in reading it.
    pub findings: Findings,
}

impl SurfaceInput {
    /// The built-in flow around a torus.
    pub fn torus() -> Self {
        let (surface, vectors) = torus_flow();
        Self {
            name: "torus".to_owned(),
            surface,
            vectors,
            scalar: None,
            findings: Findings::default(),
        }
    }
}

/// Names the input in an error that is the fault of its data.
fn blame(name: &str, cause: surface::Error) -> Error {
    match cause {
        surface::Error::Field(AllMissing | EmptyMesh { .. }) => {
            Error::Input(format!("{name}: {cause}"))
        }
        _ => cause.into(),
    }
}

impl SurfaceLook {
    /// Reads the surface, and the variable to colour it by.
    pub fn read(&self, source: &Source) -> Result<SurfaceInput> {
        let dataset = source.open_in_space()?;
        let reading = dataset.read_surface(&source.selection(), self.space.finish.variable())?;
        let name = source.inputs[0].display().to_string();
        let surface =
            Surface::new(reading.points, reading.polygons).map_err(|cause| blame(&name, cause))?;
        Ok(SurfaceInput {
            name,
            surface,
            vectors: reading.vectors,
            scalar: reading.scalar,
            findings: Findings::of(&reading.interpretation),
        })
    }

    /// Draws the raw intensities.
    pub fn atlas(&self, input: &SurfaceInput) -> Result<Atlas> {
        let lic = SurfaceLic::new()
            .length(self.space.length.unwrap_or(DEFAULT_LENGTH))
            .kernel(self.space.kernel.clone().unwrap_or_default())
            .seed(self.space.seed)
            .sparse(self.spacing)
            .grain(self.space.grain)
            .quality(self.space.quality.unwrap_or_default())
            .resolution(self.resolution.unwrap_or(self.space.pixels()[0]));
        lic.render(&input.surface, &input.vectors).map_err(|cause| blame(&input.name, cause))
    }

    fn painter(&self, input: &SurfaceInput, atlas: &Atlas) -> Result<Painter<'static>> {
        let speeds = || input.vectors.iter().map(|[u, v, w]| u.hypot(*v).hypot(*w)).collect();
        let values = input.scalar.clone().unwrap_or_else(speeds);
        self.space.finish.in_space(Coloring::by(atlas.scalar(&values)?), atlas.image().view())
    }

    /// Paints the atlas.
    pub fn texture(&self, input: &SurfaceInput, atlas: &Atlas) -> Result<Picture> {
        Ok(self.painter(input, atlas)?.apply(atlas.image()))
    }

    /// What the camera sees of the painted surface.
    pub fn picture(&self, input: &SurfaceInput, atlas: &Atlas) -> Result<Picture> {
        let painter = self.painter(input, atlas)?;
        let texture = painter.apply(atlas.image());
        let texel = |column, row| texture.get(column, row).unwrap_or_default();
        self.space.picture(
            self.space.camera().surface(atlas, texel)?,
            &painter,
            atlas.image().view(),
        )
    }
}

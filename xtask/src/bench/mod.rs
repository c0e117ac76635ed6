//! Comparisons with peers, and timings of whole processes. `benches/` times the library alone.
//!
//! Every figure is a ratio of times taken in turn, in one run.

mod lic;
mod peer;
mod python;
mod readers;
mod samples;
mod scale;
mod tables;
mod viewer;

use anyhow::Result;
use clap::ValueEnum;
use flowtex::ndarray::Array2;
use flowtex::prelude::*;
use flowtex_testkit::{Scene, correlation, inner, white_noise};

use crate::table::{Job, job};

pub(crate) const SIDE: usize = 1024;
pub(crate) const LENGTH: f64 = 60.0;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Section {
    /// Each scene against rLIC
    Scenes,
    /// The command, in a fresh process, against rLIC
    Fresh,
    /// Each instruction set against rLIC
    Simd,
    /// The cost of qualities and kernels, and their fidelity to exact LIC
    Settings,
    /// Packing against fast_poisson
    Samples,
    /// The reader of text tables against the csv crate
    Tables,
    /// Each reader at ten times its usual size
    Readers,
    /// The whole command against its drawing, up to a gigapixel
    Process,
    /// The viewer against render, and under load
    Viewer,
    /// Two workers against one; needs Open MPI
    Mpi,
    /// The Python package against Rust and rLIC
    Python,
}

pub(crate) fn run(sections: &[Section]) -> Result<()> {
    let sections = if sections.is_empty() { Section::value_variants() } else { sections };
    sections.iter().try_for_each(|section| match section {
        Section::Scenes => lic::scenes(),
        Section::Fresh => lic::fresh(),
        Section::Simd => lic::instruction_sets(),
        Section::Settings => lic::settings(),
        Section::Samples => samples::run(),
        Section::Tables => tables::run(),
        Section::Readers => readers::run(),
        Section::Process => scale::process(),
        Section::Viewer => viewer::run(),
        Section::Mpi => scale::ranks(),
        Section::Python => python::run(),
    })
}

/// A field and a stored texture, as arrays in memory.
pub(crate) struct Arrays {
    pub scene: Scene,
    pub texture: Array2<f32>,
}

impl Arrays {
    pub(crate) fn new(scene: Scene, side: usize) -> Self {
        Self { scene, texture: white_noise(side, side, 1) }
    }

    pub(crate) fn standard() -> Self {
        Self::new(Scene::standard(SIDE), SIDE)
    }

    /// All the work from the arrays to the raw image.
    pub(crate) fn draw(&self, lic: &Lic<'_>, schedule: &Schedule<'_>) -> Result<Image> {
        let field = GridField::from_arrays(&self.scene.u, &self.scene.v)?;
        let view = Framing::new().size(Size::Width(self.texture.ncols())).view(&field.domain())?;
        let lic = lic.clone().length(LENGTH).texture(Bitmap::new(self.texture.view())?);
        Ok(schedule.render(&*lic.renderer(field, &view)?)?)
    }

    pub(crate) fn job<'a>(&'a self, lic: Lic<'a>, threads: usize) -> Result<Job<'a>> {
        let schedule = Schedule::with_threads(threads)?;
        Ok(job(move || self.draw(&lic, &schedule)))
    }

    pub(crate) fn oracle(&self) -> Array2<f32> {
        flowtex_testkit::exact_lic(&self.scene, &self.texture, LENGTH)
    }
}

pub(crate) fn fidelity(
    picture: flowtex::ndarray::ArrayView2<'_, f32>,
    oracle: &Array2<f32>,
) -> f64 {
    correlation(inner(picture, 40), inner(oracle.view(), 40))
}

pub(crate) fn samples_per_pixel(image: &Image) -> f64 {
    image.counts().samples as f64 / image.values().iter().filter(|v| !v.is_nan()).count() as f64
}

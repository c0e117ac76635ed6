//! Our figures beside those of the papers.

mod films;
mod lic;
mod loops;
mod methods;
pub(crate) mod samples;
mod spots;
mod unsteady;

use anyhow::Result;
use clap::ValueEnum;

/// A section of docs/papers.md.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Section {
    Seeding,
    Kernels,
    Methods,
    Spots,
    Ellipses,
    Loops,
    Zoom,
    Unsteady,
}

pub(crate) fn run(sections: &[Section]) -> Result<()> {
    let sections = if sections.is_empty() { Section::value_variants() } else { sections };
    sections.iter().try_for_each(|section| match section {
        Section::Seeding => lic::seeding(),
        Section::Kernels => lic::kernels(),
        Section::Methods => methods::costs(),
        Section::Spots => spots::timings(),
        Section::Ellipses => samples::measures(),
        Section::Loops => loops::motions(),
        Section::Zoom => films::zoom(),
        Section::Unsteady => unsteady::kernels(),
    })
}

/// The least and the greatest of some values.
fn range_of(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::MAX, f64::MIN], |[least, most], value| [least.min(value), most.max(value)])
}

//! Our figures beside those of the papers.

mod films;
mod lic;
pub(crate) mod samples;

pub(crate) fn run() -> anyhow::Result<()> {
    lic::seeding()?;
    lic::kernels()?;
    crate::bench::methods::run()?;
    samples::measures()?;
    films::motions();
    films::zoom()?;
    films::unsteady()
}

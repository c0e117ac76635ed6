//! Our figures beside those of the papers.

mod films;
mod lic;

pub(crate) fn run() -> anyhow::Result<()> {
    lic::seeding()?;
    lic::kernels()?;
    films::motions();
    films::zoom()?;
    films::unsteady()
}

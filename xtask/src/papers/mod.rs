//! Our figures beside those of the papers.

mod lic;

pub(crate) fn run() -> anyhow::Result<()> {
    lic::seeding()?;
    lic::kernels()
}

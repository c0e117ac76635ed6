use flowtex_raster::Schedule;

use crate::Error;

/// Runs `work` on this many threads of its own, or else on rayon's current pool.
pub(crate) fn on_threads<R: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<R, Error> + Send,
) -> Result<R, Error> {
    threads.map(Schedule::with_threads).transpose()?.unwrap_or_default().install(work)
}

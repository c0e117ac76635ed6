//! This process's part in an MPI job. Outside one, it does all the work.

use std::time::Duration;

use flowtex::io::StillWriter;
use flowtex::raster::{Counts, Schedule};
use flowtex_scene::Result;

/// Success, or a message and an exit status.
type Outcome = Result<(), (String, u8)>;

#[cfg(feature = "mpi")]
static CLUSTER: std::sync::OnceLock<flowtex_mpi::Cluster> = std::sync::OnceLock::new();

#[cfg(feature = "mpi")]
pub(crate) fn launch(work: impl FnOnce() -> Outcome) -> Outcome {
    let Some(job) = flowtex_mpi::Job::join() else { return work() };
    let _ = CLUSTER.set(job.cluster());
    let outcome = work();
    job.leave(outcome.as_ref().err().map(|(message, _)| message.as_str()));
    // The writer has been told, and speaks for all.
    if is_worker() { Ok(()) } else { outcome }
}

#[cfg(not(feature = "mpi"))]
pub(crate) fn launch(work: impl FnOnce() -> Outcome) -> Outcome {
    if std::env::var("OMPI_COMM_WORLD_RANK")
        .or(std::env::var("PMI_RANK"))
        .is_ok_and(|rank| rank == "1")
    {
        use std::io::Write;
        let _ = writeln!(
            std::io::stderr(),
            "warning: this build has no MPI, so each rank does all the work; install it with --features mpi",
        );
    }
    work()
}

/// Whether another rank writes the output and the messages.
pub(crate) fn is_worker() -> bool {
    #[cfg(feature = "mpi")]
    if let Some(cluster) = CLUSTER.get() {
        return !cluster.is_writer();
    }
    false
}

/// The schedule, with each whole image shared among the ranks.
pub(crate) fn sharing(schedule: Schedule<'_>) -> Schedule<'_> {
    #[cfg(feature = "mpi")]
    if let Some(cluster) = CLUSTER.get() {
        return cluster.schedule(schedule);
    }
    schedule
}

/// Takes the schedule, so that its progress bar is gone by the next message.
pub(crate) fn save(writer: &StillWriter<'_>, schedule: Schedule<'_>) -> Result<(Counts, Duration)> {
    #[cfg(feature = "mpi")]
    if let Some(cluster) = CLUSTER.get() {
        let start = std::time::Instant::now();
        return Ok((cluster.save(writer, &schedule)?, start.elapsed()));
    }
    Ok(writer.save(&schedule)?)
}

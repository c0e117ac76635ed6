//! Draws pictures and films on the ranks of an MPI job, with the bits of a single process.
//!
//! Every rank runs the same program on the same input. Rank 0 hands out strips of tiles as the
//! others fall idle, and writes the file. The crate is empty without its `mpi` feature.
//!
//! ```no_run
//! # #[cfg(feature = "mpi")] {
//! use flowtex::io::StillWriter;
//! use flowtex::prelude::*;
//!
//! let job = flowtex_mpi::Job::join().expect("start two or more ranks with mpirun");
//! let draw = || -> flowtex::Result<_> {
//!     let view = View::fit(Example::Dipole.window(), 40_000)?;
//!     let renderer = Lic::new().renderer(Example::Dipole, &view)?;
//!     let painter = Paint::new().painter(&view)?;
//!     job.cluster().save(&StillWriter::new("poster.png", &*renderer, &painter)?, &Schedule::new())
//! };
//! let failure = draw().err().map(|error| error.to_string());
//! job.leave(failure.as_deref());
//! # }
//! ```

#[cfg(feature = "mpi")]
mod cluster;
#[cfg(feature = "mpi")]
mod link;

#[cfg(feature = "mpi")]
pub use cluster::{Cluster, Job};

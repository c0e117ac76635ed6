//! Runs work outside the interpreter, and brings its errors back.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::channel;
use std::time::Duration;

use flowtex::raster::Schedule;
use flowtex_scene::settings::Spelling;
use flowtex_scene::{Error, Result};
use pyo3::exceptions::{PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;

pub(crate) fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = error.spelled(Spelling::Keyword);
    match error {
        Error::Unknown(_) => PyTypeError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Runs `work` without the GIL, while this thread watches for Ctrl-C. After that the schedule
/// cancels, and the work is left to end on its own.
///
/// Each call has its own threads, since a shared pool would be dead after a `fork`.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(&Schedule<'static>) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let threads = threads.unwrap_or(std::thread::available_parallelism().map_or(1, usize::from));
    let (wanted, (sender, mut receiver)) = (Arc::new(AtomicBool::new(true)), channel());
    let flag = wanted.clone();
    let schedule = Schedule::with_threads(threads).map_err(raise)?;
    let schedule = schedule.observe(move |_| flag.load(Ordering::Relaxed));
    std::thread::Builder::new().spawn(move || {
        sender.send(catch_unwind(AssertUnwindSafe(|| schedule.install(|| work(&schedule))))).is_ok()
    })?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(Duration::from_millis(40))) {
            Ok(Ok(result)) => return result.map_err(raise),
            Ok(Err(_)) => return Err(PyRuntimeError::new_err("this is a bug in flowtex")),
            Err(_) => py.check_signals().inspect_err(|_| wanted.store(false, Ordering::Relaxed))?,
        }
    }
}

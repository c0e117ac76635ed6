//! Markdown tables, and the timing that fills them.

use std::time::Instant;

use anyhow::Result;

/// Prints the heading of a table, whose columns are parted by `|`.
pub(crate) fn heading(title: &str, columns: &str) {
    println!("\n### {title}\n\n| {columns} |\n|{}", "---|".repeat(columns.split('|').count()));
}

/// Work to be timed.
pub(crate) type Job<'a> = Box<dyn FnMut() -> Result<()> + 'a>;

pub(crate) fn job<'a, T, E: Into<anyhow::Error>>(
    mut work: impl FnMut() -> Result<T, E> + 'a,
) -> Job<'a> {
    Box::new(move || work().map(|result| drop(std::hint::black_box(result))).map_err(Into::into))
}

pub(crate) const ROUNDS: usize = 5;

pub(crate) fn seconds(job: &mut Job<'_>) -> Result<f64> {
    let start = Instant::now();
    job()?;
    Ok(start.elapsed().as_secs_f64())
}

/// The best of five runs of each job. They take turns, so a slow spell of the machine hits all.
pub(crate) fn race(mut jobs: Vec<Job<'_>>) -> Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; jobs.len()];
    for _ in 0..ROUNDS {
        for (best, job) in best.iter_mut().zip(&mut jobs) {
            *best = best.min(seconds(job)?);
        }
    }
    Ok(best)
}

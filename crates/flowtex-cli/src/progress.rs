//! A bar that shows on a terminal, once work has gone on for a second.

use std::time::{Duration, Instant};

use flowtex::raster::Schedule;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(crate) struct Progress {
    bar: ProgressBar,
    start: Instant,
}

impl Progress {
    pub(crate) fn new(steps: usize) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left");
        let bar = ProgressBar::with_draw_target(Some(steps as u64), ProgressDrawTarget::hidden())
            .with_style(style.expect("the template is valid"))
            .with_finish(ProgressFinish::AndClear);
        Self { bar, start: Instant::now() }
    }

    pub(crate) fn advance(&self, steps: usize) {
        if self.bar.is_hidden() && self.start.elapsed() > PATIENCE {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(steps as u64);
    }

    /// The same schedule, with each pixel that it draws as a step.
    pub(crate) fn watching(self, schedule: Schedule<'_>) -> Schedule<'_> {
        schedule.observe(move |tile| {
            self.advance(tile.width() * tile.height());
            true
        })
    }
}

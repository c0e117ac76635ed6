//! What the benchmarks share. Run one with `cargo bench --bench NAME`.
//!
//! Everything runs on one thread unless its name says otherwise, and reports its throughput, so
//! that a cost that grows faster than the input shows as a falling rate.

use std::fmt::{Debug, Display};
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use flowtex::prelude::*;
use flowtex_testkit::Scene;

/// The length of a streak in pixels, as in the comparison with rLIC.
pub const LENGTH: f64 = 60.0;

/// The benchmarks of one file.
pub struct Suite {
    criterion: Criterion,
    schedule: Schedule<'static>,
}

impl Suite {
    /// Runs `benchmarks` with the options of the command line, and prints the summary.
    ///
    /// # Errors
    ///
    /// Whatever `benchmarks` returns.
    pub fn run(benchmarks: impl FnOnce(&mut Self) -> flowtex::Result<()>) -> flowtex::Result<()> {
        let criterion = Criterion::default()
            .sample_size(10)
            .warm_up_time(Duration::from_millis(500))
            .measurement_time(Duration::from_secs(2))
            .configure_from_args();
        let mut suite = Self { criterion, schedule: Schedule::with_threads(1)? };
        benchmarks(&mut suite)?;
        suite.criterion.final_summary();
        Ok(())
    }

    /// Times `work`, which handles `elements` pixels, samples or points, as `group/case/size`.
    ///
    /// # Panics
    ///
    /// If the work fails, since a failure would look like speed.
    pub fn time<T: Send, E: Debug + Send>(
        &mut self,
        [group, case]: [&str; 2],
        size: impl Display,
        elements: usize,
        work: impl Fn(&Schedule<'static>) -> Result<T, E> + Sync,
    ) {
        let schedule = &self.schedule;
        let mut group = self.criterion.benchmark_group(group);
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(elements as u64));
        group.bench_function(BenchmarkId::new(case, size), |bencher| {
            bencher.iter(|| schedule.install(|| work(schedule)).expect("a benchmark failed"));
        });
        group.finish();
    }

    /// Times a still picture of `scene` that is `side` pixels square, from the arrays to the image.
    pub fn still(
        &mut self,
        name: [&str; 2],
        technique: &dyn Technique,
        scene: &Scene,
        side: usize,
    ) {
        self.time(name, side, side * side, |schedule| -> flowtex::Result<Image> {
            let field = scene.field();
            Ok(schedule.draw(technique, &field, &square_view(&field, side)?)?)
        });
    }
}

/// The whole of a square field, at `side` pixels.
///
/// # Errors
///
/// If the field has no bounds.
pub fn square_view(field: &dyn VectorField, side: usize) -> flowtex::Result<View> {
    Ok(Framing::new().size(Size::Width(side)).view(&field.domain())?)
}

/// Draws every frame of a film.
///
/// # Errors
///
/// That of the first frame that fails.
pub fn play<E>(mut frames: impl Iterator<Item = Result<Image, E>>) -> Result<(), E> {
    frames.try_for_each(|frame| frame.map(|frame| drop(std::hint::black_box(frame))))
}

use flowtex_field::{Window, check_range};

use crate::index::{Entry, Index, probes};
use crate::metric::ellipse_at;
use crate::{Ellipse, Error, Metric, Order, Samples, candidates, relax};

/// Settings for packing ellipses. They are checked when they are used.
///
/// The result depends on the metric, the window and these settings, and not on the threads.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sampler {
    order: Order,
    seed: u64,
    periodic: [bool; 2],
    steps: usize,
    allow_overlap: bool,
}

impl Sampler {
    /// The most samples that may be asked for.
    pub const MAX_SAMPLES: usize = 5_000_000;

    /// Candidates in random order, with no relaxation.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the order in which candidates are tried.
    #[must_use]
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Chooses among patterns.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Says along which of x and y the window repeats, so that copies of the samples fit together.
    #[must_use]
    pub fn periodic(self, periodic: [bool; 2]) -> Self {
        Self { periodic, ..self }
    }

    /// Sets the steps of Lloyd relaxation, up to 1000. A few close the gaps; many form a lattice.
    #[must_use]
    pub fn relax(self, steps: usize) -> Self {
        Self { steps, ..self }
    }

    /// Lets relaxation move ellipses into each other, which spreads their centres more evenly.
    #[must_use]
    pub fn allow_overlap(self, allow_overlap: bool) -> Self {
        Self { allow_overlap, ..self }
    }

    /// Packs the ellipses of `metric`, with their centres in `window`.
    pub fn sample(
        &self,
        metric: &(impl Metric + ?Sized),
        window: Window,
    ) -> Result<Samples, Error> {
        check_range("number of relaxation steps", self.steps as f64, 0.0, 1000.0)?;
        let mut index = Index::new(metric, window, self.periodic)?;
        let mut by_block = vec![Vec::new(); index.blocks.len()];
        candidates::each(&mut index, self.order, self.seed, |index, block, point| {
            // Most candidates are settled by the ellipses of their own bin, and half of those
            // without asking the metric.
            let near = || index.blocks[block].at(point).map(|entry| &entry.ellipse);
            if near().any(|other| other.square_distance(point) < 1.0) {
                return Ok(());
            }
            let free = |ellipse: &Ellipse| {
                !near().any(|other| ellipse.overlaps(other)) && is_free(index, ellipse, |_| true)
            };
            if let Some(ellipse) = ellipse_at(metric, point)?.filter(free) {
                index.insert(Entry { ellipse, id: 0 });
                by_block[block].push(ellipse);
            }
            Ok::<_, Error>(())
        })?;

        let mut ellipses = by_block.concat();
        index.refill(&ellipses);
        for _ in 0..self.steps {
            relax::step(metric, &mut index, &mut ellipses, self.allow_overlap)?;
        }
        let side = (4 * ellipses.len().isqrt()).clamp(64, 256);
        let probes = probes([window.min(), window.max()], side | 1)
            .filter(|&point| metric.at(point).is_some())
            .collect();
        Ok(Samples { ellipses, index, probes })
    }
}

/// Whether an ellipse overlaps neither its own copies nor an entry that `counts`.
pub(crate) fn is_free(index: &Index, ellipse: &Ellipse, counts: impl Fn(&Entry) -> bool) -> bool {
    let bounds = ellipse.bounds(1.0);
    let fits = |axis: usize| {
        index.periods[axis].is_none_or(|period| bounds[1][axis] - bounds[0][axis] < period)
    };
    fits(0)
        && fits(1)
        && !index.any_near(bounds, |entry| counts(entry) && ellipse.overlaps(&entry.ellipse))
}

use flowtex_field::{Window, check_range};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::index::{Entry, Index};
use crate::metric::ellipse_at;
use crate::probes::Probes;
use crate::{Ellipse, Error, Metric, Order, Samples, candidates, relax};

/// Settings for packing ellipses by dart throwing and Lloyd relaxation, as in Feng, Hotz, Hamann
/// and Joy, *Anisotropic Noise Samples*.
///
/// The time is proportional to the number of samples. The result depends on the metric, the window
/// and these settings, and not on the number of threads.
///
/// ```
/// use flowtex_aniso::Sampler;
/// use flowtex_field::Window;
///
/// let unit_circles = |_x: f64, _y: f64| [[1.0, 0.0], [0.0, 1.0]];
/// let samples = Sampler::new().seed(7).sample(&unit_circles, Window::new(0.0, 40.0, 0.0, 40.0)?)?;
/// let [first, others @ ..] = samples.ellipses() else { panic!("the window is empty") };
/// assert!(others.iter().all(|other| first.distance(other.center()) >= 2.0));
/// # Ok::<(), flowtex_aniso::Error>(())
/// ```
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
    pub const MAX_SAMPLES: usize = crate::error::MAX_SAMPLES;

    /// Candidates in random order, with no relaxation.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the order in which candidates are tried.
    #[must_use]
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Sets the seed of the random numbers. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets whether the window repeats along x and along y, so that copies of the samples tile the
    /// plane.
    #[must_use]
    pub fn periodic(self, periodic: [bool; 2]) -> Self {
        Self { periodic, ..self }
    }

    /// Sets the number of steps of Lloyd relaxation, up to 1000. A few steps close the gaps, and
    /// many form a lattice.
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
    ///
    /// # Errors
    ///
    /// - [`Error::Metric`] if a matrix is not symmetric and positive definite.
    /// - [`Error::TooMany`] if the window would hold over [`MAX_SAMPLES`](Self::MAX_SAMPLES).
    /// - [`Error::Field`] if there are too many steps of relaxation.
    pub fn sample(
        &self,
        metric: &(impl Metric + ?Sized),
        window: Window,
    ) -> Result<Samples, Error> {
        self.sample_with_rng(metric, window, &mut Pcg32::seed_from_u64(self.seed))
    }

    /// Like [`sample`](Self::sample), with your own generator in place of the seed.
    ///
    /// `rng` seeds a small generator for each block of about a hundred samples.
    ///
    /// # Errors
    ///
    /// The same as for [`sample`](Self::sample).
    pub fn sample_with_rng(
        &self,
        metric: &(impl Metric + ?Sized),
        window: Window,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<Samples, Error> {
        check_range("number of relaxation steps", self.steps as f64, 0.0, 1000.0)?;
        let mut index = Index::new(metric, window, self.periodic)?;
        let mut by_block = vec![Vec::new(); index.blocks.len()];
        candidates::each(&mut index, self.order, rng, |index, block, point| {
            // Most candidates are settled by the ellipses of their own bin, and half of those
            // without asking the metric.
            let near = || index.blocks[block].at(point).map(|entry| &entry.ellipse);
            if near().any(|other| other.square_distance(point) < 1.0) {
                return Ok(());
            }
            let free = |ellipse: &Ellipse| {
                !near().any(|other| ellipse.overlaps(other)) && index.is_free(ellipse, |_| true)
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
        Ok(Samples { ellipses, index, probes: Probes::new(metric, window, side | 1) })
    }
}

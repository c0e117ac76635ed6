//! Samples as the input texture of a convolution.

use std::sync::Arc;

use flowtex_field::{Domain, TensorField, VectorField};
use flowtex_raster::{Area, Error, Levels, Pixel, Statistics, Texture, View};
use ndarray::ArrayViewMut2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use crate::{Metric, Sampler, Samples, Sizes};

/// A texture with a bright dot in each sample, on black. LIC draws it out into separate threads.
///
/// ```
/// use flowtex_aniso::Dots;
/// use flowtex_field::Example;
/// use flowtex_raster::{Texture, View};
///
/// let view = View::fit(Example::Dipole.window(), 200)?;
/// let dots = Dots::for_vectors(Example::Dipole, &view, 12.0, 0)?;
/// assert!(dots.to_array(&view)?.mean().unwrap() < 0.2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dots {
    samples: Arc<Samples>,
    scale: f64,
    /// The brightness of each sample's dot.
    shades: Arc<[f32]>,
}

/// Dots differ in brightness, from this to 1, so that neighbouring streaks can be told apart.
const DIMMEST: f32 = 0.4;

/// The shapes of samples that are packed for a texture: the width of the thinnest as a fraction
/// of the longest, the highest aspect ratio, and the size of the dot within each.
const THINNEST: f64 = 0.45;
const ASPECT: f64 = 5.0;
const DOT_SCALE: f64 = 0.5;

impl Dots {
    /// Draws each sample's ellipse at `scale` times its size. The scale is clamped to 0.1 to 1.
    pub fn new(samples: impl Into<Arc<Samples>>, scale: f64) -> Self {
        let samples = samples.into();
        let mut rng = Pcg32::seed_from_u64(0);
        let shades = samples.ellipses().iter().map(|_| rng.random_range(DIMMEST..1.0)).collect();
        Self { samples, scale: if scale > 0.1 { scale.min(1.0) } else { 0.1 }, shades }
    }

    /// Packs dots over `view` in cells that lie along the vectors, up to `length` pixels long.
    ///
    /// # Errors
    ///
    /// Those of [`Sizes::in_pixels`] and of [`Sampler::sample`].
    pub fn for_vectors(
        field: impl VectorField,
        view: &View,
        length: f64,
        seed: u64,
    ) -> Result<Self, crate::Error> {
        let domain = field.domain();
        let sizes = Sizes::in_pixels(THINNEST * length, length, ASPECT, view)?;
        Self::packed(&sizes.vectors(field, view.window()), &domain, view, seed)
    }

    /// Packs dots over `view` in cells that are shaped by [`Sizes::tensors`], up to `length`
    /// pixels long.
    ///
    /// # Errors
    ///
    /// Those of [`Sizes::in_pixels`] and of [`Sampler::sample`].
    pub fn for_tensors(
        tensors: &TensorField<'_>,
        view: &View,
        length: f64,
        seed: u64,
    ) -> Result<Self, crate::Error> {
        let sizes = Sizes::in_pixels(THINNEST * length, length, ASPECT, view)?;
        Self::packed(&*sizes.tensors(tensors.clone(), view.window()), &tensors.domain(), view, seed)
    }

    fn packed(
        metric: &dyn Metric,
        domain: &Domain,
        view: &View,
        seed: u64,
    ) -> Result<Self, crate::Error> {
        let sampler = Sampler::new().seed(seed).relax(1).periodic(view.wraps(domain));
        Ok(Self::new(sampler.sample(metric, view.window())?, DOT_SCALE))
    }
}

impl Texture for Dots {
    fn fill(&self, view: &View, area: Area, _: usize, mut out: ArrayViewMut2<'_, f32>) {
        let (lattice, step) = (view.lattice(area), view.step());
        let corners = [[0, 1].map(|i| area.range(i).start), [0, 1].map(|i| area.range(i).end)];
        let mut near = Vec::new();
        self.samples.index.any_near(
            corners.map(|corner| view.to_data(Pixel(corner.map(|c| c as f64)))),
            |entry| {
                near.push(*entry);
                false
            },
        );
        near.sort_by_key(|entry| (entry.id, entry.ellipse.center().map(f64::to_bits)));
        near.dedup_by_key(|entry| entry.ellipse.center());
        out.fill(0.0);
        for entry in near {
            let ellipse = entry.ellipse;
            let [min, max] =
                ellipse.bounds(1.0).map(|corner| view.to_pixel(corner).0.map(|c| c.floor() as i64));
            let spot =
                Area::new(min, [0, 1].map(|i| (max[i] - min[i]) as usize + 1)).intersection(&area);
            let sharpness = ellipse.semi_axes()[1] / step[0].max(step[1]);
            let [rows, columns] = area.place_of(&spot);
            for (row, column) in
                rows.flat_map(|row| columns.clone().map(move |column| (row, column)))
            {
                let depth = (self.scale - ellipse.distance([lattice.x(column), lattice.y(row)]))
                    * sharpness;
                let value = (depth + 0.5).min(1.0) as f32 * self.shades[entry.id];
                out[[row, column]] = out[[row, column]].max(value);
            }
        }
    }

    fn statistics(&self, view: &View) -> Result<Statistics, Error> {
        let ellipses = self.samples.ellipses();
        let share = (self.samples.coverage() * self.scale * self.scale) as f32;
        let (shade, square) = (DIMMEST.midpoint(1.0), (1.0 + DIMMEST + DIMMEST * DIMMEST) / 3.0);
        let levels = Levels::new(share * shade, (share * square - (share * shade).powi(2)).sqrt())
            .bounded(0.0, 1.0);
        let area = ellipses.iter().map(|ellipse| ellipse.area()).sum::<f64>()
            / ellipses.len().max(1) as f64;
        // Even spacing cancels about half of what dots at random would leave in a streak.
        Ok(Statistics::new(
            levels,
            (0.6 * self.scale * (area / view.step()[0] / view.step()[1]).sqrt()).max(1.0),
        ))
    }
}

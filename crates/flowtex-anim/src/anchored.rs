use flowtex_raster::{Area, Error, Levels, Statistics, Texture, View, hash};
use ndarray::{Array2, ArrayViewMut2, Axis};

/// Noise that is fixed to the data, and yet equally fine at every magnification.
///
/// It is a blend of two octaves. As the view closes in, each grows and fades while a finer one
/// takes its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AnchoredNoise {
    seed: u64,
}

/// An octave fades in with cells of this many pixels, and is gone at four times that.
const FINEST_CELL: f64 = 0.55;
/// The mean of the squares of a quadratic B-spline's weights.
const POWER: f64 = 0.55;
/// Each octave is scaled to give streaks the contrast of noise with this correlation length.
const LENGTH: f64 = 2.0;
const DEVIATION: f32 = 0.288_675_13;

impl AnchoredNoise {
    /// The pattern of this seed.
    pub fn new(seed: u64) -> Self {
        Self { seed }
    }

    fn add_octave(
        &self,
        view: &View,
        area: Area,
        octave: i32,
        weight: f32,
        out: &mut ArrayViewMut2<'_, f32>,
    ) {
        // Rounding keeps the shape of a cell the same through a zoom.
        let shape = ((view.step()[1] / view.step()[0]).log2() * 8.0).round() / 8.0;
        let cell = [f64::from(octave).exp2(), (f64::from(octave) + shape).exp2()];
        let [columns, rows] = [0, 1].map(|axis| {
            let (corner, scale) =
                (view.window().min()[axis] / cell[axis], view.step()[axis] / cell[axis]);
            let place = |pixel: i64| {
                spline(
                    corner.floor() as i64,
                    corner - corner.floor() + (pixel as f64 + 0.5) * scale,
                )
            };
            area.range(axis).map(place).collect::<Vec<_>>()
        });
        let (Some(left), Some(right), Some(low), Some(high)) =
            (columns.first(), columns.last(), rows.first(), rows.last())
        else {
            return;
        };
        let seed = self.seed ^ u64::from(hash([octave.into(), 0], 0)) << 32;
        let mut across = Array2::<f32>::zeros(((high.0 - low.0) as usize + 3, columns.len()));
        for (y, mut row) in (low.0..).zip(across.rows_mut()) {
            let nodes: Vec<f32> = (left.0..right.0 + 3)
                .map(|x| hash([x, y], seed) as i32 as f32 / 4_294_967_296.0)
                .collect();
            for (out, (first, weights)) in row.iter_mut().zip(&columns) {
                *out = weights
                    .iter()
                    .zip(&nodes[(first - left.0) as usize..])
                    .map(|(w, node)| w * node)
                    .sum();
            }
        }
        for (mut out, (first, weights)) in out.rows_mut().into_iter().zip(&rows) {
            for (row, share) in ((first - low.0) as usize..).zip(weights) {
                out.scaled_add(weight * share, &across.index_axis(Axis(0), row));
            }
        }
    }
}

/// The first of the three nodes round a position, and the weight of each.
fn spline(origin: i64, position: f64) -> (i64, [f32; 3]) {
    let t = (position - position.floor()) as f32;
    (
        origin + position.floor() as i64,
        [0.5 * (1.0 - t) * (1.0 - t), 0.5 + t * (1.0 - t), 0.5 * t * t],
    )
}

impl Texture for AnchoredNoise {
    fn fill(&self, view: &View, area: Area, _: usize, mut out: ArrayViewMut2<'_, f32>) {
        let finest = (FINEST_CELL * view.step()[0]).log2();
        out.fill(0.5);
        for octave in [finest.ceil(), finest.ceil() + 1.0] {
            let age = octave - finest;
            // A line's mean varies with the length of a cell along it and the spline across it.
            let spread = (POWER * FINEST_CELL * age.exp2()).max(POWER * POWER * 1.2);
            let weight = (std::f64::consts::FRAC_PI_2 * age).sin() * (LENGTH / spread).sqrt();
            self.add_octave(view, area, octave as i32, weight as f32, &mut out);
        }
    }

    fn statistics(&self, _: &View) -> Result<Statistics, Error> {
        Ok(Statistics::new(Levels::new(0.5, DEVIATION), LENGTH).dense_noise(true))
    }
}

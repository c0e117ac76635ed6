use flowtex_field::GridField;
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::f64::consts::TAU;

/// A seeded stream of random numbers for tests.
#[derive(Clone, Debug)]
pub struct Random(Pcg64Mcg);

impl Random {
    /// The stream of this seed.
    pub fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    /// The next number, uniform from 0 to 1.
    pub fn uniform(&mut self) -> f64 {
        self.0.random()
    }
}

/// Uniform white noise from 0 to 1.
pub fn white_noise(rows: usize, columns: usize, seed: u64) -> Array2<f32> {
    let mut random = Random::new(seed);
    Array2::from_shape_simple_fn((rows, columns), || random.uniform() as f32)
}

/// The arrays u and v of a function of column and row.
pub fn tabulate(rows: usize, columns: usize, f: impl Fn(f64, f64) -> [f64; 2]) -> Scene {
    let both = Array2::from_shape_fn((rows, columns), |(row, column)| f(column as f64, row as f64));
    Scene { u: both.mapv(|w| w[0] as f32), v: both.mapv(|w| w[1] as f32) }
}

/// The wave numbers of the standard scene, and their phases in turns. They were drawn at random, and
/// are listed so that fidelities and times stay comparable from one release to the next.
#[rustfmt::skip]
const WAVES: [([i8; 2], f64); 24] = [
    ([1, 0], 0.327987), ([-6, 3], 0.329831), ([4, 0], 0.371841), ([1, 4], 0.729031),
    ([1, -4], 0.642193), ([-6, -6], 0.263222), ([-3, -4], 0.744011), ([3, 4], 0.690012),
    ([-1, -2], 0.523682), ([0, -5], 0.956856), ([3, 3], 0.816077), ([-4, -4], 0.961212),
    ([-2, 2], 0.246474), ([-1, -5], 0.988618), ([6, 3], 0.622925), ([0, 3], 0.250839),
    ([2, 2], 0.477863), ([-2, -1], 0.928853), ([-6, 3], 0.680332), ([-3, 1], 0.575506),
    ([-1, 2], 0.932193), ([5, -4], 0.666961), ([5, 4], 0.600987), ([0, 3], 0.244895),
];

/// A field as two bare arrays.
#[derive(Clone, Debug)]
pub struct Scene {
    /// Along the rows.
    pub u: Array2<f32>,
    /// Along the columns.
    pub v: Array2<f32>,
}

impl Scene {
    /// The curl of 24 cosine waves with whole wave numbers up to 6 and amplitudes 1/|k|².
    pub fn standard(side: usize) -> Self {
        tabulate(side, side, |x, y| {
            WAVES.iter().fold([0.0; 2], |[u, v], (k, phase)| {
                let [kx, ky] = k.map(f64::from);
                let slope =
                    (TAU * ((kx * x + ky * y) / side as f64 + phase)).sin() / (kx * kx + ky * ky);
                [u - ky * slope, v + kx * slope]
            })
        })
    }

    /// The standard scene with a third of its area missing, in islands.
    pub fn masked(side: usize) -> Self {
        let mut scene = Self::standard(side);
        let height = tabulate(side, side, |x, y| {
            let [x, y] = [x, y].map(|c| TAU * c / side as f64);
            [
                (3.0 * x + 1.0).sin() * (2.0 * y).cos()
                    + 0.5 * (5.0 * y + 2.0 * x).sin()
                    + 0.2 * (11.0 * x - 7.0 * y).sin(),
                0.0,
            ]
        });
        let mut sorted: Vec<f32> = height.u.iter().copied().collect();
        let shore = *sorted.select_nth_unstable_by(side * side * 2 / 3, f32::total_cmp).1;
        for component in [&mut scene.u, &mut scene.v] {
            component.zip_mut_with(&height.u, |value, &h| {
                *value = if h > shore { f32::NAN } else { *value }
            });
        }
        scene
    }

    /// A source, a sink and a saddle.
    pub fn critical(side: usize) -> Self {
        tabulate(side, side, |x, y| {
            let [x, y] = [x, y].map(|c| c / side as f64);
            let points =
                [(0.25, 0.3, [1.0, 1.0]), (0.75, 0.35, [-1.0, -1.0]), (0.5, 0.75, [1.0, -1.0])];
            points.iter().fold([0.0; 2], |[u, v], (cx, cy, signs)| {
                let (dx, dy) = (x - cx, y - cy);
                let weight = (dx * dx + dy * dy + 0.002).powi(-2);
                [u + signs[0] * dx * weight, v + signs[1] * dy * weight]
            })
        })
    }

    /// The field of these arrays.
    ///
    /// # Panics
    /// If they are not a field.
    pub fn field(&self) -> GridField<'_> {
        GridField::from_arrays(&self.u, &self.v).expect("a scene is a field")
    }

    /// The same field, interpolated bilinearly to `side` × `side` pixel centres.
    #[must_use]
    pub fn resampled(&self, side: usize) -> Self {
        let scale = self.u.nrows() as f64 / side as f64;
        tabulate(side, side, |x, y| self.at([(x + 0.5) * scale, (y + 0.5) * scale]))
    }

    /// The bilinear vector at a position where the first sample is at (0.5, 0.5).
    pub fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let cell = |c: f64, len: usize| {
            let c = (c - 0.5).clamp(0.0, (len - 1) as f64);
            let low = (c as usize).min(len - 2);
            (low, c - low as f64)
        };
        let ((i, s), (j, t)) = (cell(x, self.u.ncols()), cell(y, self.u.nrows()));
        [&self.u, &self.v].map(|a| {
            let along = |j: usize| f64::from(a[[j, i]]) * (1.0 - s) + f64::from(a[[j, i + 1]]) * s;
            along(j) * (1.0 - t) + along(j + 1) * t
        })
    }
}

use flowtex_field::VectorField;
use flowtex_ode::batch::Midpoint;
use ndarray::Array2;
use rayon::prelude::*;

use crate::{Error, Image, View};

/// How far the contents of each pixel have come, in pixels. Beyond the view it is as at the edge.
#[derive(Clone, Debug)]
pub struct Drift(Array2<[f32; 2]>);

/// Further than this in one frame is no longer seen as motion. It is reached next to a pole.
const FURTHEST: f64 = 64.0;

impl Drift {
    /// The drift in a steady field over `duration`, by the midpoint rule. Gaps stand still.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if the view has more than 2²⁷ pixels.
    pub fn new(field: &dyn VectorField, view: &View, duration: f64) -> Result<Self, Error> {
        let ([width, height], domain) = (view.area().size(), field.domain());
        if width.saturating_mul(height) > Image::MAX_VALUES / 8 {
            return Err(Error::TooLarge { width, height, channels: 8 });
        }
        let (mut straight, lattice) = (Array2::default((height, width)), view.lattice(view.area()));
        field.sample(&lattice, &mut |row, u, v| {
            let scale = [
                duration / view.step()[0] / domain.v_scale(lattice.y(row)),
                duration / view.step()[1],
            ];
            for (out, (u, v)) in straight.row_mut(row).iter_mut().zip(u.iter().zip(v)) {
                let [x, y] = [u * scale[0], v * scale[1]];
                let kept = (FURTHEST / x.abs().max(y.abs())).min(1.0);
                *out = if (x + y).is_finite() {
                    [(x * kept) as f32, (y * kept) as f32]
                } else {
                    [0.0; 2]
                };
            }
        });
        let straight = Self(straight);
        // A step back in time finds where the contents of each pixel have come from.
        Ok(straight.map(|at, first| Midpoint::new(at, first, -1.0, |at| straight.at(at)).slope))
    }

    /// This drift, followed by another.
    #[must_use]
    pub fn then(&self, later: &Self) -> Self {
        later.map(|at, [x, y]| {
            let earlier = self.at([at[0] - x, at[1] - y]);
            [x + earlier[0], y + earlier[1]]
        })
    }

    /// The most that any pixel has moved along x or y.
    pub fn furthest(&self) -> f32 {
        self.0.iter().flatten().fold(0.0, |most, c| c.abs().max(most))
    }

    /// The drift of one pixel.
    #[inline]
    pub fn at_pixel(&self, [column, row]: [i64; 2]) -> [f32; 2] {
        let within = |index: i64, len: usize| index.clamp(0, len as i64 - 1) as usize;
        self.0[[within(row, self.0.nrows()), within(column, self.0.ncols())]]
    }

    /// The drift at a position, where pixel centres are whole numbers.
    #[inline]
    pub fn at(&self, position: [f32; 2]) -> [f32; 2] {
        let [(i, s), (j, t)] =
            position.map(|c| c.max(0.0)).map(|c| (i64::from(c as i32), c - c as i32 as f32));
        let mix =
            |a: [f32; 2], b: [f32; 2], t: f32| [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
        let along = |j| mix(self.at_pixel([i, j]), self.at_pixel([i + 1, j]), s);
        mix(along(j), along(j + 1), t)
    }

    fn map(&self, function: impl Fn([f32; 2], [f32; 2]) -> [f32; 2] + Sync) -> Self {
        let mut new = self.0.clone();
        let rows = new
            .as_slice_mut()
            .expect("a drift's rows are contiguous")
            .par_chunks_mut(self.0.ncols());
        rows.enumerate().for_each(|(row, values)| {
            for (column, value) in values.iter_mut().enumerate() {
                *value = function([column as f32, row as f32], *value);
            }
        });
        Self(new)
    }
}

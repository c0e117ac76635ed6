use ndarray::Array2;

use crate::{Axis, Error, Grid, GridField, Orientation, VectorField, Window};

/// The samples along each side of the grid of [`Strokes::orientation`].
const GRID_SIDE: usize = 192;

/// A field that follows drawn strokes, and turns smoothly from one to the next.
///
/// The vector at a point is the mean of the segments' unit directions, each weighted by the
/// inverse fourth power of its distance. The field fills the plane, and the cost of a point is
/// proportional to the number of segments.
///
/// ```
/// use flowtex_field::{Strokes, VectorField};
///
/// let field = Strokes::new(&[[[0.0, 0.0], [4.0, 0.0]], [[6.0, 2.0], [6.0, 6.0]]])?;
/// assert!(field.at([2.0, 0.0])[0] > 0.99 && field.at([6.0, 4.0])[1] > 0.99);
/// let [u, v] = field.at([5.0, 1.0]);
/// assert!((u - v).abs() < 1e-9);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Strokes {
    segments: Vec<Segment>,
    /// A squared distance that rounds off the corners of the strokes.
    softness: f64,
}

#[derive(Clone, Debug)]
struct Segment {
    start: [f64; 2],
    direction: [f64; 2],
    length: f64,
}

impl Strokes {
    /// The field of strokes, each a list of points in the order that they were drawn.
    ///
    /// # Errors
    ///
    /// [`Error::Strokes`] if the strokes have no length, or a point is not finite.
    pub fn new(strokes: &[impl AsRef<[[f64; 2]]>]) -> Result<Self, Error> {
        let segment = |pair: &[[f64; 2]]| {
            let chord = [0, 1].map(|axis| pair[1][axis] - pair[0][axis]);
            let length = chord[0].hypot(chord[1]);
            Segment { start: pair[0], direction: chord.map(|c| c / length), length }
        };
        let pairs = strokes.iter().flat_map(|stroke| stroke.as_ref().windows(2));
        let segments: Vec<Segment> = pairs.map(segment).filter(|s| s.length != 0.0).collect();
        let mean = segments.iter().map(|s| s.length).sum::<f64>() / segments.len() as f64;
        let softness = (0.1 * mean).powi(2);
        if softness.is_normal() { Ok(Self { segments, softness }) } else { Err(Error::Strokes) }
    }

    /// The strokes' directions over `window`, without their sign. Strokes that were drawn in
    /// opposite ways then agree, where as vectors they would cancel. The result is on a grid, so it
    /// is also much faster to draw.
    ///
    /// # Errors
    ///
    /// [`Error::AllMissing`] if the window is too far from the strokes for their weights to count.
    pub fn orientation(&self, window: Window) -> Result<Orientation<GridField<'static>>, Error> {
        let [x, y] = [0, 1].map(|axis| {
            let step = window.size()[axis] / (GRID_SIDE - 1) as f64;
            (0..GRID_SIDE).map(|i| window.min()[axis] + i as f64 * step).collect::<Vec<_>>()
        });
        let doubled = Array2::from_shape_fn((GRID_SIDE, GRID_SIDE), |(row, column)| {
            self.mean([x[column], y[row]], |[dx, dy]| [dx * dx - dy * dy, 2.0 * dx * dy])
        });
        let grid = Grid::new(Axis::new(x)?, Axis::new(y)?);
        let [u, v] = [0, 1].map(|component| doubled.mapv(|vector| vector[component]));
        Ok(Orientation::from_doubled(GridField::new(grid, u, v)?))
    }

    /// The weighted mean at a point of a function of the segments' directions.
    fn mean(&self, [x, y]: [f64; 2], of_direction: impl Fn([f64; 2]) -> [f64; 2]) -> [f64; 2] {
        let mut sum = [0.0; 2];
        let mut total = 0.0;
        for &Segment { start, direction: [dx, dy], length } in &self.segments {
            let [x, y] = [x - start[0], y - start[1]];
            let along = (x * dx + y * dy).clamp(0.0, length);
            let square = (x - along * dx).powi(2) + (y - along * dy).powi(2);
            let weight = length / (1.0 + square / self.softness).powi(2);
            let value = of_direction([dx, dy]);
            sum = [sum[0] + weight * value[0], sum[1] + weight * value[1]];
            total += weight;
        }
        sum.map(|component| component / total)
    }
}

impl VectorField for Strokes {
    fn at(&self, point: [f64; 2]) -> [f64; 2] {
        self.mean(point, |direction| direction)
    }
}

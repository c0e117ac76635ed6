use super::{Axis, Grid};
use ndarray::Array2;

/// A list of points that lie on a rectilinear grid, in any order, such as the rows of a PIV table.
///
/// ```
/// use flowtex_field::GriddedPoints;
///
/// let points = GriddedPoints::recognize(&[5.0, 0.0, 0.0, 5.0], &[1.0, 1.0, 0.0, 0.0]).unwrap();
/// assert_eq!(points.arrange(&[4.0, 3.0, 1.0, 2.0]), ndarray::array![[1.0, 2.0], [3.0, 4.0]]);
/// ```
#[derive(Clone, Debug)]
pub struct GriddedPoints {
    grid: Grid,
    /// The point at each node.
    nodes: Array2<Option<u32>>,
    repeats: Vec<[usize; 2]>,
}

impl GriddedPoints {
    /// Finds the grid that the points lie on, or returns `None` if they are scattered.
    ///
    /// Some nodes may have no point, and coordinates may have been rounded. Points that are not
    /// finite are ignored.
    pub fn recognize(x: &[f64], y: &[f64]) -> Option<Self> {
        u32::try_from(x.len()).ok()?;
        let (columns, rows) = (Lines::new(x)?, Lines::new(y)?);
        if columns.centers.len().checked_mul(rows.centers.len())? > 5 * x.len() {
            return None;
        }
        let mut nodes = Array2::from_elem((rows.centers.len(), columns.centers.len()), None);
        let (mut repeats, mut at) = (Vec::new(), [0, 0]);
        for (point, (&x, &y)) in
            x.iter().zip(y).enumerate().filter(|(_, (x, y))| x.is_finite() && y.is_finite())
        {
            at = [rows.find(y, at[0]), columns.find(x, at[1])];
            match nodes[at] {
                Some(first) => repeats.push([first as usize, point]),
                None => nodes[at] = Some(point as u32),
            }
        }
        let grid = Grid::new(Axis::new(columns.centers).ok()?, Axis::new(rows.centers).ok()?);
        is_filled(&nodes).then_some(Self { grid, nodes, repeats })
    }

    /// The grid, with both axes ascending.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The points that share a node, as pairs of indices: the point that is used, then the
    /// duplicate.
    pub fn repeats(&self) -> &[[usize; 2]] {
        &self.repeats
    }

    /// The number of nodes that have no point.
    pub fn vacancies(&self) -> usize {
        self.nodes.iter().filter(|node| node.is_none()).count()
    }

    /// Arranges one value for each point into a `[row, column]` array, with NaN at empty nodes.
    pub fn arrange(&self, values: &[f64]) -> Array2<f64> {
        self.nodes.map(|node| {
            node.and_then(|point| values.get(point as usize).copied()).unwrap_or(f64::NAN)
        })
    }
}

/// Gaps in a grid come in patches. Where points stand alone between empty nodes, they are a
/// coarser part of a mesh, and must be joined up rather than drawn as specks.
fn is_filled(nodes: &Array2<Option<u32>>) -> bool {
    let present = nodes.iter().flatten().count();
    let has = |row: usize, column: usize| nodes.get([row, column]).is_some_and(Option::is_some);
    let is_alone = |&((r, c), node): &((usize, usize), &Option<u32>)| {
        node.is_some()
            && !((has(r, c + 1) || has(r, c.wrapping_sub(1)))
                && (has(r + 1, c) || has(r.wrapping_sub(1), c)))
    };
    10 * present >= 9 * nodes.len() || 30 * nodes.indexed_iter().filter(is_alone).count() <= present
}

/// The distinct values of one coordinate, with those that differ only by rounding merged.
struct Lines {
    centers: Vec<f64>,
    /// The largest value of each.
    ends: Vec<f64>,
}

impl Lines {
    fn new(values: &[f64]) -> Option<Self> {
        let mut distinct: Vec<f64> =
            values.iter().copied().filter(|value| value.is_finite()).collect();
        distinct.dedup();
        distinct.sort_unstable_by(f64::total_cmp);
        distinct.dedup();
        let mut gaps: Vec<f64> = distinct.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_unstable_by(f64::total_cmp);
        // Rounding shows as gaps far below all the others; true spacings shrink gradually.
        let widest = *gaps.last()?;
        let jump = gaps.windows(2).rfind(|pair| {
            pair[1] > 50.0 * pair[0] && pair[0] < 0.01 * widest && pair[1] > 0.1 * widest
        });
        let rounding = jump.map_or(0.0, |pair| pair[0]);
        let lines = || distinct.chunk_by(|a, b| b - a <= rounding);
        // A run of small steps that adds up is a fine grid beside a wide gap, not rounding.
        let merged = lines().all(|line| line[line.len() - 1] - line[0] < 0.02 * widest);
        Some(match merged && lines().count() > 2 {
            true => Self {
                centers: lines().map(|line| line[line.len() / 2]).collect(),
                ends: lines().map(|line| line[line.len() - 1]).collect(),
            },
            false => Self { centers: distinct.clone(), ends: distinct },
        })
    }

    /// Tables are mostly in order, so the line of the last point, or the next, is tried first.
    fn find(&self, value: f64, last: usize) -> usize {
        let holds = |&line: &usize| {
            self.ends.get(line).is_some_and(|&end| value <= end)
                && (line == 0 || value > self.ends[line - 1])
        };
        [last, last + 1]
            .into_iter()
            .find(holds)
            .unwrap_or_else(|| self.ends.partition_point(|&end| end < value))
    }
}

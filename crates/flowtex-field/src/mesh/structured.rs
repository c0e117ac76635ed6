use super::Mesh;
use crate::Error;
use ndarray::ArrayView2;

impl Mesh {
    /// Makes the quadrilaterals of a curvilinear grid from the x and y of each node. Points are
    /// numbered row by row. With `geographic`, x and y are longitude and latitude in degrees.
    ///
    /// Where the last row or column lies next to the first, as round a globe or an aerofoil, extra
    /// cells close the seam. They are numbered after the others.
    ///
    /// # Errors
    ///
    /// [`Error::GridShape`] if x and y differ in shape, [`Error::SmallArray`] if they are smaller
    /// than 2 × 2, and the errors of [`Mesh::geographic`].
    pub fn curvilinear(
        x: ArrayView2<'_, f64>,
        y: ArrayView2<'_, f64>,
        geographic: bool,
    ) -> Result<Self, Error> {
        let (rows, columns) = x.dim();
        if x.dim() != y.dim() {
            return Err(Error::GridShape { array: y.dim().into(), grid: [rows, columns] });
        }
        crate::Grid::pixels([rows, columns])?;
        let points: Vec<[f64; 2]> = x.iter().zip(y).map(|(&x, &y)| [x, y]).collect();
        let distance = |a: usize, b: usize| {
            let [dx, dy] = [0, 1].map(|axis| points[a][axis] - points[b][axis]);
            if geographic { (dx - 360.0 * (dx / 360.0).round()).hypot(dy) } else { dx.hypot(dy) }
        };
        // Near a pole one step may be any number of degrees, so a few lines are let off.
        let closes = |len: usize, step: usize, lines: usize, line_step: usize| {
            let is_next = |line: usize| {
                let (first, last) = (line * line_step, line * line_step + (len - 1) * step);
                let (gap, usual) = (
                    distance(first, last),
                    distance(first, first + step).max(distance(last, last - step)),
                );
                gap < 1.6 * usual
                    && gap < distance(first, last - step)
                    && gap < distance(first + step, last)
            };
            len >= 8 && 20 * (0..lines).filter(|&line| !is_next(line)).count() <= lines
        };
        let quad = |(row, column): (usize, usize)| {
            let (up, right) = ((row + 1) % rows, (column + 1) % columns);
            [(row, column), (row, right), (up, right), (up, column)].map(|(r, c)| r * columns + c)
        };
        let (round_x, round_y) =
            (closes(columns, 1, rows, columns), closes(rows, columns, columns, 1));
        let seam_x = (0..rows - 1).filter(|_| round_x).map(|row| (row, columns - 1));
        let seam_y = (0..columns - 1).filter(|_| round_y).map(|column| (rows - 1, column));
        let cells = ndarray::indices((rows - 1, columns - 1))
            .into_iter()
            .chain(seam_x)
            .chain(seam_y)
            .map(quad);
        if geographic { Self::geographic(points, cells) } else { Self::new(points, cells) }
    }
}

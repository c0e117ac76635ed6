//! Finds the part of a mesh where its cells are, if that is too small to see in the whole.

use flowtex::prelude::*;

/// The detail is the box round this fraction of the cells, those nearest to the middle of them all.
const MOST: f64 = 0.55;
/// It is worth a note if it covers less than this fraction of the picture.
const SMALL: f64 = 0.02;
/// The window shows this fraction of the detail's size round it.
const MARGIN: f64 = 0.15;
/// Its shape differs from that of the whole by at most this factor.
const ELONGATION: f64 = 1.6;
/// The fewest and the most cells to judge by.
const CELLS: [usize; 2] = [100, 4096];

/// A note with the window that shows most of the cells, if they lie in a small part of `whole`.
pub(crate) fn note(field: &dyn VectorField, whole: Window) -> Option<String> {
    let centers = field.cells().filter(|cells| !cells.is_uniform())?.centers(whole, CELLS[1]);
    if centers.len() < CELLS[0] {
        return None;
    }
    let spans = bounds_of_most(centers);
    let fractions = [0, 1].map(|axis| (spans[axis][1] - spans[axis][0]) / whole.size()[axis]);
    if !(f64::MIN_POSITIVE..SMALL).contains(&(fractions[0] * fractions[1])) {
        return None;
    }
    let [x, y] = [0, 1].map(|axis| {
        // A boundary layer that runs all along the picture stays thin, or it would not be enlarged.
        let wanted = fractions[1 - axis] / ELONGATION;
        let fraction =
            if wanted < SMALL.sqrt() { fractions[axis].max(wanted) } else { fractions[axis] };
        let [low, high] = spans[axis];
        let half = fraction * whole.size()[axis] / 2.0;
        rounded_outwards([low.midpoint(high) - half, low.midpoint(high) + half])
    });
    Some(format!(
        "most cells lie in a small part of the picture; `window={},{},{},{}` shows them",
        x[0], x[1], y[0], y[1]
    ))
}

/// The range of x and of y of the points that are nearest to the median. Distances along each axis
/// are measured in its interquartile range.
fn bounds_of_most(mut points: Vec<[f64; 2]>) -> [[f64; 2]; 2] {
    let sorted = |points: &[[f64; 2]], axis: usize| {
        let mut coordinates: Vec<f64> = points.iter().map(|point| point[axis]).collect();
        coordinates.sort_unstable_by(f64::total_cmp);
        coordinates
    };
    let quartiles = [0, 1].map(|axis| {
        let coordinates = sorted(&points, axis);
        [1, 2, 3].map(|quarters| coordinates[quarters * coordinates.len() / 4])
    });
    let distance = |point: &[f64; 2]| {
        let [x, y] = [0, 1].map(|axis| {
            let [lower, median, upper] = quartiles[axis];
            (point[axis] - median).abs() / (upper - lower)
        });
        x.max(y)
    };
    points.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    // Points as near as the last are kept too, or a symmetric mesh would get a lopsided window.
    let most = (MOST * points.len() as f64) as usize;
    let reach = distance(&points[most - 1]) * (1.0 + 1e-9);
    points.truncate(
        most + points[most..].iter().take_while(|point| distance(point) <= reach).count(),
    );
    [0, 1].map(|axis| {
        let coordinates = sorted(&points, axis);
        [coordinates[0], coordinates[coordinates.len() - 1]]
    })
}

/// A span with its margin, widened to numbers that are short to type.
fn rounded_outwards([low, high]: [f64; 2]) -> [String; 2] {
    let margin = MARGIN * (high - low);
    let exponent = margin.log10().floor();
    let unit = 10_f64.powf(exponent);
    let decimals = (-exponent).max(0.0) as usize;
    let ends = [((low - margin) / unit).floor(), ((high + margin) / unit).ceil()];
    ends.map(|units| format!("{:.decimals$}", units * unit + 0.0))
}

#[cfg(test)]
mod tests {
    use flowtex::ndarray::Array2;

    use super::*;

    #[test]
    fn only_cells_that_crowd_into_a_small_part_get_a_note() {
        let note_for = |spread: fn(f64) -> f64| {
            let axis = || Axis::new((-10..=10).map(|i| spread(f64::from(i)))).unwrap();
            let ones = Array2::<f32>::ones((21, 21));
            let field = GridField::new(Grid::new(axis(), axis()), &ones, &ones).unwrap();
            note(&field, field.domain().bounds().unwrap())
        };
        let crowded = note_for(|i| if i.abs() < 10.0 { i / 10.0 } else { 10.0 * i }).unwrap();
        assert!(crowded.contains("`window=-1.1,1.1,-1.1,1.1`"), "{crowded}");
        assert_eq!(note_for(|i| i + 0.01 * i * i), None);
    }
}

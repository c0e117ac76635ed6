//! Seeds that are fixed to the data, so that each frame of a zoom draws the lines of the last.
//!
//! Hege and Stalling, *LIC: Acceleration, Animation, and Zoom*, §4, keep a list of the last frame's
//! lines. Here the list is a function of the view, so frames and tiles can be drawn in any order.
//! Each octave of the plane has a random point in each of its cells. As the view closes in, the
//! points of a finer octave join one by one, and those in view stay.

use flowtex_raster::{Area, View, hash};

/// How far an anchored line is drawn either side of its seed, in pixels.
pub(super) const HALF_LENGTH: usize = 32;
/// An octave's points join while its cells grow from this many pixels to twice that. This gives a
/// pixel about two anchored lines.
const FINEST_CELL: f64 = 3.5;
/// Coarser octaves hold under a 200th of the points, which are let go.
const OCTAVES: i32 = 5;

/// The seeds of the lines that may reach a tile, in pixels from its corner.
pub(super) fn seeds(view: &View, tile: Area) -> Vec<[f32; 2]> {
    let area = tile.grown(HALF_LENGTH);
    let finest = (FINEST_CELL * view.step()[0]).log2();
    // Rounding keeps the shape of a cell the same through a zoom.
    let shape = ((view.step()[1] / view.step()[0]).log2() * 8.0).round() / 8.0;
    let mut seeds = Vec::new();
    for octave in (finest.ceil() as i32..).take(OCTAVES as usize) {
        let share = f64::from(octave) - finest;
        let sides = [f64::from(octave).exp2(), (f64::from(octave) + shape).exp2()];
        let [columns, rows] = [0, 1].map(|axis| cells(view, area, axis, sides[axis]));
        let pixels = [0, 1].map(|axis| sides[axis] / view.step()[axis]);
        for &(row, bottom) in &rows {
            for &(column, left) in &columns {
                let bits = hash([column, row], i64::from(octave).cast_unsigned());
                let [x, y, joins_at] =
                    [0, 10, 20].map(|shift| f64::from(bits >> shift & 1023) / 1024.0);
                let seed = [left + x * pixels[0], bottom + y * pixels[1]];
                let is_near = |axis: usize| (0.0..area.size()[axis] as f64).contains(&seed[axis]);
                if joins_at < share && is_near(0) && is_near(1) {
                    seeds.push(seed.map(|c| (c - HALF_LENGTH as f64) as f32));
                }
            }
        }
    }
    seeds
}

/// The index of each cell that meets `area` along an axis, and the pixel of the area where it starts.
fn cells(view: &View, area: Area, axis: usize, side: f64) -> Vec<(i64, f64)> {
    let per_pixel = view.step()[axis] / side;
    // The whole cells are set aside first, so that a deep zoom keeps the digits of the rest.
    let corner = view.window().min()[axis] / side;
    let start = corner - corner.floor() + area.corner()[axis] as f64 * per_pixel;
    let end = start + area.size()[axis] as f64 * per_pixel;
    let cell = |index: i64| (corner.floor() as i64 + index, (index as f64 - start) / per_pixel);
    (start.floor() as i64..end.ceil() as i64).map(cell).collect()
}

#[cfg(test)]
mod tests {
    use flowtex_field::Window;
    use flowtex_raster::Pixel;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(flowtex_testkit::properties(16))]

        #[test]
        fn a_closer_view_keeps_the_seeds_of_a_wider_one(left in -9.0..9.0, side in 0.01..50.0, factor in 1.0..1.3) {
            let view = |side: f64| View::fit(Window::new(left, left + side, 0.0, side).unwrap(), 100).unwrap();
            let [wide, close] = [view(side), view(side / factor)];
            let kept = seeds(&close, close.area());
            let moved = seeds(&wide, wide.area()).into_iter().map(|seed| close.to_pixel(wide.to_data(Pixel(seed.map(f64::from)))).0);
            let in_view: Vec<_> = moved.filter(|seed| seed.iter().all(|c| (0.0..100.0).contains(c))).collect();
            let is_kept = |[x, y]: &&[f64; 2]| kept.iter().any(|seed| (f64::from(seed[0]) - x).hypot(f64::from(seed[1]) - y) < 0.01);
            prop_assert!(in_view.len() > 100 && in_view.iter().filter(is_kept).count() + 3 > in_view.len());
        }
    }
}

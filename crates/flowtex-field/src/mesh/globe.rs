//! Lays cells on the sphere out flat, in longitude and latitude.

use super::build::Builder;
use super::tree::Bounds;
use crate::{Domain, Error, Window};

/// Moves longitudes by whole turns so that a region lies in one piece, even across the date line.
pub(super) fn normalize(points: &mut [[f64; 2]]) -> Result<(), Error> {
    let usable = || points.iter().filter(|point| point.iter().all(|c| c.is_finite()));
    let [[west, min], [east, max]] = super::tree::bounds(usable().copied());
    if min < -90.001 || max > 90.001 {
        return Err(Error::Latitude { min, max });
    }
    let mut longitudes: Vec<f64> = Vec::new();
    if east - west > 180.0 {
        let mut taken = [false; 360];
        usable().for_each(|point| taken[(point[0].rem_euclid(360.0) as usize).min(359)] = true);
        longitudes.extend((0..360).filter(|&degree| taken[degree]).map(|degree| degree as f64));
    }
    let gaps = longitudes.windows(2).map(|pair| (pair[1] - pair[0], pair[1]));
    let wrapping = longitudes
        .first()
        .zip(longitudes.last())
        .map(|(first, last)| (first + 360.0 - last, *first));
    // A narrower gap than this is just the spacing of a coarse global grid.
    if let Some((_, start)) =
        gaps.chain(wrapping).filter(|gap| gap.0 > 50.0).max_by(|a, b| a.0.total_cmp(&b.0))
    {
        let start = if west < 0.0 && start >= 180.0 { start - 360.0 } else { start };
        points
            .iter_mut()
            .for_each(|point| point[0] -= 360.0 * ((point[0] - start) / 360.0).floor());
    }
    Ok(())
}

/// Adds a cell, with copies of the corners that lie across the date line from its first.
pub(super) fn add(builder: &mut Builder, ring: &mut Vec<u32>) {
    let Some(&first) = ring.first() else { return };
    let mut previous = builder.points[first as usize][0];
    ring.push(first);
    for corner in ring.iter_mut() {
        let [x, y] = builder.points[*corner as usize];
        previous = x - 360.0 * ((x - previous) / 360.0).round();
        if previous != x {
            *corner = copy(builder, *corner, [previous, y]);
        }
    }
    if ring.last() == Some(&first) {
        return builder.add(ring);
    }
    // The cell goes round a pole. On the map it is all that lies between its edges and the top.
    let pole = 90_f64.copysign(builder.points[first as usize][1]);
    for edge in ring.windows(2) {
        let [a, b] = [edge[0], edge[1]]
            .map(|corner| copy(builder, corner, [builder.points[corner as usize][0], pole]));
        builder.add(&mut vec![edge[0], edge[1], b, a]);
    }
}

fn copy(builder: &mut Builder, point: u32, position: [f64; 2]) -> u32 {
    let given = (builder.points.len() - builder.copies.len()) as u32;
    let original = point.checked_sub(given).map_or(point, |copy| builder.copies[copy as usize]);
    builder.copies.push(original);
    builder.points.push(position);
    builder.points.len() as u32 - 1
}

/// One whole turn, if the cells leave no longitude out.
pub(super) fn domain(window: Window, cells: &[Bounds], points: &[[f64; 2]]) -> Domain {
    let mut covered = [false; 360];
    for [min, max] in cells {
        (min[0].ceil() as i64..=max[0].floor() as i64)
            .take(360)
            .for_each(|x| covered[x.rem_euclid(360) as usize] = true);
    }
    if covered.contains(&false) {
        return Domain::new(window).geographic(true);
    }
    let west = if points.iter().any(|point| point[0] < -90.0) { -180.0 } else { 0.0 };
    let window = Window::from_corners([west, window.min()[1]], [west + 360.0, window.max()[1]]);
    Domain::new(window).geographic(true).periodic([true, false])
}

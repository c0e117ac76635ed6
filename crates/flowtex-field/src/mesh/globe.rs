//! Lays cells on the sphere out flat, in longitude and latitude.

use super::tree::Bounds;
use crate::{Domain, Error, Window};

/// A gap of fewer degrees of longitude than this is just the spacing of a coarse global grid.
pub(super) const WIDEST_SPACING: f64 = 50.0;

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
    if let Some((_, start)) =
        gaps.chain(wrapping).filter(|gap| gap.0 > WIDEST_SPACING).max_by(|a, b| a.0.total_cmp(&b.0))
    {
        let start = if west < 0.0 && start >= 180.0 { start - 360.0 } else { start };
        points
            .iter_mut()
            .for_each(|point| point[0] -= 360.0 * ((point[0] - start) / 360.0).floor());
    }
    Ok(())
}

/// A mesh's points, followed by copies of them that are moved across the date line or to a pole.
pub(super) struct Points {
    pub positions: Vec<[f64; 2]>,
    /// For each copy, the original point whose values it takes.
    pub originals: Vec<u32>,
}

impl Points {
    /// The number of points that are not copies.
    pub(super) fn given(&self) -> usize {
        self.positions.len() - self.originals.len()
    }

    /// Closes a cell's ring of corners, and replaces those that lie across the date line from the
    /// first by copies on its side. Returns whether the ring winds round a pole.
    pub(super) fn unwrap_ring(&mut self, ring: &mut Vec<u32>) -> bool {
        let Some(&first) = ring.first() else { return false };
        let mut longitude = self.positions[first as usize][0];
        ring.push(first);
        for corner in ring.iter_mut() {
            let [x, y] = self.positions[*corner as usize];
            longitude = x - 360.0 * ((x - longitude) / 360.0).round();
            if longitude != x {
                *corner = self.copy(*corner, [longitude, y]);
            }
        }
        ring.last() != Some(&first)
    }

    /// On the map, a cell that winds round a pole is all that lies between its edges and that
    /// pole. Returns one quadrilateral for each edge of its unwrapped ring.
    pub(super) fn polar_cap(&mut self, ring: &[u32]) -> Vec<[u32; 4]> {
        let pole = 90_f64.copysign(self.positions[ring[0] as usize][1]);
        let quadrilateral = |edge: &[u32]| {
            let [start, end] = [edge[0], edge[1]]
                .map(|corner| self.copy(corner, [self.positions[corner as usize][0], pole]));
            [edge[0], edge[1], end, start]
        };
        ring.windows(2).map(quadrilateral).collect()
    }

    fn copy(&mut self, point: u32, position: [f64; 2]) -> u32 {
        let earlier_copy = (point as usize).checked_sub(self.given());
        self.originals.push(earlier_copy.map_or(point, |copy| self.originals[copy]));
        self.positions.push(position);
        self.positions.len() as u32 - 1
    }
}

/// One whole turn, if the cells leave no longitude out.
pub(super) fn domain(
    window: Window,
    cells: impl Iterator<Item = Bounds>,
    points: &[[f64; 2]],
) -> Domain {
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

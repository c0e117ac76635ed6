//! Lloyd relaxation: each site moves towards the centroid of its cell.
//!
//! A point belongs to the site that is nearest in that site's own metric. Such cells may have
//! orphans, far from their site. Here a cell is found by rays from its site, each ending where a
//! neighbour first is nearer. So it is one piece, and is as accurate for small sites as for large.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use rayon::prelude::*;

use crate::ellipse::product;
use crate::index::{Entry, Index};
use crate::metric::ellipse_at;
use crate::{Ellipse, Error, Metric};

const RAYS: usize = 16;
/// No cell reaches further than this many times its ellipse.
const REACH: f64 = 2.6;

pub(crate) fn step(
    metric: &(impl Metric + ?Sized),
    index: &mut Index,
    ellipses: &mut [Ellipse],
    allow_overlap: bool,
) -> Result<(), Error> {
    let moves: Vec<_> = ellipses
        .par_iter()
        .enumerate()
        .map_init(Vec::new, |near, (id, site)| {
            find_neighbors(index, id, site, near);
            centroid(metric, index, site, near)
        })
        .collect();

    // Moves are made one at a time, each checked against those before. A site that has moved is
    // listed again, and its first entry no longer counts.
    let mut has_moved = vec![false; ellipses.len()];
    for (id, offset) in moves.into_iter().enumerate() {
        let offset = offset?;
        for share in [1.0, 0.5, 0.25] {
            let point =
                wrapped(index, [0, 1].map(|i| ellipses[id].center()[i] + share * offset[i]));
            let counts = |entry: &Entry| entry.id != id && has_moved.get(entry.id) != Some(&true);
            let is_allowed = |ellipse: &Ellipse| allow_overlap || index.is_free(ellipse, counts);
            if index.window.contains(point)
                && let Some(ellipse) = ellipse_at(metric, point)?.filter(is_allowed)
            {
                index.insert(Entry { ellipse, id: usize::MAX });
                (ellipses[id], has_moved[id]) = (ellipse, true);
                break;
            }
        }
    }
    index.refill(ellipses);
    Ok(())
}

fn wrapped(index: &Index, point: [f64; 2]) -> [f64; 2] {
    let min = index.window.min();
    [0, 1].map(|i| {
        index.periods[i].map_or(point[i], |period| min[i] + (point[i] - min[i]).rem_euclid(period))
    })
}

fn find_neighbors(index: &Index, id: usize, site: &Ellipse, near: &mut Vec<Ellipse>) {
    near.clear();
    index.any_near(site.bounds(REACH + 0.6), |entry| {
        let center = entry.ellipse.center();
        let is_near = || {
            site.square_distance(center).min(entry.ellipse.square_distance(site.center()))
                < 4.0 * REACH * REACH
        };
        if entry.id != id && is_near() && !near.iter().any(|known| known.center() == center) {
            near.push(entry.ellipse);
        }
        false
    });
}

/// The way from a site to the centroid of its cell, weighted by the metric.
fn centroid(
    metric: &(impl Metric + ?Sized),
    index: &Index,
    site: &Ellipse,
    near: &[Ellipse],
) -> Result<[f64; 2], Error> {
    static CIRCLE: LazyLock<[(f64, f64); RAYS]> =
        LazyLock::new(|| std::array::from_fn(|ray| (TAU * ray as f64 / RAYS as f64).sin_cos()));
    // The Cholesky factor takes the unit circle to the site's rim.
    let ([xx, xy, yy], center) = (site.form, site.center());
    let (across, up) = (xx.sqrt().recip(), (yy - xy * xy / xx).sqrt().recip());
    let rays = CIRCLE.map(|(sin, cos)| [cos * across - sin * up * xy / xx, sin * up]);

    // Along a ray, the site's own distance is t and a neighbour's is the root of a quadratic. This
    // is 1/t where they first meet.
    let mut nearness = [REACH.recip(); RAYS];
    for other in near {
        let (offset, at_site) = (other.offset(center), other.square_distance(center));
        for (nearness, &ray) in nearness.iter_mut().zip(&rays) {
            let (slope, bend) =
                (product(other.form, offset, ray), product(other.form, ray, ray) - 1.0);
            let meets = ((slope * slope - bend * at_site).sqrt() - slope) / at_site;
            *nearness = if meets > *nearness { meets } else { *nearness };
        }
    }

    let (mut mass, mut moment) = ([0.0; 3], [0.0; 2]);
    for (ray, nearness) in rays.into_iter().zip(nearness) {
        let to_border = |i: usize| match index.periods[i] {
            None if ray[i] != 0.0 => {
                (if ray[i] > 0.0 { index.window.max()[i] } else { index.window.min()[i] }
                    - center[i])
                    / ray[i]
            }
            _ => f64::INFINITY,
        };
        let length = nearness.recip().min(to_border(0)).min(to_border(1));
        // A ray into a hole is cut short.
        for length in [length, 0.6 * length, 0.3 * length] {
            let arm = ray.map(|c| c * length * 2.0 / 3.0);
            let Some(Ellipse { form, .. }) =
                ellipse_at(metric, wrapped(index, [center[0] + arm[0], center[1] + arm[1]]))?
            else {
                continue;
            };
            let form = form.map(|entry| entry * length * length);
            mass = [0, 1, 2].map(|i| mass[i] + form[i]);
            moment = [
                moment[0] + product(form, [1.0, 0.0], arm),
                moment[1] + product(form, [0.0, 1.0], arm),
            ];
            break;
        }
    }
    let determinant = mass[0] * mass[2] - mass[1] * mass[1];
    let offset =
        [mass[2] * moment[0] - mass[1] * moment[1], mass[0] * moment[1] - mass[1] * moment[0]];
    Ok(offset.map(|c| if determinant.is_normal() { c / determinant } else { 0.0 }))
}

use rayon::prelude::*;

use super::{Camera, LIGHT, bytes};
use crate::vector::{Point, dot, plus, unit};
use crate::{Atlas, Error};

/// Each pixel is the mean of this many samples on a side, which smooths edges.
const SAMPLES: usize = 3;
/// Rows that one thread draws at a time.
const BAND: usize = 16;

impl Camera {
    /// A picture of a surface. `texel` gives the painted atlas's colour at a column and a row.
    pub fn surface(
        &self,
        atlas: &Atlas,
        texel: impl Fn(usize, usize) -> [f32; 4] + Sync,
    ) -> Result<Vec<[u8; 4]>, Error> {
        let projection =
            self.projection(atlas.triangles().iter().flatten().map(|corner| corner.position))?;
        let place = |position: Point| projection.place(position).map(|c| c * SAMPLES as f64 - 0.5);
        let placed: Vec<[Point; 3]> = atlas
            .triangles()
            .iter()
            .map(|corners| corners.map(|corner| place(corner.position)))
            .collect();
        let ([width, height], pitch, tall) = (self.size, self.size[0] * SAMPLES, BAND * SAMPLES);
        let mut bands = vec![Vec::new(); height.div_ceil(BAND)];
        for (index, corners) in placed.iter().enumerate() {
            let rows = covered(corners, 1, 0..height * SAMPLES);
            bands[rows.start / tall..rows.end.div_ceil(tall)]
                .iter_mut()
                .for_each(|band| band.push(index));
        }

        let shade = |index: usize, weights: [f64; 3]| {
            let corners = &atlas.triangles()[index];
            let normal = projection.turn(unit(
                (0..3).fold([0.0; 3], |sum, i| plus(sum, weights[i], corners[i].normal)),
            ));
            let facing = -normal[2].signum() * dot(normal, LIGHT);
            let light = (0.3 + 0.6 * facing.max(0.0) + 0.25 * normal[2].abs()) as f32;
            let [x, y] = [0, 1]
                .map(|axis| (0..3).map(|i| weights[i] * corners[i].texel[axis]).sum::<f64>() - 0.5);
            let mut color = [0.0, 0.0, 0.0, 1.0];
            for (j, i) in ndarray::indices((2, 2)) {
                let share = (1.0 - (x - (x as usize + i) as f64).abs())
                    * (1.0 - (y - (y as usize + j) as f64).abs());
                color[..3]
                    .iter_mut()
                    .zip(texel(x as usize + i, y as usize + j))
                    .for_each(|(sum, channel)| *sum += light * share as f32 * channel);
            }
            color
        };
        let mut pixels = vec![[0; 4]; width * height];
        pixels.par_chunks_mut(width * BAND).zip(bands).enumerate().for_each(
            |(band, (pixels, triangles))| {
                let (top, mut nearest) = (band * tall, vec![(f64::INFINITY, 0); pitch * tall]);
                for index in triangles {
                    let corners = &placed[index];
                    for (row, column) in covered(corners, 1, top..top + tall).flat_map(|row| {
                        covered(corners, 0, 0..pitch).map(move |column| (row, column))
                    }) {
                        let (weights, sample) = (
                            weights(corners, column, row),
                            &mut nearest[(row - top) * pitch + column],
                        );
                        let depth = dot(weights, corners.map(|corner| corner[2]));
                        if weights.iter().all(|&weight| weight >= -1e-9) && depth < sample.0 {
                            *sample = (depth, index);
                        }
                    }
                }
                for (at, pixel) in pixels.iter_mut().enumerate() {
                    let mut sum = [0.0; 4];
                    for (j, i) in ndarray::indices((SAMPLES, SAMPLES)) {
                        let (row, column) = (at / width * SAMPLES + j, at % width * SAMPLES + i);
                        if let (..f64::INFINITY, index) = nearest[row * pitch + column] {
                            let color = shade(index, weights(&placed[index], column, top + row));
                            sum = [0, 1, 2, 3]
                                .map(|c| sum[c] + color[c] / (SAMPLES * SAMPLES) as f32);
                        }
                    }
                    *pixel = bytes(sum);
                }
            },
        );
        Ok(pixels)
    }
}

/// The samples along one axis that a triangle may cover.
fn covered(
    corners: &[Point; 3],
    axis: usize,
    within: std::ops::Range<usize>,
) -> std::ops::Range<usize> {
    let [a, b, c] = corners.map(|corner| corner[axis]);
    let [from, to] = [a.min(b).min(c), a.max(b).max(c) + 1.0]
        .map(|c| (c as usize).clamp(within.start, within.end));
    from..to
}

fn weights([a, b, c]: &[Point; 3], column: usize, row: usize) -> [f64; 3] {
    let (x, y) = (column as f64 - a[0], row as f64 - a[1]);
    let scale = ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).recip();
    let (s, t) = (
        (x * (c[1] - a[1]) - y * (c[0] - a[0])) * scale,
        (y * (b[0] - a[0]) - x * (b[1] - a[1])) * scale,
    );
    [1.0 - s - t, s, t]
}

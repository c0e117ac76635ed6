use flowtex_field::{Error as Fault, Grid, GridScalar};
use flowtex_raster::{Image, Levels, View};
use ndarray::{Array2, ArrayView2, s};

use super::Surface;
use super::chart::{Chart, Charts, GUTTER};
use crate::Error;

/// Where each chart lies in the atlas. They stand on shelves, tallest first.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    size: [usize; 2],
    corners: Vec<[usize; 2]>,
}

impl Layout {
    pub(super) fn new(charts: &Charts) -> Option<Self> {
        let widest = charts.all.iter().map(|chart| chart.size[0]).max()?;
        let width =
            ((1.05 * (charts.texels as f64).sqrt()) as usize).min(Atlas::MAX_SIDE).max(widest);
        let mut order: Vec<usize> = (0..charts.all.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(charts.all[index].size[1]));
        let (mut corners, mut at, mut height) = (vec![[0; 2]; order.len()], [0, 0], 0);
        for index in order {
            let size = charts.all[index].size;
            at = if at[0] + size[0] > width { [0, height] } else { at };
            (corners[index], height) = (at, height.max(at[1] + size[1]));
            at[0] += size[0];
        }
        (width.max(height) <= Atlas::MAX_SIDE).then_some(Self { size: [width, height], corners })
    }
}

/// A corner of a triangle that has been drawn on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Corner {
    /// Its position in space.
    pub position: [f64; 3],
    /// The unit normal there, on the side from which the corners run anticlockwise.
    pub normal: [f64; 3],
    /// Its column and row in the atlas, where the first texel spans 0 to 1.
    pub texel: [f64; 2],
}

/// Streaks on a surface: a flat image of even density, and where each triangle lies in it.
///
/// The image is painted like any other, with row 0 at the top. Round each triangle it goes on as
/// the neighbouring triangles do, so bilinear filtering shows no seams.
#[derive(Clone, Debug)]
pub struct Atlas {
    image: Image,
    triangles: Vec<[Corner; 3]>,
    /// Each chart, with its corner in the image and its points.
    charts: Vec<(Chart, [usize; 2], [usize; 3])>,
    points: usize,
}

impl Atlas {
    /// The most texels along a side.
    pub const MAX_SIDE: usize = 16_384;

    pub(super) fn new(
        surface: &Surface,
        charts: &Charts,
        layout: Layout,
        values: &[f32],
        levels: Levels,
    ) -> Result<Self, Error> {
        let ([width, height], normals) = (layout.size, surface.normals());
        let (mut texels, mut triangles, mut kept) =
            (Array2::from_elem((height, width), f32::NAN), Vec::new(), Vec::new());
        for (index, (chart, [left, top])) in charts
            .all
            .iter()
            .zip(layout.corners)
            .enumerate()
            .filter(|(_, (chart, _))| chart.has_data())
        {
            let own = ArrayView2::from_shape(
                (chart.size[1], chart.size[0]),
                &values[chart.first..][..chart.len()],
            )
            .expect("a chart has that many");
            texels
                .slice_mut(s![top..top + chart.size[1], left..left + chart.size[0]])
                .zip_mut_with(&own, |texel, value| *texel = levels.mean() + value);
            triangles.push([0, 1, 2].map(|i| Corner {
                position: surface.points[surface.triangles[index][i]],
                normal: normals[index][i],
                texel: [0, 1].map(|axis| {
                    [left, top][axis] as f64 + f64::from(chart.corners()[i][axis] + GUTTER)
                }),
            }));
            kept.push((chart.clone(), [left, top], surface.triangles[index]));
        }
        let domain = Grid::pixels([height, width])?.y_down(true).domain();
        let view =
            View::new(domain.bounds().ok_or(flowtex_raster::Error::Unbounded)?, width, height)?
                .oriented(&domain);
        Ok(Self {
            image: Image::from_values(view, texels, levels),
            triangles,
            charts: kept,
            points: surface.points.len(),
        })
    }

    /// The raw intensities, with NaN between the triangles.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// The triangles.
    pub fn triangles(&self) -> &[[Corner; 3]] {
        &self.triangles
    }

    /// Lays out a value for each point of the surface as a field over the image, to colour it by.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] unless there is one value for each point.
    pub fn scalar(&self, values: &[f64]) -> Result<GridScalar<'static>, Error> {
        if values.len() != self.points {
            return Err(Fault::ValueCount {
                values: values.len(),
                expected: self.points,
                what: "points",
            }
            .into());
        }
        let mut all = self.image.values().to_owned();
        for (chart, [left, top], points) in &self.charts {
            let mut own = all.slice_mut(s![*top..top + chart.size[1], *left..left + chart.size[0]]);
            for (out, (_, center)) in
                own.iter_mut().zip(chart.texels()).filter(|(out, _)| !out.is_nan())
            {
                *out = chart
                    .weights(center)
                    .iter()
                    .zip(points)
                    .map(|(weight, &point)| weight * values[point] as f32)
                    .sum();
            }
        }
        Ok(GridScalar::new(Grid::pixels(all.dim().into())?, all)?)
    }
}

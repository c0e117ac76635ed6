//! Streaks for matplotlib, in two steps, so that a new colour map or range needs no new streaks.

use flowtex::field::Domain;
use flowtex::ndarray::{Array2, Array3, ArrayView2, Axis, Zip};
use flowtex::paint::{Blend, Color};
use flowtex::prelude::*;
use flowtex::raster::Levels;
use flowtex_scene::{Error, Look};
use numpy::prelude::*;
use numpy::{PyArray3, PyReadonlyArray2};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::arrays::Texels;
use crate::call::{raise, run};
use crate::draw::scene;
use crate::field::Field;
use crate::keywords::Keywords;

/// The grey that is lit to record the relief. Light can make it four times as bright.
const UNLIT: u8 = 64;
/// The limit of [`Paint::relief`].
const MOST_RELIEF: f64 = 10.0;

/// Streaks that are yet to be coloured.
#[pyclass(frozen)]
pub(crate) struct Tones {
    /// Its grey is the tone, and its opacity is the share of each pixel that has data.
    grey: Picture,
    /// [`UNLIT`] under the light of the relief, if there is any.
    light: Option<Picture>,
    blend: Blend,
    y_down: bool,
}

/// Draws the streaks of a frame. `y_down` says which way up they will be shown, and `scale` is the
/// number of pixels for each that the settings count.
#[pyfunction]
pub(crate) fn tones(
    py: Python<'_>,
    field: Field,
    keywords: Keywords,
    texture: Option<Texels>,
    threads: Option<usize>,
    y_down: bool,
    scale: f64,
) -> PyResult<Tones> {
    run(py, threads, move |schedule| {
        let mut look: Look = keywords.settings()?;
        if scale != 1.0 {
            look.streaks = look.streaks.magnified(scale);
            look.streaks.grain = look.streaks.grain.filter(|_| texture.is_none());
        }
        // A part may have no values: to zoom in on a gap shows nothing, which is no fault.
        let scene = scene(look, &field, texture.as_ref(), true)?;
        let view = scene.view().oriented(&Domain::default().y_down(y_down));
        let drawn = schedule.render(&*scene.renderer()?)?;
        let levels = drawn.levels();
        let values = drawn.into_channels().index_axis_move(Axis(0), 0);
        let image = Image::from_values(view, values, levels);
        let finish = &scene.look().finish;
        let paint = Paint::new()
            .contrast(finish.contrast.unwrap_or(1.0))
            .equalize(finish.equalize.unwrap_or_default())
            .background(Color::TRANSPARENT);
        let grey = paint.smooth_edges(field.outline()).apply(&image)?;
        let light = finish.relief.map(|relief| -> flowtex_scene::Result<_> {
            let level = Array2::from_elem(image.values().dim(), f32::from(UNLIT) / 255.0);
            let level = Image::from_values(view, level, Levels::new(0.5, 1.0));
            // Wider ridges have gentler slopes.
            let relief = (relief * scale.max(1.0)).min(relief.max(MOST_RELIEF));
            let painter = Paint::new().stretch(false).relief(relief).painter(&view)?;
            Ok(painter.apply_with_heights(&level, &image)?)
        });
        let blend = finish.blend.unwrap_or_default();
        Ok(Tones { grey, light: light.transpose()?, blend, y_down })
    })
}

/// Colours the streaks, as `[row, column, 4]` with row 0 at the smallest y.
///
/// `palette` has the colours that span `range`, then those for values under it, over it and missing.
#[pyfunction]
pub(crate) fn shade<'py>(
    py: Python<'py>,
    tones: Py<Tones>,
    values: PyReadonlyArray2<'py, f64>,
    range: [f64; 2],
    palette: Vec<[f32; 4]>,
) -> PyResult<Bound<'py, PyArray3<u8>>> {
    let (tones, values) = (tones.get(), values.as_array());
    let (height, width) = values.dim();
    if (width, height) != (tones.grey.width(), tones.grey.height()) || palette.len() < 4 {
        return Err(raise(Error::usage("there must be a value for each tone, and a palette")));
    }
    let palette = Palette::new(&palette, range, tones.blend);
    let pool = Schedule::with_threads(std::thread::available_parallelism().map_or(1, usize::from));
    let pool = pool.map_err(raise)?;
    let mut out = Array3::zeros((height, width, 4));
    py.detach(|| {
        let rows: Vec<_> = out.axis_iter_mut(Axis(0)).collect();
        pool.install(|| {
            rows.into_par_iter().enumerate().for_each(|(row, out)| {
                let pixels = out.into_slice().expect("the array is new").as_chunks_mut().0;
                tones.shade_row(row, values, &palette, pixels);
            });
        });
    });
    Ok(out.into_pyarray(py))
}

/// Each colour of a colour map, under each tone.
struct Palette {
    shades: Vec<[[u8; 4]; 256]>,
    range: [f64; 2],
}

impl Palette {
    fn new(colors: &[[f32; 4]], range: [f64; 2], blend: Blend) -> Self {
        let shades = |&[r, g, b, opacity]: &[f32; 4]| {
            std::array::from_fn(|tone| {
                let [r, g, b] = blend.apply([r, g, b], tone as f32 / 255.0);
                [r, g, b, opacity].map(|channel| (255.0 * channel + 0.5) as u8)
            })
        };
        Self { shades: colors.iter().map(shades).collect(), range }
    }

    /// The colour that matplotlib gives a value.
    fn index(&self, value: f64) -> usize {
        let ([low, high], count) = (self.range, self.shades.len() - 3);
        if value >= low && value <= high {
            (((value - low) / (high - low) * count as f64) as usize).min(count - 1)
        } else {
            count + usize::from(value > high) + 2 * usize::from(value.is_nan())
        }
    }
}

impl Tones {
    fn row<'p>(&self, picture: &'p Picture, row: usize) -> &'p [[u8; 4]] {
        let from_top = if self.y_down { row } else { picture.height() - 1 - row };
        picture.bytes()[from_top * picture.stride()..][..picture.stride()].as_chunks().0
    }

    fn shade_row(
        &self,
        row: usize,
        values: ArrayView2<'_, f64>,
        palette: &Palette,
        out: &mut [[u8; 4]],
    ) {
        let greys = self.row(&self.grey, row);
        Zip::indexed(values.row(row)).for_each(|column, &value| {
            let [tone, _, _, coverage] = greys[column];
            out[column] = match coverage {
                0 => [0; 4],
                u8::MAX => palette.shades[palette.index(value)][usize::from(tone)],
                _ => {
                    let index = palette.index(value_near(values, row, column));
                    let [r, g, b, opacity] = palette.shades[index][usize::from(tone)];
                    [r, g, b, (u16::from(opacity) * u16::from(coverage) / 255) as u8]
                }
            };
        });
        let Some(light) = &self.light else { return };
        for (pixel, &[light, ..]) in out.iter_mut().zip(self.row(light, row)) {
            for channel in &mut pixel[..3] {
                let lit = u16::from(*channel) * u16::from(light) / u16::from(UNLIT);
                *channel = lit.min(255) as u8;
            }
        }
    }
}

/// A pixel's value, or else a neighbour's. On a coast, its own centre may lie in the gap.
fn value_near(values: ArrayView2<'_, f64>, row: usize, column: usize) -> f64 {
    let around = |index: usize| [index, index.wrapping_sub(1), index + 1];
    let places = around(row).into_iter().flat_map(|row| around(column).map(|c| (row, c)));
    let mut known = places.filter_map(|place| values.get(place)).filter(|value| !value.is_nan());
    known.next().copied().unwrap_or(f64::NAN)
}

//! Brings a field to the pixels of axes with any invertible transform.

mod quadtree;

use std::sync::Arc;

use flowtex::field::{Domain, Orientation};
use flowtex::ndarray::Array2;
use flowtex::prelude::*;
use flowtex::raster::Image;
use flowtex_scene::{Error, Input};
use numpy::prelude::*;
use numpy::{PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;
use rayon::prelude::*;

use self::quadtree::{BLOCK, Local, Quadtree};
use crate::call::{raise, run};
use crate::field::Field;
use crate::scalar::Scalar;

/// Where each pixel lies in the data.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct Warp {
    tree: Arc<Quadtree>,
    /// The part of the data that is shown, as x0, x1, y0 and y1.
    window: [f64; 4],
}

/// The pixels of one block, row by row, as the functions that sample a field take them.
struct Block {
    x: Vec<f64>,
    y: Vec<f64>,
    locals: Vec<Local>,
}

impl Block {
    /// Writes the block's values at the starts of `rows`, as far as those reach.
    fn store<'a, T: Stored + 'a>(&self, values: &[f64], rows: impl Iterator<Item = &'a mut [T]>) {
        for (row, (values, x)) in rows.zip(values.chunks(BLOCK).zip(self.x.chunks(BLOCK))) {
            for (out, (value, x)) in row.iter_mut().zip(values.iter().zip(x)) {
                // A pixel with no position has no value, even from a formula.
                *out = T::of(value + 0.0 * x);
            }
        }
    }
}

#[pymethods]
impl Warp {
    /// `locate` takes rows of a column and a row in pixels. For each it returns x and y, their change
    /// along a row, and their change along a column; or NaN. `period` is that of x, if it is an angle.
    #[new]
    fn new(
        locate: &Bound<'_, PyAny>,
        size: [usize; 2],
        window: [f64; 4],
        period: Option<f64>,
    ) -> PyResult<Self> {
        let [width, height] = size;
        if width.saturating_mul(height) > Image::MAX_VALUES / 4 {
            return Err(raise(flowtex::raster::Error::TooLarge { width, height, channels: 4 }));
        }
        let tree = Quadtree::fit(size, period, |pixels| -> PyResult<_> {
            let found = locate.call1((Array2::from(pixels.to_vec()).into_pyarray(locate.py()),))?;
            let found: PyReadonlyArray2<'_, f64> = found.extract()?;
            if found.as_array().dim() != (pixels.len(), 6) {
                return Err(raise(Error::usage("`transform` must keep the number of points")));
            }
            let found = found.as_array();
            Ok(found.outer_iter().map(|row| std::array::from_fn(|i| row[i])).collect())
        })?;
        Ok(Self { tree: Arc::new(tree), window })
    }

    /// The field on the pixels. A vector points the way that the flow goes there, and keeps its
    /// length. `is_eastward` says that components are true east and north, and not rates of x and y.
    fn field(
        &self,
        py: Python<'_>,
        field: Field,
        is_eastward: bool,
        threads: Option<usize>,
    ) -> PyResult<Field> {
        let this = self.clone();
        run(py, threads, move |_| {
            let source = field.input().field();
            let (globe, is_signed) =
                (Domain::default().geographic(is_eastward), source.is_signed());
            let [u, v] = this.resample::<f32, 2>(|block, [u, v]| {
                source.sample_points([&block.x, &block.y], [u, v]);
                for (index, local) in block.locals.iter().enumerate() {
                    let vector = turned(local, [u[index], v[index]], globe.v_scale(local[1]));
                    [u[index], v[index]] =
                        if is_signed { vector } else { Orientation::double(vector) };
                }
            });
            let grid = Grid::pixels([u.nrows(), u.ncols()])?;
            let warped: Arc<dyn VectorField> = match GridField::new(grid, u, v) {
                Ok(warped) if is_signed => Arc::new(warped),
                Ok(warped) => Arc::new(Orientation::from_doubled(warped)),
                // Axes may be turned away from all of the data.
                Err(flowtex::field::Error::AllMissing) => Arc::new(from_fn(|_, _| [f64::NAN; 2])),
                Err(cause) => return Err(cause.into()),
            };
            let warped = Field::owning(Input::new(warped, field.input().name()), None);
            Ok(warped.with_outline(from_fn(move |column, row| {
                let position = this.position(&this.tree.local([column, row]));
                if position[0].is_nan() { position } else { field.input().field().at(position) }
            })))
        })
    }

    /// A scalar on the pixels.
    fn scalar<'py>(
        &self,
        py: Python<'py>,
        scalar: Scalar,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let this = self.clone();
        let [values] = run(py, threads, move |_| {
            Ok(this.resample::<f64, 1>(|block, [values]| {
                scalar.values().sample_points([&block.x, &block.y], values);
            }))
        })?;
        Ok(values.into_pyarray(py))
    }
}

/// A type of float that results are stored in.
trait Stored: Copy + Default + Send + Sync {
    fn of(value: f64) -> Self;
}

impl Stored for f32 {
    fn of(value: f64) -> Self {
        value as f32
    }
}

impl Stored for f64 {
    fn of(value: f64) -> Self {
        value
    }
}

impl Warp {
    /// The channels that `sample` gives for each block, as `[row, column]`.
    fn resample<T: Stored, const N: usize>(
        &self,
        sample: impl Fn(&Block, [&mut [f64]; N]) + Sync,
    ) -> [Array2<T>; N] {
        let [width, height] = self.tree.size();
        let mut planes: [Vec<T>; N] = std::array::from_fn(|_| vec![T::default(); width * height]);
        let mut chunks = planes.each_mut().map(|plane| plane.chunks_mut(BLOCK * width.max(1)));
        let next_band = |_| chunks.each_mut().map(|bands| bands.next().unwrap_or_default());
        let bands: Vec<[&mut [T]; N]> = (0..height.div_ceil(BLOCK)).map(next_band).collect();
        bands.into_par_iter().enumerate().for_each(|(band_index, mut band)| {
            let zeros = vec![0.0; BLOCK * BLOCK];
            let locals = vec![Local::default(); BLOCK * BLOCK];
            let mut block = Block { x: zeros.clone(), y: zeros.clone(), locals };
            let mut channels: [Vec<f64>; N] = std::array::from_fn(|_| zeros.clone());
            for index in 0..width.div_ceil(BLOCK) {
                self.load([index, band_index], &mut block);
                if block.x.iter().any(|x| !x.is_nan()) {
                    sample(&block, channels.each_mut().map(Vec::as_mut_slice));
                }
                for (band, values) in band.iter_mut().zip(&channels) {
                    block
                        .store(values, band.chunks_mut(width).map(|row| &mut row[index * BLOCK..]));
                }
            }
        });
        planes.map(|plane| {
            Array2::from_shape_vec((height, width), plane).expect("each plane has this size")
        })
    }

    fn load(&self, place: [usize; 2], block: &mut Block) {
        self.tree.fill(place, &mut block.locals);
        for ((local, x), y) in block.locals.iter().zip(&mut block.x).zip(&mut block.y) {
            [*x, *y] = self.position(local);
        }
    }

    /// The data coordinates, with an angle brought into the window; or NaN outside it.
    fn position(&self, &[mut x, y, ..]: &Local) -> [f64; 2] {
        let [x0, x1, y0, y1] = self.window;
        if let Some(period) = self.tree.period().filter(|_| x < x0 || x > x1) {
            x -= period * ((x - x0) / period).floor();
        }
        let is_shown = x >= x0 && x <= x1 && y >= y0 && y <= y1;
        if is_shown { [x, y] } else { [f64::NAN; 2] }
    }
}

/// The direction on the screen of a vector of the data, with the vector's own length.
fn turned(local: &Local, [u, v]: [f64; 2], v_scale: f64) -> [f64; 2] {
    let [right, up] = quadtree::on_screen(local, [u, v * v_scale]);
    let scale = ((u * u + v * v) / (right * right + up * up + f64::MIN_POSITIVE)).sqrt();
    [right * scale, up * scale]
}

//! Surfaces and volumes.

use std::path::PathBuf;

use flowtex::field::Voxels;
use flowtex::io::{AtomicFile, write_glb, write_vti};
use flowtex::ndarray::{Array2, Array3};
use flowtex::paint::Depth;
use flowtex::prelude::*;
use flowtex::surface::Surface;
use flowtex_scene::space::{SurfaceInput, SurfaceLook, VolumeLook};
use flowtex_scene::{Error, Findings, Result};
use numpy::prelude::*;
use numpy::{PyArray2, PyArray3, PyReadonlyArray1, PyReadonlyArray2, PyReadonlyArray3};
use pyo3::prelude::*;

use crate::call::run;
use crate::dataset::{self, Memory};
use crate::field::spelled;
use crate::keywords::Keywords;

/// The rows of an array, if it has `N` columns.
fn rows<T: numpy::Element + Copy, const N: usize>(
    array: &PyReadonlyArray2<'_, T>,
) -> PyResult<Vec<[T; N]>> {
    let array = array.as_array();
    if array.ncols() != N {
        return Err(crate::call::raise(Error::Usage(format!("an array must have {N} columns"))));
    }
    Ok(array.outer_iter().map(|row| std::array::from_fn(|column| row[column])).collect())
}

/// For each corner of each triangle a row of its position, its normal, and its column and row in
/// the texture; and that texture, as `[row, column, 4]`.
type Textured<'py> = (Bound<'py, PyArray2<f64>>, Bound<'py, PyArray3<u8>>);

/// Draws on polygons, with a vector and perhaps a scalar at each point.
#[pyfunction]
pub(crate) fn surface<'py>(
    points: PyReadonlyArray2<'py, f64>,
    polygons: Vec<Vec<usize>>,
    vectors: PyReadonlyArray2<'py, f64>,
    scalar: Option<PyReadonlyArray1<'py, f64>>,
    keywords: Keywords,
    threads: Option<usize>,
) -> PyResult<Textured<'py>> {
    let py = points.py();
    let (points, vectors) = (rows(&points)?, rows(&vectors)?);
    let scalar = scalar.map(|scalar| scalar.as_array().to_vec());
    let (corners, texture) = run(py, threads, move |_| {
        let look: SurfaceLook = keywords.settings()?;
        let surface = Surface::new(points, polygons)?;
        let name = "the mesh".to_owned();
        let input = SurfaceInput { name, surface, vectors, scalar, findings: Findings::default() };
        let atlas = look.atlas(&input)?;
        let texture = look.texture(&input, &atlas)?;
        let corners = atlas.triangles().iter().flatten().map(|corner| {
            let ([x, y, z], [i, j, k]) = (corner.position, corner.normal);
            [x, y, z, i, j, k, corner.texel[0], corner.texel[1]]
        });
        let shape = (texture.height(), texture.width(), 4);
        let texels = Array3::from_shape_vec(shape, texture.into_bytes()).map_err(Error::input)?;
        Ok((Array2::from(corners.collect::<Vec<_>>()), texels))
    })?;
    Ok((corners.into_pyarray(py), texture.into_pyarray(py)))
}

/// Writes what [`surface`] returned as binary glTF.
#[pyfunction]
pub(crate) fn save_surface(
    py: Python<'_>,
    path: PathBuf,
    corners: PyReadonlyArray2<'_, f64>,
    texture: PyReadonlyArray3<'_, u8>,
) -> PyResult<()> {
    let split = |[x, y, z, i, j, k, column, row]: [f64; 8]| ([x, y, z], [i, j, k], [column, row]);
    let corners: Vec<_> = rows(&corners)?.into_iter().map(split).collect();
    let (height, width, _) = texture.as_array().dim();
    let bytes = texture.as_array().iter().copied().collect();
    run(py, None, move |_| {
        let texture = Picture::from_bytes(width, height, Depth::Eight, bytes)?;
        Ok(AtomicFile::create(path)?.write(|out| write_glb(out, &corners, &texture))?)
    })
}

/// The intensities and the scalar that goes with them as `[z, y, x]`, the origin, the spacing, and
/// the notes and the warnings.
type Drawn<'py> = ([Bound<'py, PyArray3<f32>>; 2], [f64; 3], [f64; 3], [Vec<String>; 2]);

/// Draws in a volume.
#[pyfunction]
pub(crate) fn volume(
    py: Python<'_>,
    memory: Memory,
    reading: Keywords,
    keywords: Keywords,
    threads: Option<usize>,
) -> PyResult<Drawn<'_>> {
    let (streaks, scalar, findings) = run(py, threads, move |_| {
        let look: VolumeLook = keywords.settings()?;
        let input = look.read(&dataset::source(vec![memory], reading)?)?;
        Ok((look.streaks(&input)?, input.color_values().clone(), input.findings))
    })?;
    let sentences = [spelled(&findings.notes), spelled(&findings.warnings)];
    let arrays = [&streaks, &scalar].map(|voxels| voxels.values().to_pyarray(py));
    Ok((arrays, streaks.origin(), streaks.spacing(), sentences))
}

/// Writes named arrays on one grid as a `.vti`.
#[pyfunction]
pub(crate) fn save_volume(
    py: Python<'_>,
    path: PathBuf,
    origin: [f64; 3],
    spacing: [f64; 3],
    arrays: Vec<(String, PyReadonlyArray3<'_, f32>)>,
) -> PyResult<()> {
    let (names, arrays): (Vec<_>, Vec<_>) =
        arrays.into_iter().map(|(name, array)| (name, array.to_owned_array())).unzip();
    run(py, None, move |_| {
        let grids = arrays.into_iter().map(|values| Ok(Voxels::new(origin, spacing, values)?));
        let grids = grids.collect::<Result<Vec<_>>>()?;
        let named: Vec<_> = names.iter().map(String::as_str).zip(&grids).collect();
        Ok(AtomicFile::create(path)?.write(|out| write_vti(out, &named))?)
    })
}

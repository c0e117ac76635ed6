//! Small made-up files with the names that the manual's commands use.

use std::f64::consts::TAU;
use std::path::Path;

use crate::files::{fits, interleaved, netcdf, nifti, npz, words};

const COLUMNS: usize = 48;
const ROWS: usize = 24;

/// A function of x and y from 0 to 1, and of a layer's index, row after row.
fn tabulate(layers: usize, value: impl Fn(f64, f64, f64) -> f64) -> Vec<f64> {
    let at = |(layer, row, column)| {
        value(column as f64 / COLUMNS as f64, row as f64 / (ROWS - 1) as f64, layer as f64)
    };
    ndarray::indices((layers, ROWS, COLUMNS)).into_iter().map(at).collect()
}

/// A stream with two eddies, which drift from layer to layer.
fn flow(layers: usize) -> [Vec<f64>; 2] {
    [
        tabulate(layers, |x, y, t| 0.5 + (TAU * x - 0.3 * t).sin() * (TAU * y).cos()),
        tabulate(layers, |x, y, t| -(TAU * x - 0.3 * t).cos() * (TAU * y).sin()),
    ]
}

fn maps() -> Vec<(&'static str, Vec<u8>)> {
    let lon: Vec<f64> = (0..COLUMNS).map(|i| 7.5 * i as f64).collect();
    let lat: Vec<f64> = (0..ROWS).map(|i| 7.5 * i as f64 - 86.25).collect();
    let ([u, v], warmth) = (flow(4), tabulate(4, |_, y, _| 220.0 + 320.0 * y * (1.0 - y)));
    let file = |data: &[(&str, &[f64])]| {
        let axes =
            [("f4 lon(lon) units=degrees_east", &*lon), ("f4 lat(lat) units=degrees_north", &*lat)];
        netcdf(
            &[("time", 4), ("level", 1), ("lat", ROWS), ("lon", COLUMNS)],
            &[&axes, data].concat(),
        )
    };
    let (u, v) =
        (("f4 u(time,level,lat,lon) units=m/s", &*u), ("f4 v(time,level,lat,lon) units=m/s", &*v));
    let wind = file(&[u, v, ("f4 T(time,level,lat,lon) units=K", &warmth)]);
    vec![
        ("wind.nc", wind),
        ("tide.nc", file(&[u, v])),
        ("uwnd.nc", file(&[u])),
        ("vwnd.nc", file(&[v])),
    ]
}

/// A box from (−1, −1) to about (2, 1), with these arrays after its vectors.
fn vtk(layers: usize, name: &str, more: &str) -> Vec<u8> {
    let ([u, v], w) = (flow(layers), tabulate(layers, |x, _, _| if layers > 1 { x } else { 0.0 }));
    let (count, vectors) = (u.len(), words(&interleaved(&[&u, &v, &w])));
    format!(
        "# vtk DataFile Version 3.0\npractice\nASCII\nDATASET STRUCTURED_POINTS\n\
         DIMENSIONS {COLUMNS} {ROWS} {layers}\nORIGIN -1 -1 0\nSPACING 0.0625 0.087 0.08\n\
         POINT_DATA {count}\nVECTORS {name} float\n{vectors}\nSCALARS p float\nLOOKUP_TABLE default\n{}\n{more}",
        words(&v)
    )
    .into_bytes()
}

fn others() -> Vec<(&'static str, Vec<u8>)> {
    let ([u, v], shape) = (flow(1), [ROWS, COLUMNS]);
    let (x, y) = (tabulate(1, |x, _, _| 96.0 * x), tabulate(1, |_, y, _| 46.0 * y));
    let rows = |comma: &str| -> String {
        (0..u.len())
            .map(|i| [x[i], y[i], u[i], v[i]].map(|c| format!("{c:.4}")).join(comma) + "\n")
            .collect()
    };
    let davis = format!(
        "#DaVis 8.1.6 2D-vector 32 {COLUMNS} {ROWS} \"position\" \"mm\" \"position\" \"mm\" \"velocity\" \"m/s\"\n"
    );
    let image = |values| {
        fits(&format!("SIMPLE=T BITPIX=-32 NAXIS=2 NAXIS1={COLUMNS} NAXIS2={ROWS}"), ">f4", values)
    };
    let product = |a: &[f64], b: &[f64], plus: f64| -> Vec<f64> {
        a.iter().zip(b).map(|(a, b)| a * b + plus).collect()
    };
    let (xx, xy, yy) = (product(&u, &u, 0.3), product(&u, &v, 0.0), product(&v, &v, 0.3));
    let (zero, zz) = (vec![0.0; u.len()], vec![0.3; u.len()]);
    let stress = words(&interleaved(&[&u, &v, &zero, &v, &xy, &zero, &zero, &zero, &zero]));
    let scan: Vec<f64> =
        [&xx, &xy, &yy, &zero, &zero, &zz].iter().flat_map(|plane| plane.repeat(3)).collect();
    vec![
        ("airfoil.vtk", vtk(1, "velocity", "")),
        ("room.vtk", vtk(12, "velocity", "")),
        ("body.vtk", vtk(12, "wallShearStress", "")),
        ("part.vtk", vtk(1, "displacement", &format!("TENSORS Stress float\n{stress}\n"))),
        ("B00001.txt", (davis + &rows("\t")).into_bytes()),
        ("field.csv", ("X,Y,Vx,Vy\n".to_owned() + &rows(",")).into_bytes()),
        ("Q.fits", image(&u)),
        ("U.fits", image(&v)),
        ("N.fits", image(&xx)),
        ("maps.npz", npz(&[("psi", &shape, &v)])),
        ("metric.npz", npz(&[("g", &[ROWS, COLUMNS, 2, 2], &interleaved(&[&xx, &xy, &xy, &yy]))])),
        ("dti.nii", nifti(&[COLUMNS as f64, ROWS as f64, 3.0, 1.0, 6.0], 1005.0, &scan)),
    ]
}

/// Writes them all into a folder.
pub fn write(folder: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    maps()
        .into_iter()
        .chain(others())
        .try_for_each(|(name, bytes)| std::fs::write(folder.join(name), bytes))
}

//! Time and memory should grow with a file's size, and no faster.

use std::process::Command;

use anyhow::Result;
use flowtex_testkit::files::{bytes, fits, flo, interleaved, netcdf, nifti, npy, npz, words};

use super::scale::{best, render};
use crate::shell;
use crate::table::heading;

fn files(side: usize) -> Vec<(&'static str, Vec<u8>)> {
    let (count, wide, cells) = (side * side, side as f64, (side - 1) * (side - 1));
    let plane = |value: fn(f64, f64) -> f64| -> Vec<f64> {
        (0..count).map(|i| value((i % side) as f64, (i / side) as f64)).collect()
    };
    let [x, y, u, v] = [|x, _| x, |_, y| y, |_, y| y / 8.0 - 9.0, |x, _| 7.0 - x / 8.0].map(plane);
    let (pairs, planes, zero) = (interleaved(&[&u, &v]), [&*u, &*v].concat(), vec![0.0; count]);
    let row =
        |i: usize, comma: &str| [x[i], y[i], u[i], v[i]].map(|c| c.to_string()).join(comma) + "\n";
    let rows = |comma| (0..count).map(|i| row(i, comma)).collect::<String>();
    let quad = |cell: usize| {
        [0, 1, side + 1, side].map(|corner| (cell + cell / (side - 1) + corner) as f64)
    };
    let quads: Vec<f64> = (0..cells).flat_map(|cell| [4.0].into_iter().chain(quad(cell))).collect();
    let legacy = [
        format!("# vtk DataFile Version 3.0\nx\nBINARY\nDATASET POLYDATA\nPOINTS {count} float\n")
            .into_bytes(),
        bytes(">f4", &interleaved(&[&x, &y, &zero])),
        format!("\nPOLYGONS {cells} {}\n", 5 * cells).into_bytes(),
        bytes(">i4", &quads),
        format!("\nPOINT_DATA {count}\nVECTORS flow float\n").into_bytes(),
        bytes(">f4", &interleaved(&[&u, &v, &zero])),
    ];
    let extent = format!("Extent='0 {0} 0 {0} 0 0'", side - 1);
    let xml = format!(
        "<VTKFile type='ImageData'><ImageData Whole{extent}><Piece {extent}><PointData>\
         <DataArray Name='flow' type='Float32' NumberOfComponents='2' format='ascii'>{}</DataArray>\
         </PointData></Piece></ImageData></VTKFile>",
        words(&pairs)
    );
    vec![
        ("`.npy`", npy("<f4", "False", &[side, side, 2], &pairs)),
        ("`.npz`", npz(&[("u", &[side, side], &u), ("v", &[side, side], &v)])),
        ("NetCDF", netcdf(&[("y", side), ("x", side)], &[("f4 u(y,x)", &u), ("f4 v(y,x)", &v)])),
        (
            "FITS",
            fits(
                &format!("SIMPLE=T BITPIX=-32 NAXIS=3 NAXIS1={side} NAXIS2={side} NAXIS3=2"),
                ">f4",
                &planes,
            ),
        ),
        ("NIfTI", nifti(&[wide, wide, 1.0, 2.0], 0.0, &planes)),
        ("`.flo`", flo(side, side, &pairs)),
        ("VTK legacy, a binary mesh", legacy.concat()),
        ("VTK XML, as text", xml.into_bytes()),
        ("CSV", format!("x,y,u,v\n{}", rows(",")).into_bytes()),
        (
            "Tecplot",
            format!("VARIABLES = x y u v\nZONE I={side}, J={side}, F=POINT\n{}", rows(" "))
                .into_bytes(),
        ),
    ]
}

pub(super) fn run() -> Result<()> {
    let (flowtex, folder) = (shell::flowtex("")?, tempfile::tempdir()?);
    heading(
        "Readers",
        "Format | 700² points | Ten times as many | Growth in time | Growth in memory",
    );
    for ((name, small), (_, large)) in files(700).into_iter().zip(files(2214)) {
        let paths = ["small", "large"].map(|name| folder.path().join(name));
        std::fs::write(&paths[0], small).and(std::fs::write(&paths[1], large))?;
        let command = |index: usize| {
            render(Command::new(&flowtex), &paths[index], "--size 8 -o a.png", folder.path())
        };
        let usages = best(3, &[&|| command(0), &|| command(1)])?;
        let [small, large] = [0, 1]
            .map(|i| format!("{:.0} ms, {:.0} MiB", 1e3 * usages[i].seconds, usages[i].mebibytes));
        let growth =
            [usages[1].seconds / usages[0].seconds, usages[1].mebibytes / usages[0].mebibytes];
        println!("| {name} | {small} | {large} | {:.1} | {:.1} |", growth[0], growth[1]);
    }
    Ok(())
}

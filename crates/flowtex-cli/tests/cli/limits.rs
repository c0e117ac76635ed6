//! Past a limit the refusal comes within a cap on memory and on processor time.
#![cfg(target_os = "linux")]

use std::io::Write;

use flowtex_testkit::files::{fits, flo, netcdf, nifti, npy};

use crate::*;

#[track_caller]
fn assert_refused(desk: &Desk, line: &str, cause: &str) {
    let Outcome { status, err, .. } = desk.capped(&["-d 200000", "-t 10"], line);
    assert!(matches!(status, Some(1 | 2)) && err.contains(cause), "{line}: {status:?} {err}");
}

#[test]
fn options_past_their_limits() {
    let (desk, dipole) = (Desk::with_vortex(), "--example dipole");
    let cases = [
        (format!("render {dipole} --size 600000x1"), "524288 on a side"),
        (format!("render {dipole} --size 400000x400000"), "34359738368 in all"),
        (format!("animate {dipole} --size 100000"), "limit"),
        (format!("zoom {dipole} --to 0,1,0,1 --size 100000"), "limit"),
        (format!("glyphs {dipole} --size 100000"), "limit"),
        (format!("animate {dipole} --frames 100001"), "100000"),
        (format!("zoom {dipole} --to 0,1,0,1 --frames 99999999999"), "100000"),
        (format!("render {dipole} --length 2001"), "2000"),
        (format!("render {dipole} --kernel taps:1{}", ",1".repeat(4096)), "4096"),
        (format!("render {dipole} --passes 5"), "passes"),
        (format!("glyphs {dipole} --glyph-size 0.1"), "5000000"),
        (format!("render --formula '1,{}x'", "(".repeat(5000)), "limit of 100"),
        (format!("render --formula 1,x{}", "+x".repeat(5000)), "10000"),
        ("surface --torus --resolution 1000000".to_owned(), "16384"),
    ];
    for (line, cause) in cases {
        assert_refused(&desk, &line, cause);
    }
}

#[test]
fn headers_that_claim_more_than_the_file_holds() {
    let legacy = |body: &str| {
        format!("# vtk DataFile Version 3.0\nx\nBINARY\nDATASET {body}\n").into_bytes()
    };
    let xml = |body: &str| format!("<VTKFile type='ImageData'>{body}</VTKFile>").into_bytes();
    let extent = "Extent='0 20000 0 20000 0 0'";
    let array = "<PointData><DataArray Name='v' type='Float32' NumberOfComponents='2' format='ascii'>1 2</DataArray></PointData>";
    let files = [
        npy("<f4", "False", &[20_000, 20_000, 2], &[1.0]),
        flo(20_000, 20_000, &[1.0]),
        fits("SIMPLE=T BITPIX=-32 NAXIS=3 NAXIS1=20000 NAXIS2=20000 NAXIS3=2", ">f4", &[1.0]),
        nifti(&[20_000.0, 20_000.0, 1.0, 2.0], 0.0, &[1.0]),
        netcdf(&[("y", 20_000), ("x", 20_000)], &[("f4 u(y,x)", &[1.0]), ("f4 v(y,x)", &[1.0])]),
        legacy("POLYDATA\nPOINTS 300000000 float"),
        legacy(
            "STRUCTURED_POINTS\nDIMENSIONS 300000000 2 1\nPOINT_DATA 600000000\nVECTORS v float",
        ),
        xml(&format!("<ImageData Whole{extent}><Piece {extent}>{array}</Piece></ImageData>")),
        xml(&"<a>".repeat(100_000)),
        b"VARIABLES = x y u v\nZONE I=20000, J=20000, F=POINT\n1 2 3 4\n".to_vec(),
        b"VARIABLES = x y u v\nZONE I=20000, J=20000, F=BLOCK\n1600000000*1\n".to_vec(),
        format!("{0}\n{0}\n", ["1"; 5000].join(",")).into_bytes(),
    ];
    let desk = Desk::new();
    for (index, file) in files.iter().enumerate() {
        std::fs::write(desk.path(&format!("file{index}")), file).unwrap();
        assert_refused(&desk, &format!("render file{index}"), &format!("error: file{index}: "));
    }
}

#[test]
fn files_that_are_too_large_as_they_are_or_unpacked() {
    let desk = Desk::new();
    let mut sparse = std::fs::File::create(desk.path("vast.csv")).unwrap();
    sparse.write_all(b"x,y,u,v\n").unwrap();
    sparse.set_len(9 << 30).unwrap();
    assert_refused(&desk, "render vast.csv", "limit");

    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    member.write_all(&vec![0; 1 << 24]).unwrap();
    std::fs::write(desk.path("bomb.gz"), member.finish().unwrap().repeat(600)).unwrap();
    assert_refused(&desk, "render bomb.gz", "limit");
}

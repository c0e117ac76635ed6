//! Writers of fixtures, each from its format's specification.

use std::io::{Cursor, Write};

/// Numbers of a NumPy type such as `<f8`.
pub fn bytes(descr: &str, values: &[f64]) -> Vec<u8> {
    let one = |&value: &f64| {
        let mut bytes = match &descr[1..] {
            "u1" => vec![value as u8],
            "i2" => (value as i16).to_le_bytes().to_vec(),
            "i4" => (value as i32).to_le_bytes().to_vec(),
            "i8" => (value as i64).to_le_bytes().to_vec(),
            "f4" => (value as f32).to_le_bytes().to_vec(),
            _ => value.to_le_bytes().to_vec(),
        };
        if descr.starts_with('>') {
            bytes.reverse();
        }
        bytes
    };
    values.iter().flat_map(one).collect()
}

/// `order` is `True` for Fortran's.
pub fn npy(descr: &str, order: &str, shape: &[usize], values: &[f64]) -> Vec<u8> {
    let shape: String = shape.iter().map(|len| format!("{len},")).collect();
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), &bytes(descr, values)]
        .concat()
}

/// Each array's name, shape and values.
pub fn npz(arrays: &[(&str, &[usize], &[f64])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, shape, values) in arrays {
        archive
            .start_file(format!("{name}.npy"), zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(&npy("<f8", "False", shape, values)).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A variable in CDL's manner: `"f4 u(y,x) units=m/s valid_range=-1,1"`, and its values.
pub type Variable<'a> = (&'a str, &'a [f64]);

/// NetCDF classic.
pub fn netcdf(dimensions: &[(&str, usize)], variables: &[Variable<'_>]) -> Vec<u8> {
    let int = |value: usize| (value as u32).to_be_bytes().to_vec();
    let padded = |mut bytes: Vec<u8>| {
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        bytes
    };
    let text = |text: &str| [int(text.len()), padded(text.into())].concat();
    let list = |tag, items: Vec<Vec<u8>>| {
        [int(if items.is_empty() { 0 } else { tag }), int(items.len()), items.concat()].concat()
    };
    let code =
        |kind: &str| int(3 + ["i2", "i4", "f4", "f8"].iter().position(|k| *k == kind).unwrap());
    let data = |kind: &str, values: &[f64]| padded(bytes(&format!(">{kind}"), values));

    let header = |mut begin: usize| {
        let entry = |(declaration, values): &Variable<'_>| {
            let words: Vec<&str> = declaration.split(' ').collect();
            let (name, used) = words[1].trim_end_matches(')').split_once('(').unwrap();
            let ids = used
                .split(',')
                .map(|d| int(dimensions.iter().position(|(name, _)| *name == d).unwrap()));
            let ids: Vec<_> = ids.collect();
            let attribute = |word: &&str| {
                let (key, value) = word.split_once('=').unwrap();
                let kind =
                    if key == "scale_factor" || key == "add_offset" { "f4" } else { words[0] };
                match value.split(',').map(str::parse).collect::<Result<Vec<f64>, _>>() {
                    Ok(numbers) => {
                        [text(key), code(kind), int(numbers.len()), data(kind, &numbers)].concat()
                    }
                    Err(_) => [text(key), int(2), text(value)].concat(),
                }
            };
            let (attributes, size) = (
                list(12, words[2..].iter().map(attribute).collect()),
                data(words[0], values).len(),
            );
            begin += size;
            [
                text(name),
                int(ids.len()),
                ids.concat(),
                attributes,
                code(words[0]),
                int(size),
                int(begin - size),
            ]
            .concat()
        };
        let sizes = dimensions.iter().map(|(name, len)| [text(name), int(*len)].concat()).collect();
        [
            b"CDF\x01".to_vec(),
            int(0),
            list(10, sizes),
            list(12, vec![]),
            list(11, variables.iter().map(entry).collect()),
        ]
        .concat()
    };
    let body = variables.iter().flat_map(|(declaration, values)| data(&declaration[..2], values));
    header(header(0).len()).into_iter().chain(body).collect()
}

/// One unit of a FITS file. `cards` are `KEY=VALUE`, with spaces between.
pub fn fits(cards: &str, descr: &str, values: &[f64]) -> Vec<u8> {
    let card = |card: &str| {
        card.split_once('=').map(|(key, value)| format!("{key:8}= {value:70}")).unwrap()
    };
    let mut unit = (cards.split(' ').map(card).collect::<String>() + "END").into_bytes();
    unit.resize(unit.len().next_multiple_of(2880), b' ');
    unit.extend(bytes(descr, values));
    unit.resize(unit.len().next_multiple_of(2880), 0);
    unit
}

/// NIfTI-1, with unit voxels. `shape` has its fastest dimension first.
pub fn nifti(shape: &[f64], intent: f64, values: &[f64]) -> Vec<u8> {
    let mut file = vec![0; 352];
    let fields: [(usize, &str, &[f64]); 6] = [
        (0, "<i4", &[348.0]),
        (40, "<i2", &[shape.len() as f64]),
        (42, "<i2", shape),
        (68, "<i2", &[intent, 16.0, 32.0]),
        (76, "<f4", &[1.0; 4]),
        (108, "<f4", &[352.0]),
    ];
    for (at, descr, values) in fields {
        let bytes = bytes(descr, values);
        file[at..at + bytes.len()].copy_from_slice(&bytes);
    }
    file[344..348].copy_from_slice(b"n+1\0");
    [file, bytes("<f4", values)].concat()
}

/// Middlebury optical flow.
pub fn flo(columns: usize, rows: usize, values: &[f64]) -> Vec<u8> {
    [b"PIEH".to_vec(), bytes("<i4", &[columns as f64, rows as f64]), bytes("<f4", values)].concat()
}

/// Numbers with spaces between.
pub fn words(values: &[f64]) -> String {
    values.iter().map(|value| format!("{value} ")).collect()
}

/// The first of each part, then the second of each, and so on.
pub fn interleaved(parts: &[&[f64]]) -> Vec<f64> {
    (0..parts[0].len()).flat_map(|i| parts.iter().map(move |part| part[i])).collect()
}

/// One vortex of `side` × `side` points as a file in each format, with the format's name.
pub fn vortex_in_each_format(side: usize) -> Vec<(&'static str, Vec<u8>)> {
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
        (".npy", npy("<f4", "False", &[side, side, 2], &pairs)),
        (".npz", npz(&[("u", &[side, side], &u), ("v", &[side, side], &v)])),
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
        (".flo", flo(side, side, &pairs)),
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

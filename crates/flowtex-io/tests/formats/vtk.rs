use std::io::Write;

use base64::prelude::*;
use flowtex_io::Plane;

use crate::*;
use flowtex_testkit::files::*;

fn vectors(xs: &[f64], ys: &[f64]) -> Vec<f64> {
    let [u, v] = components(xs, ys);
    interleaved(&[&u, &v, &vec![0.0; u.len()]])
}

fn points(xs: &[f64], ys: &[f64], z: f64) -> Vec<f64> {
    interleaved(&[&table(xs, ys, |x, _| x), &table(xs, ys, |_, y| y), &table(xs, ys, |_, _| z)])
}

/// Each part is a header, then numbers of a type.
pub(crate) fn legacy(binary: bool, parts: &[(&str, &str, &[f64])]) -> Vec<u8> {
    let mut file =
        format!("# vtk DataFile Version 3.0\ntitle\n{}\n", if binary { "BINARY" } else { "ASCII" })
            .into_bytes();
    for (header, descr, values) in parts {
        let numbers = if binary { bytes(descr, values) } else { words(values).into_bytes() };
        file.extend([header.as_bytes(), b"\n", &numbers, b"\n"].concat());
    }
    file
}

pub(crate) fn cube(binary: bool, cell: &[f64], kind: f64) -> Vec<u8> {
    let side = [0.0, 2.0];
    legacy(
        binary,
        &[
            (
                "DATASET UNSTRUCTURED_GRID\nPOINTS 8 float",
                ">f4",
                &[points(&side, &side, 0.0), points(&side, &side, 1.0)].concat(),
            ),
            (&format!("CELLS 1 {}", cell.len()), ">i4", cell),
            ("CELL_TYPES 1", ">i4", &[kind]),
            (
                "POINT_DATA 8\nFIELD data 1\nmy%20flow 3 8 double",
                ">f8",
                &vectors(&side, &side).repeat(2),
            ),
        ],
    )
}

pub(crate) const VOXEL: [f64; 9] = [8.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

#[test]
fn every_legacy_dataset_is_read_as_text_and_as_binary() {
    let (flow, mesh) = (vectors(&XS, &YS), points(&XS, &YS, 0.0));
    let data = ("POINT_DATA 12\nVECTORS flow float", ">f4", &*flow);
    let centers = vectors(&[0.5, 1.5, 2.5], &[0.5, 1.5]);
    let image = "DATASET STRUCTURED_POINTS\nDIMENSIONS 4 3 1\nORIGIN 0 0 0\nSPACING 1 1 1";
    let datasets: [&[(&str, &str, &[f64])]; 6] = [
        &[(image, "", &[]), data],
        &[(image, "", &[]), ("CELL_DATA 6\nVECTORS flow double", ">f8", &centers)],
        &[
            ("DATASET RECTILINEAR_GRID\nDIMENSIONS 4 3 1\nX_COORDINATES 4 float", ">f4", &XS),
            ("Y_COORDINATES 3 int", ">i4", &YS),
            ("Z_COORDINATES 1 double", ">f8", &[0.0]),
            data,
        ],
        &[("DATASET STRUCTURED_GRID\nDIMENSIONS 4 3 1\nPOINTS 12 float", ">f4", &mesh), data],
        &[
            ("DATASET POLYDATA\nPOINTS 12 float", ">f4", &mesh),
            ("TRIANGLE_STRIPS 1 5", ">i4", &[4.0, 0.0, 3.0, 8.0, 11.0]),
            data,
        ],
        &[
            ("DATASET POLYDATA\nPOINTS 12 float", ">f4", &mesh),
            ("POLYGONS 2 4\nOFFSETS vtktypeint64", ">i8", &[0.0, 4.0]),
            ("CONNECTIVITY vtktypeint64", ">i8", &[0.0, 3.0, 11.0, 8.0]),
            data,
        ],
    ];
    for binary in [false, true] {
        datasets.iter().for_each(|parts| assert_linear(&read(legacy(binary, parts))));
        let selection = Selection::new().vectors("my flow").slice((Plane::Z, 0.3));
        assert_linear(&read_with(cube(binary, &VOXEL, 11.0), selection));
    }
}

/// Packs in blocks of 64 bytes, and returns the header and the body.
fn pack(data: &[u8], codec: &str, header: &str) -> [Vec<u8>; 2] {
    let block = |block: &[u8]| {
        let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
        zlib.write_all(block).unwrap();
        if codec == "LZ4" { lz4_flex::compress(block) } else { zlib.finish().unwrap() }
    };
    let blocks: Vec<Vec<u8>> = data.chunks(64).map(block).collect();
    let sizes = [blocks.len(), 64, data.len() % 64].into_iter().chain(blocks.iter().map(Vec::len));
    match codec {
        "" => [bytes(header, &[data.len() as f64]), data.to_vec()],
        _ => [bytes(header, &sizes.map(|len| len as f64).collect::<Vec<_>>()), blocks.concat()],
    }
}

/// An image in two pieces. `form` is ascii, binary, or the encoding of appended data.
pub(crate) fn image(form: &str, codec: &str, header: &str) -> Vec<u8> {
    let (mut pieces, mut appended) = (String::new(), Vec::new());
    for (extent, xs) in [("0 1", &XS[..2]), ("1 3", &XS[1..])] {
        let values = vectors(xs, &YS);
        let parts = pack(&bytes(&format!("{}f8", &header[..1]), &values), codec, header);
        let text = parts.each_ref().map(|part| BASE64_STANDARD.encode(part)).concat();
        let array = match form {
            "ascii" => format!(r#"format="ascii">{}"#, words(&values)),
            "binary" => format!(r#"format="binary">{text}"#),
            _ => format!(r#"format="appended" offset="{}">"#, appended.len()),
        };
        appended.extend(if form == "raw" { parts.concat() } else { text.into_bytes() });
        pieces += &format!(
            r#"<Piece Extent="{extent} 0 2 0 0"><PointData><DataArray type="Float64" Name="a&amp;b" NumberOfComponents="3" {array}</DataArray></PointData></Piece>"#
        );
    }
    let order = if header.starts_with('>') { "BigEndian" } else { "LittleEndian" };
    let bits = if header.ends_with('8') { 64 } else { 32 };
    let compressor =
        if codec.is_empty() { String::new() } else { format!("vtk{codec}DataCompressor") };
    let start = format!(
        r#"<VTKFile type="ImageData" byte_order="{order}" header_type="UInt{bits}" compressor="{compressor}"><ImageData WholeExtent="0 3 0 2 0 0">{pieces}</ImageData><AppendedData encoding="{form}">_"#
    );
    [start.as_bytes(), &appended, b"</AppendedData></VTKFile>"].concat()
}

#[test]
fn every_xml_encoding_is_read_and_pieces_are_joined() {
    for form in ["ascii", "binary", "raw", "base64"] {
        for (codec, header) in
            [("", "<i4"), ("", ">i8"), ("ZLib", "<i8"), ("ZLib", ">i4"), ("LZ4", "<i4")]
        {
            let reading = read(image(form, codec, header));
            assert_linear(&reading);
            assert_eq!(reading.names(), "a&b");
        }
    }
}

pub(crate) fn upright_mesh() -> String {
    let turned = |values: Vec<f64>| {
        words(&values.chunks(3).flat_map(|p| [p[2], p[0], p[1]]).collect::<Vec<_>>())
    };
    let array = |name: &str, components: usize, values: &str| {
        format!(
            r#"<DataArray type="Float32" Name="{name}" NumberOfComponents="{components}" format="ascii">{values}</DataArray>"#
        )
    };
    let piece = |xs: [f64; 2]| {
        let cells = array("connectivity", 1, "0 1 3 2")
            + &array("offsets", 1, "4")
            + &array("types", 1, "9");
        format!(
            r#"<Piece NumberOfPoints="4" NumberOfCells="1"><PointData>{}</PointData><Points>{}</Points><Cells>{cells}</Cells></Piece>"#,
            array("V", 3, &turned(vectors(&xs, &[0.0, 2.0]))),
            array("", 3, &turned(points(&xs, &[0.0, 2.0], 4.0))),
        )
    };
    format!(
        r#"<VTKFile type="UnstructuredGrid"><UnstructuredGrid>{}{}</UnstructuredGrid></VTKFile>"#,
        piece([0.0, 1.0]),
        piece([1.0, 3.0])
    )
}

#[test]
fn a_flat_mesh_is_drawn_in_its_own_plane() {
    let reading = read(upright_mesh());
    assert_linear(&reading);
    assert_eq!(reading.axes(), ["y", "z"]);
    assert_linear(&read(
        format!("\u{feff}{}", upright_mesh())
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    ));
}

#[test]
fn bad_cells_counts_and_codecs_are_named() {
    let huge = legacy(true, &[("DATASET POLYDATA\nPOINTS 900000000000 float", ">f4", &[1.0])]);
    let cases = [
        (cube(false, &[3.0, 0.0, 1.0, 8.0], 5.0), "cell 0 uses point 8"),
        (cube(true, &[3.0, 0.0, -1.0, 2.0], 5.0), "cell 0 uses point -1"),
        (cube(false, &[3.0, 0.0, 1.0, 2.0], 10.0), "cell 0 has 3 points"),
        (cube(false, &VOXEL, 41.0), "VTK type 41"),
        (cube(false, &[3.0, 1.0, 3.0, 0.0], 42.0), "a polyhedron, make no sense"),
        (huge, "POINTS claims"),
        (image("raw", "Zstd", "<i4"), "vtkZstdDataCompressor"),
        (upright_mesh().replace("0 1 3 2", "0 0 1 1").into_bytes(), "has an area"),
        (
            upright_mesh().replace("Points=\"4\"", "Points=\"5\"").into_bytes(),
            "V has 12 values, not 15",
        ),
    ];
    for (file, cause) in cases {
        assert_refused(file, Selection::new(), cause);
    }
}

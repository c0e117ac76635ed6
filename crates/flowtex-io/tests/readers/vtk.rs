use flate2::Compression;
use flate2::write::ZlibEncoder;
use std::io::Write;

use crate::*;

#[test]
fn a_component_with_no_name_does_not_end_the_metadata() {
    let file = open("cases/formats/component_names.vtk");
    assert_eq!(list(&file, "velocity")[..3], [1.0, 2.0, 0.0]);
    assert_eq!(variable(&file, "velocity").attribute("component_names"), Some(&text("u\n\nw")));
}

#[test]
fn the_title_and_the_field_data_are_attributes_of_the_file() {
    let file = open("cases/lab/polar_disc.vtk");
    assert_eq!(file.attribute("title"), Some(&text("disc")));
    assert_eq!(file.attribute("GEOMETRY"), Some(&1.0.into()));
}

#[test]
fn no_more_connectivity_is_unpacked_than_the_offsets_call_for() {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(&[0; 100_000]).unwrap();
    let block = encoder.finish().unwrap();
    let start = r#"<VTKFile type="UnstructuredGrid" compressor="vtkZLibDataCompressor">
        <UnstructuredGrid><Piece NumberOfPoints="3" NumberOfCells="1"><Cells>
        <DataArray type="UInt8" Name="connectivity" format="appended" offset="0"/>
        <DataArray type="Int32" Name="offsets">3</DataArray>
        <DataArray type="UInt8" Name="types">5</DataArray>
        </Cells></Piece></UnstructuredGrid><AppendedData encoding="raw">_"#;
    let header = [1, 100_000, 0, block.len() as u32].map(u32::to_le_bytes);
    let message = refusal([start.as_bytes(), header.as_flattened(), &block].concat());
    assert!(message.contains("in connectivity, block 0 claims 100000 bytes"), "{message}");
}

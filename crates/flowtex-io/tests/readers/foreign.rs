use crate::*;

#[test]
fn a_format_that_is_not_read_is_named_and_never_called_damaged() {
    let padded = |start: &[u8]| [start, &[0; 400]].concat();
    let davis = [0, 0, 0, 0, 0, 0, 0, 0, 64, 0, 0, 0, 48, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0];
    let cases: [(Vec<u8>, &str); 13] = [
        (b"/*---*\\\n\\*---*/\nFoamFile\n{\n version 2.0;\n}\n".into(), "foamToVTK"),
        (b"<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\"><Domain/></Xdmf>".into(), "XDMF"),
        (b"FORMAT\ntype: ensight gold\n\nGEOMETRY\nmodel: a.geo\n".into(), "EnSight"),
        (padded(b"C Binary"), "EnSight"),
        (padded(b"\xc0\xa8\xa3\xa9ADF Database Version B02012>"), "CGNS"),
        (std::fs::read(path("written/tree.cgns")).unwrap(), "CGNS"),
        (b"(0 \"fluent19.2.0 build-id: 10236\")\n(2 3)\n".into(), "Fluent"),
        (std::fs::read(path("written/fluent.cas.h5")).unwrap(), "Fluent"),
        (b"# OOMMF OVF 2.0\n# Segment count: 1\n".into(), "OVF"),
        (padded(&davis), "DaVis"),
        ([&davis[..], &[0x5c; 400]].concat(), "DaVis"),
        (padded(&535_532_i32.to_le_bytes()), "SU2_SOL"),
        (b"mrtrix image\ndim: 2,2,2,3\nEND\n".into(), "mrconvert"),
    ];
    for (bytes, name) in cases {
        let message = refusal(bytes);
        assert!(message.contains(name) && !message.contains("damaged"), "{name}: {message}");
    }
}

#[test]
fn an_openfoam_case_is_named_by_its_folder_or_its_marker() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("constant/polyMesh")).unwrap();
    std::fs::write(folder.path().join("case.foam"), "").unwrap();
    for path in [folder.path().to_owned(), folder.path().join("case.foam")] {
        assert!(Dataset::open([path]).unwrap_err().to_string().contains("run foamToVTK"));
    }
}

//! Pieces, blocks and lists of time steps.

use flowtex_io::Selection;
use tempfile::TempDir;

use crate::*;

fn written(names: &[&str]) -> Dataset {
    Dataset::open(names.iter().map(|name| path(&format!("written/vtk/{name}")))).unwrap()
}

/// The fields at the points and at the cells, sampled across every seam.
fn samples(dataset: &Dataset, selection: &Selection) -> Vec<f64> {
    let sample = |name: &str| {
        let field = dataset.read(&selection.clone().vectors(name)).unwrap().field();
        assert!(!field.has_gap_within([0.1, 0.1], [2.9, 1.9]));
        let places = ndarray::indices((29, 19)).into_iter();
        places.flat_map(move |(i, j)| field.at([i, j].map(|index| 0.1 * index as f64 + 0.07)))
    };
    sample("U").chain(sample("C")).collect()
}

#[track_caller]
fn assert_same(found: &[f64], expected: &[f64], name: &str) {
    assert_eq!(found.len(), expected.len(), "{name}");
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{name}");
}

/// A folder with `piece.vtu` and these lists.
fn folder(lists: &[(&str, String)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(path("written/vtk/whole.vtu"), folder.path().join("piece.vtu")).unwrap();
    lists.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

fn pvd(entries: &[(f64, &str)]) -> String {
    let entry =
        |(time, file): &(f64, &str)| format!(r#"<DataSet timestep="{time}" file="{file}"/>"#);
    let entries: String = entries.iter().map(entry).collect();
    format!(r#"<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>"#)
}

#[test]
fn a_mesh_that_is_cut_into_pieces_gives_the_field_of_the_whole() {
    let cases: [(&[&str], &str); 12] = [
        (&["cut.pvti"], "whole.vti"),
        (&["cut.pvtr"], "whole.vtr"),
        (&["parts.vtpd"], "whole.vtu"),
        (&["collection.vtpc"], "whole.vtu"),
        (&["cut.pvts"], "whole.vts"),
        (&["cut.pvtu"], "whole.vtu"),
        (&["cut.pvtp"], "whole.vtp"),
        (&["cut_2.vtu", "cut_0.vtu", "cut_1.vtu"], "whole.vtu"),
        (&["cut_2.vti", "cut_0.vti", "cut_1.vti"], "whole.vti"),
        (&["blocks.vtm"], "whole.vtu"),
        (&["cut.vtkhdf.gz"], "whole.vtu"),
        (&["blocks.vtkhdf.gz"], "whole.vtu"),
    ];
    for (names, whole) in cases {
        let [cut, whole] = [written(names), written(&[whole])];
        for name in ["U", "C"] {
            let shape = |dataset: &Dataset| variable(&dataset.files()[0], name).shape();
            assert_eq!(shape(&cut), shape(&whole), "{name} of {names:?}");
        }
        let plain = Selection::new();
        assert_same(&samples(&cut, &plain), &samples(&whole, &plain), names[0]);
    }
}

#[test]
fn pieces_have_no_walls_between_them_in_a_surface() {
    let faces = |name| {
        written(&[name]).read_surface(&Selection::new().vectors("U"), None).unwrap().polygons.len()
    };
    assert_eq!([faces("cut.pvtu"), faces("blocks.vtm")], [2 * (24 + 12 + 8); 2]);
}

#[test]
fn files_that_cover_the_same_space_are_not_taken_for_pieces() {
    assert_eq!(written(&["whole.vtu", "whole.vts"]).files().len(), 2);
}

#[test]
fn the_two_sides_of_a_wall_between_pieces_keep_their_own_vectors() {
    let block = |x: u8, v: i8| {
        let vectors = format!("0 {v} 0\n").repeat(4);
        format!(
            "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 1\nORIGIN {x} 0 0\nPOINT_DATA 4\nVECTORS U float\n{vectors}"
        )
    };
    let folder = folder(&[("a.vtk", block(0, 1)), ("b.vtk", block(1, -1))]);
    let dataset = Dataset::open(["a.vtk", "b.vtk"].map(|name| folder.path().join(name))).unwrap();
    let field = dataset.read(&Selection::new()).unwrap().field();
    assert_eq!([0.9, 1.1].map(|x| (1e6 * field.at([x, 0.5])[1]).round()), [1e6, -1e6]);
}

#[test]
fn the_steps_of_vtkhdf_are_read_by_their_offsets() {
    for kind in ["vti", "vtu", "vtp"] {
        let steps = open(&format!("written/vtk/steps_{kind}.vtkhdf.gz"));
        let first = open(&format!("written/vtk/whole.{kind}"));
        assert_eq!(list(&steps, "time"), [0.0, 0.5, 2.0]);
        for name in ["U", "C"] {
            let expected = [0.0, 0.5, 2.0].map(|time| values(&first, name) + time);
            assert_same(
                &list(&steps, name),
                &expected.into_iter().flatten().collect::<Vec<_>>(),
                kind,
            );
        }
    }
}

#[test]
fn times_come_from_the_list_and_a_step_is_read_only_when_it_is_needed() {
    let series = r#"{"file-series-version": "1.0", "files": [
        {"name": "late.vtu", "time": 7}, {"name": "blocks.pvd", "time": 0.5}]}"#;
    let folder = folder(&[
        ("late.vtu", "<VTKFile".to_owned()),
        ("blocks.pvd", pvd(&[(0.0, "piece.vtu")])),
        ("list.pvd", pvd(&[(7.0, "late.vtu"), (0.5, "piece.vtu")])),
        ("list.series", series.to_owned()),
    ]);
    for name in ["list.pvd", "list.series"] {
        let dataset = Dataset::open([folder.path().join(name)]).unwrap();
        assert_eq!(dimensions(&dataset.files()[0], "U"), ["time", "point", "component"]);
        let axis = dataset.time_axis(&Selection::new()).unwrap();
        assert_eq!(axis.times(), [0.5, 7.0]);
        assert!(dataset.read(&axis.selection(0)).is_ok());
        let error = dataset.read(&axis.selection(1)).unwrap_err().to_string();
        assert!(error.contains("in late.vtu, "), "{error}");
    }
}

#[test]
fn each_step_is_drawn_on_its_own_mesh() {
    let [half, whole] = ["cut_0.vtu", "whole.vtu"].map(|name| path(&format!("written/vtk/{name}")));
    let list = pvd(&[(0.0, half.to_str().unwrap()), (1.0, whole.to_str().unwrap())]);
    let folder = folder(&[("list.pvd", list)]);
    let dataset = Dataset::open([folder.path().join("list.pvd")]).unwrap();
    let expected = samples(&written(&["whole.vtu"]), &Selection::new());
    assert_same(&samples(&dataset, &Selection::new().at("time", "1")), &expected, "the later step");
    let first = dataset.read(&Selection::new().vectors("U")).unwrap().field();
    assert_eq!(first.domain().bounds().unwrap().max(), [1.5, 2.0]);
}

#[test]
fn a_bad_list_gets_a_clear_error() {
    let cases = [
        (pvd(&[(0.0, "piece.vtu"), (1.0, "gone.vtu")]), "it lists gone.vtu, which cannot be found"),
        (pvd(&[(0.0, "piece.vtu"), (1.0, "./list.pvd")]), "it lists itself"),
        (pvd(&[(0.0, "back.pvd")]), "back.pvd: it lists itself, or a list that leads back"),
        (pvd(&[(0.0, ".")]), "is a folder, a pipe or a device"),
        (pvd(&[(0.0, "notes.txt")]), "notes.txt: only VTK files are read from a list"),
        (pvd(&[(f64::NAN, "piece.vtu")]), "is not finite"),
        (pvd(&[]), "names none"),
        (r#"{"files": [{"name": "a", "time": 5}, {"name": "b"}]}"#.into(), "and a \"time\""),
        (pvd(&vec![(0.0, "piece.vtu"); 100_001]), "more files than the limit of 100000"),
    ];
    for (list, cause) in cases {
        let back = pvd(&[(0.0, "list.pvd")]);
        let folder =
            folder(&[("list.pvd", list), ("back.pvd", back), ("notes.txt", "private".to_owned())]);
        let error = Dataset::open([folder.path().join("list.pvd")]).unwrap_err().to_string();
        assert!(error.contains("list.pvd: ") && error.contains(cause), "{error}");
    }
}

#[test]
fn a_list_in_memory_opens_no_file() {
    let piece = path("written/vtk/whole.vtu");
    assert!(refusal(pvd(&[(0.0, piece.to_str().unwrap())])).contains("must be opened by its path"));
}

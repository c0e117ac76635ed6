//! Every kind of cell, as VTK writes it. The nth cell of a file lies in the unit cube at x = 2n.

use flowtex_io::{Plane, Selection};

use crate::*;

/// Checks a slice, or the flat mesh if there is no `height`.
fn check(name: &str, cells: usize, height: Option<f64>) {
    let dataset = Dataset::open([path(name)]).unwrap();
    let selection = Selection::new().slice(height.map(|z| (Plane::Z, z)));
    let [linear, curved] = ["linear", "curved"]
        .map(|name| dataset.read(&selection.clone().vectors(name)).unwrap().field());
    let z = height.unwrap_or(0.0);
    for cell in 0..cells {
        let place = |[x, y]: [f64; 2]| [2.0 * cell as f64 + x, y];
        assert!(linear.at(place([0.22, 0.31]))[0].is_finite(), "{name}: cell {cell} has a hole");
        for (i, j) in ndarray::indices((19, 19)) {
            let own = [i, j].map(|index| 0.05 * index as f64 + 0.043);
            let [x, y] = place(own);
            let [u, v] = linear.at([x, y]);
            if u.is_nan() {
                // Each of these shapes but the prisms, the sixth and seventh solid, fills its corner.
                let is_prism = height.is_some() && [5, 6].contains(&cell);
                assert!(is_prism || own[0] + own[1] + z > 0.99, "{name}: cell {cell} at {own:?}");
                continue;
            }
            let expected = [1.0 + 2.0 * x - y + z, x + 3.0 * y - 2.0 - z];
            assert!((u - expected[0]).hypot(v - expected[1]) < 1e-4, "{name}: cell {cell}");
            // A node that is left out or misplaced would take the error past its bound.
            let [square, bound] = curved.at([x, y]);
            let error = square - (own[0].powi(2) + own[1].powi(2) + z * z);
            assert!(
                (-1e-5..bound + 1e-5).contains(&error),
                "{name}: cell {cell} is off by {error}"
            );
        }
    }
}

#[test]
fn every_node_of_a_flat_cell_counts() {
    check("written/vtk/flat.vtu", 11, None);
}

#[test]
fn every_node_of_a_solid_cell_counts_in_a_slice() {
    for height in [0.07, 0.25, 0.38, 0.45] {
        check("written/vtk/solid.vtu", 22, Some(height));
    }
}

#[test]
fn polyhedra_are_read_in_every_layout() {
    for name in ["solid.vtk", "solid42.vtk", "solid.vtkhdf.gz"] {
        check(&format!("written/vtk/{name}"), 8, Some(0.3));
    }
    // This one has a stream of faces for each cell, as VTK wrote before version 9.4.
    let dataset = Dataset::open([path("cases/lab/foam_polyhedra.vtu")]).unwrap();
    let [u, v] =
        dataset.read(&Selection::new().slice((Plane::Z, 0.005))).unwrap().field().at([0.03, 0.04]);
    assert!((u + 0.4).hypot(v - 0.3) < 1e-5, "{u}, {v}");
}

#[test]
fn a_linear_field_is_exact_in_a_volume_of_every_kind_of_cell() {
    let dataset = Dataset::open([path("written/vtk/solid.vtu")]).unwrap();
    let volume = dataset.read_volume(&Selection::new().vectors("linear"), &[], 216.into()).unwrap();
    let w = &volume.flow[2];
    let inside = w.values().indexed_iter().filter(|(_, value)| value.is_finite());
    let errors: Vec<f64> =
        inside.map(|((k, ..), &value)| f64::from(value) - k as f64 * w.spacing()[2]).collect();
    assert!(errors.len() > 1000 && errors.iter().all(|error| error.abs() < 1e-4));
}

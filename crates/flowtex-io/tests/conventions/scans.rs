//! Vectors and tensors in NIfTI.

use flowtex_io::{ComponentFrame, Plane, TensorOrder};

use crate::*;

#[test]
fn every_program_gives_circles_in_every_storage_order() {
    let names = [
        "ants_tensor_las",
        "ants_warp_las",
        "dispvect_las",
        "fsl_V1_las",
        "fsl_V1_ras",
        "fsl_V1_signs",
        "fsl_tensor_las",
        "fsl_tensor_ras",
        "mrtrix_V1_las",
        "mrtrix_V1_ras",
        "mrtrix_V1_sagittal",
        "mrtrix_tensor_las",
        "mrtrix_tensor_ras",
    ];
    for name in names {
        assert_circles(name, &read(&format!("lab/{name}.nii")));
    }
}

#[test]
fn signs_that_flip_at_random_bring_a_suggestion() {
    let name = "lab/mrtrix_V1_signs.nii";
    assert_eq!(warned(&open(name).read(&Selection::new()).unwrap()), [Setting::Orientation]);
    assert_circles(name, &read_with(name, Selection::new().orientation(true)));
}

#[test]
fn fsl_tensors_are_the_same_in_every_plane_and_storage_order() {
    for order in ["LAS", "LPS", "PSR"] {
        for (plane, degrees) in [(Plane::Z, 63.4), (Plane::Y, 71.6), (Plane::X, 56.3)] {
            let selection = Selection::new().tensor_order(TensorOrder::Fsl).slice((plane, 0.0));
            assert_along(
                &read_with(&format!("formats/fsl_{order}.nii"), selection),
                [0.0; 2],
                degrees,
            );
        }
    }
}

#[test]
fn intents_give_the_frame_and_the_order() {
    assert_at(
        &read_with("formats/itk.nii", Selection::new().slice((Plane::Y, -2.0))),
        [-2.0, 2.0],
        [-1.0, 3.0],
        1e-6,
    );
    assert_along(&read("formats/symmatrix2.nii"), [2.0, 2.0], 45.0);
}

#[test]
fn vectors_from_an_unknown_program_bring_a_warning_that_a_frame_settles() {
    let file = flowtex_testkit::files::nifti(&[4.0, 4.0, 1.0, 3.0], 0.0, &[1.0; 48]);
    let dataset = Dataset::from_bytes("scan.nii", file).unwrap();
    assert_eq!(warned(&dataset.read(&Selection::new()).unwrap()), [Setting::Frame]);
    let frames = [
        (ComponentFrame::Voxel, [1.0, 1.0]),
        (ComponentFrame::Fsl, [-1.0, 1.0]),
        (ComponentFrame::Lps, [-1.0, -1.0]),
    ];
    for (frame, expected) in frames {
        assert_at(
            &dataset.read(&Selection::new().frame(frame).strict(true)).unwrap(),
            [1.0; 2],
            expected,
            0.0,
        );
    }
}

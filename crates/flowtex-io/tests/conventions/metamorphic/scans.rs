//! A displacement in a scanner, in all 48 orders of storage and four frames.

use flowtex_io::{ComponentFrame, Plane};
use flowtex_testkit::files::{bytes, nifti};

use super::*;

const SIDE: usize = 4;
/// Where a NIfTI-1 header has `sform_code` and the rows of its affine.
const SFORM_CODE: usize = 254;
const AFFINE: usize = 280;

/// Right, anterior and superior.
fn displacement([x, y, z]: [f64; 3]) -> [f64; 3] {
    [4.0 + 0.3 * y, 0.2 * z - 2.0, 1.0 + 0.1 * x]
}

/// Voxel axis i runs along the scanner's axis `order[i]`, backwards if `signs[i]` is −1.
fn file(order: &[usize], signs: [f64; 3], frame: ComponentFrame) -> Vec<u8> {
    let swaps = [(0, 1), (0, 2), (1, 2)].iter().filter(|&&(a, b)| order[a] > order[b]).count();
    let determinant = signs.iter().product::<f64>() * if swaps % 2 == 0 { 1.0 } else { -1.0 };
    let stored = |(component, k, j, i): (usize, usize, usize, usize)| {
        let mut point = [0.0; 3];
        (0..3).for_each(|axis| point[order[axis]] = signs[axis] * ([i, j, k][axis] as f64 - 1.5));
        let vector = displacement(point);
        let along_voxels = signs[component] * vector[order[component]];
        match frame {
            ComponentFrame::Ras => vector[component],
            ComponentFrame::Lps => vector[component] * [-1.0, -1.0, 1.0][component],
            ComponentFrame::Fsl if component == 0 => -determinant * along_voxels,
            _ => along_voxels,
        }
    };
    let values: Vec<f64> =
        ndarray::indices((3, SIDE, SIDE, SIDE)).into_iter().map(stored).collect();
    let mut file = nifti(&[SIDE as f64, SIDE as f64, SIDE as f64, 3.0], 0.0, &values);
    let mut affine = [[0.0; 4]; 3];
    for axis in 0..3 {
        (affine[order[axis]][axis], affine[order[axis]][3]) = (signs[axis], -1.5 * signs[axis]);
    }
    file[SFORM_CODE] = 1;
    file.splice(AFFINE..AFFINE + 48, bytes("<f4", affine.as_flattened()));
    file
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(300))]

    #[test]
    fn a_scan_is_the_same_however_it_is_stored(
        order in Just(vec![0, 1, 2]).prop_shuffle(),
        signs in prop::array::uniform3(prop::sample::select(vec![-1.0, 1.0])),
        frame in prop::sample::select(vec![ComponentFrame::Voxel, ComponentFrame::Fsl, ComponentFrame::Ras, ComponentFrame::Lps]),
        across in 0..3_usize,
        point in prop::array::uniform3(-1.4..1.4_f64),
    ) {
        let dataset = Dataset::from_bytes("scan.nii", file(&order, signs, frame)).unwrap();
        let selection = Selection::new().frame(frame).slice((Plane::ALL[across], point[across])).strict(true);
        let shown = [[1, 2], [0, 2], [0, 1]][across];
        let found = dataset.read(&selection).unwrap().field().at(shown.map(|axis| point[axis]));
        check(found, shown.map(|axis| displacement(point)[axis]))?;
    }
}

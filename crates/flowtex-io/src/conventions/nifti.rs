//! NIfTI's intents, and the frames of FSL, MRtrix, ITK and DIPY.

use super::convention::{Convention, Fact, Subject};
use crate::dataset::Variable;
use crate::interpretation::Matrix;
use crate::selection::{ComponentFrame, TensorOrder};

pub(super) struct Nifti;

const SYMMETRIC_MATRIX: f64 = 1005.0;
const DISPLACEMENT: f64 = 1006.0;
const VECTOR: f64 = 1007.0;
/// What FSL's `dtifit` gives its eigenvectors.
const FSL_DIRECTION: f64 = 2003.0;
const FNIRT_DISPLACEMENT: f64 = 2006.0;

impl Convention for Nifti {
    fn frame(&self, subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        let intent = subject.first.number("intent_code")?;
        let by_intent = format!("the intent code is {intent}");
        Some(match (intent, writer(subject.first)) {
            (DISPLACEMENT, _) => Fact::stated(ComponentFrame::Ras, by_intent),
            (FNIRT_DISPLACEMENT, _) => Fact::stated(ComponentFrame::Fsl, by_intent),
            (SYMMETRIC_MATRIX, _) => Fact::inferred(ComponentFrame::Voxel, by_intent),
            (VECTOR, _) if subject.first.text("intent_name") == "NREG_TRANS" => {
                Fact::inferred(ComponentFrame::Ras, "NiftyReg wrote the file")
            }
            (VECTOR, _) => {
                Fact::inferred(ComponentFrame::Lps, format!("{by_intent}, as ITK writes"))
            }
            (_, Some(Writer::Mrtrix)) => {
                Fact::inferred(ComponentFrame::Ras, "MRtrix wrote the file")
            }
            (_, Some(Writer::Fsl)) => Fact::inferred(ComponentFrame::Fsl, "FSL wrote the file"),
            (FSL_DIRECTION, _) => {
                Fact::inferred(ComponentFrame::Fsl, format!("{by_intent}, as FSL writes"))
            }
            _ => return None,
        })
    }

    fn has_sign(&self, subject: Subject<'_, '_>) -> Option<Fact<bool>> {
        let is_direction = subject.first.number("intent_code")? == FSL_DIRECTION;
        is_direction.then(|| Fact::inferred(false, "the intent code 2003 marks FSL's eigenvectors"))
    }

    /// Either program converts files of the other, so only the intent settles the order.
    fn tensor_order(&self, subject: Subject<'_, '_>) -> Option<Fact<TensorOrder>> {
        holds_tensor(subject.first)
            .then(|| Fact::stated(TensorOrder::Lower, "the intent code is 1005"))
    }
}

#[derive(Clone, Copy)]
enum Writer {
    Fsl,
    Mrtrix,
}

fn writer(variable: &Variable) -> Option<Writer> {
    let description = variable.text("descrip");
    // FSL 6 writes only its version and a commit, as in "6.0.5:9e026117".
    let is_fsl_version = description.split_once(':').is_some_and(|(version, _)| {
        version.contains('.') && version.chars().all(|c| c.is_ascii_digit() || c == '.')
    });
    if description.contains("MRtrix") {
        Some(Writer::Mrtrix)
    } else {
        (description.contains("FSL") || is_fsl_version).then_some(Writer::Fsl)
    }
}

pub(crate) fn is_scan(variable: &Variable) -> bool {
    variable.attribute("voxel_axes").is_some()
}

/// Whether a voxel axis is more than about a degree from the scanner's.
pub(crate) fn is_oblique(variable: &Variable) -> bool {
    variable.numbers("voxel_axes").iter().any(|entry| (0.015..0.9998).contains(&entry.abs()))
}

pub(crate) fn holds_tensor(variable: &Variable) -> bool {
    variable.number("intent_code") == Some(SYMMETRIC_MATRIX)
}

/// The frame of the programs that store tensors in an order.
pub(crate) fn frame_of(order: TensorOrder) -> ComponentFrame {
    match order {
        TensorOrder::Fsl => ComponentFrame::Fsl,
        TensorOrder::Lower => ComponentFrame::Voxel,
        TensorOrder::Mrtrix | TensorOrder::Vtk => ComponentFrame::Ras,
    }
}

/// The matrix from a frame to the axes that a scan is drawn on.
///
/// Those are its voxel axes, each named and signed as the scanner's axis that is nearest to it. For
/// a scan that is not oblique, they are right, anterior and superior.
pub(crate) fn to_drawn_axes(scan: &Variable, frame: ComponentFrame) -> Option<Matrix> {
    let numbers = scan.numbers("voxel_axes");
    // The unit vector of each voxel axis, in the scanner's frame.
    let voxel_axes: Matrix = numbers.as_chunks().0.try_into().ok()?;
    let [a, b, c] = voxel_axes;
    let minor = |i: usize, j: usize| b[i] * c[j] - b[j] * c[i];
    let determinant = a[0] * minor(1, 2) + a[1] * minor(2, 0) + a[2] * minor(0, 1);
    let mut matrix = [[0.0; 3]; 3];
    for (voxel_axis, direction) in voxel_axes.into_iter().enumerate() {
        let drawn = (0..3).max_by(|&i, &j| direction[i].abs().total_cmp(&direction[j].abs()))?;
        let mut stored: [f64; 3] = std::array::from_fn(|i| f64::from(i == voxel_axis));
        match frame {
            ComponentFrame::Voxel => {}
            ComponentFrame::Fsl if determinant > 0.0 => stored[0] = -stored[0],
            ComponentFrame::Fsl => {}
            ComponentFrame::Ras => stored = direction,
            ComponentFrame::Lps => stored = [-direction[0], -direction[1], direction[2]],
            _ => return None,
        }
        matrix[drawn] = stored.map(|entry| entry * direction[drawn].signum());
    }
    Some(matrix)
}

//! VTK and ParaView, whose arrays of blanking also reach tables that they export.

use super::convention::{Blanking, Convention, Fact, Subject};
use crate::dataset::{CELL, Variable};
use crate::interpretation::MaskTest;
use crate::selection::TensorOrder;

pub(super) struct Vtk;

/// The bits of `vtkGhostType` that `vtkDataSetAttributes` calls `HIDDENPOINT` and `HIDDENCELL`.
const HIDDEN_POINT: u32 = 2;
const HIDDEN_CELL: u32 = 32;

impl Convention for Vtk {
    fn tensor_order(&self, subject: Subject<'_, '_>) -> Option<Fact<TensorOrder>> {
        let order = subject.first.text("tensor_order").parse().ok()?;
        Some(Fact::stated(order, "the format prescribes it"))
    }

    fn blanking<'d>(&self, subject: Subject<'_, 'd>) -> Vec<Fact<Blanking<'d>>> {
        let rule = |variable: &'d Variable| {
            // The reader adds to a name that the points and the cells both have.
            let test = match variable.key().trim_end_matches("_cells") {
                "vtkghosttype" if is_at_cells(variable) => {
                    MaskTest::Where(|bits| bits as u32 & HIDDEN_CELL != 0)
                }
                "vtkghosttype" => MaskTest::Where(|bits| bits as u32 & HIDDEN_POINT != 0),
                "vtkvalidpointmask" | "iblank" => MaskTest::ZERO,
                _ => return None,
            };
            Some(Fact::stated(
                Blanking::new(variable, test),
                format!("{} hides them", variable.name),
            ))
        };
        subject.file.variables.iter().filter_map(rule).collect()
    }
}

fn is_at_cells(variable: &Variable) -> bool {
    variable.dimensions.iter().any(|dimension| dimension.name.ends_with(CELL))
}

//! PLUTO and Idefix, which write Cartesian points but keep the components of their own geometry.

use super::convention::{Convention, Fact, Subject};
use crate::selection::ComponentFrame;

pub(super) struct Pluto;

impl Convention for Pluto {
    fn frame(&self, subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        if !subject.first.key().contains("x1") {
            return None;
        }
        let Some(geometry) = subject.file.number("GEOMETRY") else {
            // Cartesian and cylindrical runs are written as rectilinear grids, which have no cells.
            let is_curved =
                subject.file.cells.is_some() && subject.file.text("title").contains("PLUTO");
            let reason = "PLUTO does not say whether a curved grid is polar or spherical";
            return is_curved.then(|| Fact::assumed(ComponentFrame::Polar, reason));
        };
        let frame = match geometry as i64 {
            1 => ComponentFrame::Polar,
            2 => ComponentFrame::Spherical,
            _ => ComponentFrame::Axes,
        };
        Some(Fact::stated(frame, format!("GEOMETRY is {geometry}")))
    }
}

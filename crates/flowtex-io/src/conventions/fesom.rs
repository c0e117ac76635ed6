//! FESOM, which computes on a rotated globe and may not turn its vectors back.

use super::convention::{Convention, Fact, Subject};
use crate::selection::ComponentFrame;

pub(super) struct Fesom;

impl Convention for Fesom {
    fn frame(&self, subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        let is_rotated = subject.file.number("FESOM_force_rotation")? != 0.0;
        let is_turned_back =
            subject.file.number("FESOM_autorotate_back_to_geo").unwrap_or(0.0) != 0.0;
        let frame = ComponentFrame::EastNorth;
        Some(if is_rotated && !is_turned_back {
            Fact::assumed(
                frame,
                "FESOM wrote them for a rotated globe whose angles the file does not give",
            )
        } else {
            Fact::inferred(frame, "FESOM wrote them for the true globe")
        })
    }
}

//! NEMO, whose currents run along its grid.

use super::cf;
use super::convention::{Convention, Fact, Subject};
use crate::selection::ComponentFrame;

pub(super) struct Nemo;

/// NEMO's own names for its first component. Old versions give these the long name "Zonal Current".
const NAMES: [&str; 5] = ["vozocrtx", "uoce", "sozotaux", "utau", "sozocrtx"];

impl Convention for Nemo {
    fn frame(&self, subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        let long_name = subject.first.text("long_name");
        // Some configurations put the standard name where the long name belongs.
        let misplaced = cf::frame_of(long_name).filter(|_| long_name.contains('_'));
        let along_i = long_name.contains("i-axis").then_some(ComponentFrame::Grid);
        if let Some(frame) = misplaced.or(along_i) {
            return Some(Fact::stated(frame, format!("the long name is {long_name:?}")));
        }
        let is_nemo =
            NAMES.contains(&&*subject.first.key()) && subject.sibling("nav_lon").is_some();
        is_nemo.then(|| Fact::inferred(ComponentFrame::Grid, "NEMO writes its currents so"))
    }
}

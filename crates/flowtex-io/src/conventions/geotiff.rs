//! The habits of programs that write GeoTIFF.

use super::convention::{Convention, Fact, Subject};
use crate::selection::ComponentFrame;

pub(super) struct GeoTiff;

impl Convention for GeoTiff {
    /// Feature tracking measures its `vx` and `vy` on the map that the images are in.
    fn frame(&self, subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        let is_projected =
            subject.file.format() == "GeoTIFF" && !subject.first.text("grid_mapping").is_empty();
        let is_x_and_y =
            subject.first.key().replace('x', "y") == subject.second?.key().replace('x', "y");
        (is_projected && is_x_and_y)
            .then(|| Fact::inferred(ComponentFrame::Axes, "they are named after x and y"))
    }
}

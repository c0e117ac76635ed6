//! The Weather Research and Forecasting model, and its preprocessor.

use super::convention::{Convention, Fact, GridAngle, Subject};
use crate::calendar;
use crate::selection::ComponentFrame;

pub(super) struct Wrf;

impl Convention for Wrf {
    fn frame(&self, subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        let is_wrf = subject.file.attribute("MAP_PROJ").is_some()
            || subject.file.text("TITLE").contains("FROM WRF");
        // Post-processors keep the global attributes, and add "met" to winds that they have turned.
        let is_turned = subject.first.key().contains("met");
        match (is_wrf && subject.second.is_some(), is_turned) {
            (false, _) => None,
            (_, false) => Some(Fact::inferred(ComponentFrame::Grid, "WRF writes its winds so")),
            (_, true) => {
                let reason = format!("{} is WRF's wind turned to the Earth", subject.first.name);
                Some(Fact::inferred(ComponentFrame::EastNorth, reason))
            }
        }
    }

    fn grid_angle<'d>(&self, subject: Subject<'_, 'd>) -> Option<GridAngle<'d>> {
        Some(GridAngle::CosineAndSine([subject.find(&["cosalpha"])?, subject.find(&["sinalpha"])?]))
    }

    fn face_offset(&self, dimension: &str) -> Option<f64> {
        ["west_east_stag", "south_north_stag", "bottom_top_stag"]
            .contains(&dimension)
            .then_some(-0.5)
    }

    fn instants(&self, subject: Subject<'_, '_>) -> Option<Vec<f64>> {
        subject.file.attribute("Times")?.text().lines().map(calendar::parse_date).collect()
    }
}

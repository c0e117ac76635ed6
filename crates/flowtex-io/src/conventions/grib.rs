//! GRIB, and NetCDF that cfgrib made of it.

use super::convention::{Convention, Fact, Subject};
use crate::selection::ComponentFrame;

pub(super) struct Grib;

impl Convention for Grib {
    /// The standard name comes from a table of parameters, and is `eastward_wind` whatever the
    /// flag says. So the flag wins.
    fn frame(&self, subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        let flag = subject.first.number("GRIB_uvRelativeToGrid")?;
        // Bearings are from true north on any grid.
        subject.second?;
        let frame = if flag == 0.0 { ComponentFrame::EastNorth } else { ComponentFrame::Grid };
        Some(Fact::stated(frame, format!("GRIB's uvRelativeToGrid is {flag}")))
    }
}

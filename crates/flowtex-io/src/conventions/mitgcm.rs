//! MITgcm, as xmitgcm and ECCO write it.

use super::convention::{Convention, GridAngle, Subject};

pub(super) struct Mitgcm;

impl Convention for Mitgcm {
    fn grid_angle<'d>(&self, subject: Subject<'_, 'd>) -> Option<GridAngle<'d>> {
        let (cosine, sine) = (subject.find(&["anglecs", "cs"])?, subject.find(&["anglesn", "sn"])?);
        Some(GridAngle::CosineAndSine([cosine, sine]))
    }
}

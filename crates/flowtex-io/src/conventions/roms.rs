//! ROMS and CROCO. POP and CICE store the angle of their grids in the same way.

use super::convention::{Blanking, Convention, Fact, GridAngle, Subject};
use crate::dataset::Variable;
use crate::interpretation::MaskTest;

pub(super) struct Roms;

impl Convention for Roms {
    fn grid_angle<'d>(&self, subject: Subject<'_, 'd>) -> Option<GridAngle<'d>> {
        let angle = subject.find(&["angle", "grid_angle", "angle_rho"])?;
        (!std::ptr::eq(angle, subject.first)).then_some(GridAngle::Angle(angle))
    }

    fn face_offset(&self, dimension: &str) -> Option<f64> {
        ["xi_u", "eta_v", "xi_psi", "eta_psi"].contains(&dimension).then_some(0.5)
    }

    /// A packed file may hold anything on the coast.
    fn face_mask<'d>(&self, subject: Subject<'_, 'd>) -> Option<&'d Variable> {
        let mut masks = ["mask_u", "mask_v"].into_iter().filter_map(|name| subject.find(&[name]));
        masks.find(|mask| {
            mask.dimensions.len() == 2 && subject.first.dimensions.ends_with(&mask.dimensions)
        })
    }

    /// Land often holds 0 rather than a fill value.
    fn blanking<'d>(&self, subject: Subject<'_, 'd>) -> Vec<Fact<Blanking<'d>>> {
        // The wind and the heat flux are given over land too.
        let is_air = |word| subject.first.key().contains(word);
        let mask = subject.find(&["mask_rho"]).filter(|_| !["wind", "air"].into_iter().any(is_air));
        let on_land =
            |mask| Fact::stated(Blanking::new(mask, MaskTest::ZERO), "mask_rho marks land");
        mask.map(on_land).into_iter().collect()
    }
}

//! Inverses of the named projections that give the Jacobian too, and know the map's outline.
//!
//! The general way takes three inverse projections and a forward one for each point, and next to
//! the outline no polynomial can stand in for it.

mod cone;
mod globe;
mod parallels;

use crate::map::Local;
use crate::{Error, MapKind};
use cone::Cone;
use globe::Globe;
pub(crate) use parallels::Parallel;
use parallels::Parallels;

/// Each kind gives a [`Local`] whose position is a longitude and a latitude. Off the globe, all of
/// it is NaN.
#[derive(Clone, Debug)]
pub(crate) enum Shortcut {
    Cone(Cone),
    Globe(Globe),
    Parallels(Parallels),
}

impl Shortcut {
    pub(crate) fn new(kind: &MapKind, center: [f64; 2]) -> Result<Option<Self>, Error> {
        Ok(match kind {
            MapKind::Lambert => Some(Self::Cone(Cone::new(center))),
            MapKind::Orthographic => Some(Self::Globe(Globe::new(center))),
            MapKind::Mercator | MapKind::Mollweide | MapKind::Robinson | MapKind::EqualEarth => {
                let centered = kind.projection([0.0; 2])?;
                centered.map(|centered| Self::Parallels(Parallels::new(centered, center[0])))
            }
            _ => None,
        })
    }

    pub(crate) fn local(&self, [x, y]: [f64; 2]) -> Local {
        match self {
            Self::Cone(cone) => cone.local([x, y]),
            Self::Globe(globe) => globe.local([x, y]),
            Self::Parallels(parallels) => parallels.at(y).local(x),
        }
    }

    pub(crate) fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Parallels(parallels) => parallels.place([x, y]),
            _ => self.local([x, y]).position,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(flowtex_testkit::properties(300))]

        #[test]
        fn each_undoes_the_general_projection(
            name in prop::sample::select(&MapKind::NAMES[2..]),
            center in [-180.0..180.0, -90.0..90.0],
            offset in -179.0..179.0,
            latitude in -85.0..85.0,
        ) {
            let kind: MapKind = name.parse().unwrap();
            let general = kind.projection(center).unwrap().unwrap();
            let point = general.forward([center[0] + offset, latitude]);
            if let Some(shortcut) = Shortcut::new(&kind, center).unwrap() && point[0].is_finite() {
                let [found, expected] =
                    [shortcut.place(point), general.inverse(point)].map(crate::sphere::to_vector);
                prop_assert!(crate::sphere::angle(found, expected) < 1e-6);
                prop_assert_eq!(shortcut.local(point).position, shortcut.place(point));
            }
        }
    }
}

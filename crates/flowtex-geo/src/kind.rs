use std::fmt;
use std::str::FromStr;

use crate::{Error, Projection};

/// The mean radius of the Earth in metres, which the named projections use.
pub(crate) const RADIUS: f64 = 6_371_000.0;
/// A cone that touches the globe nearer to the equator than this latitude is almost a cylinder, and
/// one nearer to a pole than the other is almost a plane. Both limits are singular.
const CONE_LATITUDES: [f64; 2] = [10.0, 89.0];

/// The projection that a [`Map`](crate::Map) is drawn in. `FromStr` reads its name, or a PROJ string.
///
/// The named projections are of a sphere, and their x and y are in metres.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapKind {
    /// Longitude and latitude, in degrees.
    LonLat,
    /// The projection that the data is in.
    Native,
    /// Conformal and cylindrical. It is framed up to 85° of latitude.
    Mercator,
    /// The globe as it is seen from far away.
    Orthographic,
    /// Conformal and azimuthal, as polar maps are. It is framed up to 90° from its centre.
    Stereographic,
    /// Lambert's conformal conic, with the cone touching at the latitude of the centre.
    Lambert,
    /// The whole globe as an ellipse, with true areas.
    Mollweide,
    /// The whole globe, as a compromise between true shapes and true areas.
    Robinson,
    /// The whole globe with true areas, by Šavrič, Patterson and Jenny.
    EqualEarth,
    /// A PROJ string, such as `+proj=laea +lat_0=52 +lon_0=10`.
    Proj(String),
}

const NAMED: [MapKind; 9] = {
    use MapKind::*;
    [
        LonLat,
        Native,
        Mercator,
        Orthographic,
        Stereographic,
        Lambert,
        Mollweide,
        Robinson,
        EqualEarth,
    ]
};

impl MapKind {
    /// The names that `FromStr` reads.
    pub const NAMES: &'static [&'static str] = &[
        "lonlat",
        "native",
        "mercator",
        "orthographic",
        "stereographic",
        "lambert",
        "mollweide",
        "robinson",
        "equal-earth",
    ];

    /// The projection about `center`, or `None` for the data's own.
    pub(crate) fn projection(&self, center: [f64; 2]) -> Result<Option<Projection>, Error> {
        let [longitude, latitude] = center;
        let parameters = match self {
            Self::LonLat => return Ok(Some(Projection::geographic())),
            Self::Native => return Ok(None),
            Self::Proj(definition) => return Projection::from_proj_string(definition).map(Some),
            Self::Mercator => "merc".to_owned(),
            Self::Orthographic => format!("ortho +lat_0={latitude}"),
            Self::Stereographic => format!("stere +lat_0={latitude}"),
            Self::Lambert => {
                let parallel = standard_parallel(latitude);
                format!("lcc +lat_0={latitude} +lat_1={parallel} +lat_2={parallel}")
            }
            Self::Mollweide => "moll".to_owned(),
            Self::Robinson => "robin".to_owned(),
            Self::EqualEarth => "eqearth".to_owned(),
        };
        let definition = format!("+proj={parameters} +lon_0={longitude} +R={RADIUS}");
        Ok(Some(Projection::from_proj_string(&definition)?.named(self.to_string())))
    }
}

/// The latitude at which the cone of a Lambert map touches, given that of its centre.
pub(crate) fn standard_parallel(latitude: f64) -> f64 {
    let [least, most] = CONE_LATITUDES;
    latitude.abs().clamp(least, most).copysign(latitude)
}

impl FromStr for MapKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        if text.contains("proj=") {
            return Projection::from_proj_string(text).map(|_| Self::Proj(text.to_owned()));
        }
        let index = Self::NAMES.iter().position(|name| name.eq_ignore_ascii_case(text));
        index.map(|index| NAMED[index].clone()).ok_or_else(|| Error::Invalid {
            definition: format!("{text:?}"),
            cause: format!("choose from {}, or give a PROJ string", Self::NAMES.join(", ")),
        })
    }
}

impl fmt::Display for MapKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Proj(definition) => f.pad(definition),
            _ => f.pad(Self::NAMES[NAMED.iter().position(|kind| kind == self).unwrap_or(0)]),
        }
    }
}

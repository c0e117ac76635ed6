use std::fmt;
use std::sync::Arc;

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use crate::sphere::{self, Rotation, Vector};
use crate::{Compass, Error};

/// The step over which a compass is measured, as a fraction of the Earth's radius. About 6 m is
/// well above the rounding of an inverse projection, and well below any map's curvature.
const COMPASS_STEP: f64 = 1e-6;

/// A map between a grid's x and y and the longitude and latitude of the globe.
///
/// x and y are in metres, or in degrees where [`Projection::is_angular`] says so. A point that the
/// projection does not cover gives NaN.
///
/// ```
/// use flowtex_geo::Projection;
///
/// let europe = Projection::rotated_pole([-162.0, 39.25], 0.0);
/// let [longitude, latitude] = europe.inverse([0.0, 0.0]);
/// assert!((longitude - 18.0).abs() < 1e-9 && (latitude - 50.75).abs() < 1e-9);
/// ```
#[derive(Clone)]
pub struct Projection {
    name: String,
    kind: Kind,
    is_sky: bool,
}

#[derive(Clone)]
enum Kind {
    Geographic,
    RotatedPole(Rotation),
    Planar(Arc<Planar>),
}

struct Planar {
    plane: Proj,
    /// Longitude and latitude on the same ellipsoid, so that no datum is shifted.
    globe: Proj,
    definition: String,
}

impl Projection {
    /// Plain longitude and latitude.
    pub fn geographic() -> Self {
        Self { name: "longitude and latitude".to_owned(), kind: Kind::Geographic, is_sky: false }
    }

    /// Longitude and latitude on the sky. The sphere is seen from inside, so on a [`Map`](crate::Map)
    /// longitude grows to the left.
    pub fn sky() -> Self {
        Self { is_sky: true, ..Self::geographic() }
    }

    /// Longitude and latitude about a pole that has been moved to `pole`.
    ///
    /// `true_pole_longitude` is the rotated longitude of the true North Pole, which is usually 0.
    pub fn rotated_pole(pole: [f64; 2], true_pole_longitude: f64) -> Self {
        let rotation = Rotation::to_pole(pole, true_pole_longitude);
        Self { name: "rotated pole".to_owned(), kind: Kind::RotatedPole(rotation), is_sky: false }
    }

    /// The projection of a PROJ string, such as `+proj=lcc +lat_1=33 +lat_2=45 +lon_0=-97`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the string cannot be parsed, or its projection has no inverse.
    pub fn from_proj_string(definition: &str) -> Result<Self, Error> {
        let invalid = |cause: &dyn fmt::Display| Error::Invalid {
            definition: definition.to_owned(),
            cause: cause.to_string(),
        };
        let plane = Proj::from_proj_string(definition).map_err(|cause| invalid(&cause))?;
        if plane.is_latlong() {
            return Ok(Self::geographic());
        } else if !plane.has_inverse() {
            return Err(invalid(&"it has no inverse"));
        }
        let (major, minor) = plane.ellipse_parameters();
        let globe = Proj::from_proj_string(&format!("+proj=longlat +a={major} +b={minor}"))
            .map_err(|cause| invalid(&cause))?;
        let name = plane.projname().to_owned();
        let planar = Planar { plane, globe, definition: definition.trim().to_owned() };
        Ok(Self { name, kind: Kind::Planar(Arc::new(planar)), is_sky: false })
    }

    pub(crate) fn named(self, name: String) -> Self {
        Self { name, ..self }
    }

    /// The name of the kind of projection, for messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The PROJ string, unless x and y are angles.
    pub fn proj_string(&self) -> Option<&str> {
        match &self.kind {
            Kind::Planar(planar) => Some(&planar.definition),
            _ => None,
        }
    }

    /// The length of a unit of x and y in metres, unless they are angles.
    pub fn unit_metres(&self) -> Option<f64> {
        self.plane().map(Proj::to_meter)
    }

    /// The equatorial and the polar radius in metres, unless x and y are angles.
    pub fn semi_axes(&self) -> Option<[f64; 2]> {
        self.plane().map(|plane| plane.ellipse_parameters().into())
    }

    /// Whether the globe is the sky rather than the Earth.
    pub fn is_sky(&self) -> bool {
        self.is_sky
    }

    /// Whether x and y are the true longitude and latitude.
    pub fn is_geographic(&self) -> bool {
        matches!(self.kind, Kind::Geographic)
    }

    /// Whether x and y are a longitude and a latitude in degrees, true or rotated.
    pub fn is_angular(&self) -> bool {
        !matches!(self.kind, Kind::Planar(_))
    }

    /// The x and y of a longitude and latitude.
    pub fn forward(&self, place: [f64; 2]) -> [f64; 2] {
        match &self.kind {
            Kind::Geographic => place,
            Kind::RotatedPole(rotation) => {
                sphere::to_degrees(rotation.apply(sphere::to_vector(place)))
            }
            Kind::Planar(planar) => {
                transform(&planar.globe, &planar.plane, place.map(f64::to_radians))
            }
        }
    }

    /// The longitude and latitude of an x and y.
    pub fn inverse(&self, point: [f64; 2]) -> [f64; 2] {
        match &self.kind {
            Kind::Geographic => point,
            Kind::RotatedPole(_) => sphere::to_degrees(self.to_sphere(point)),
            Kind::Planar(planar) => {
                transform(&planar.plane, &planar.globe, point).map(f64::to_degrees)
            }
        }
    }

    /// Where east and north point at an x and y. This costs three inverse projections.
    ///
    /// The ellipsoid is taken as a sphere here, which turns a direction by at most 0.2°.
    pub fn compass(&self, point: [f64; 2]) -> Compass {
        Compass::of_map(|point| self.to_sphere(point), point, COMPASS_STEP * self.radius())
    }

    /// The radius of the globe, in the units of x and y.
    pub(crate) fn radius(&self) -> f64 {
        self.plane()
            .map_or(1_f64.to_degrees(), |plane| plane.ellipse_parameters().0 / plane.to_meter())
    }

    pub(crate) fn plane(&self) -> Option<&Proj> {
        match &self.kind {
            Kind::Planar(planar) => Some(&planar.plane),
            _ => None,
        }
    }

    /// The distance along x after which a cylindrical projection repeats.
    pub(crate) fn period(&self) -> Option<f64> {
        let Some(plane) = self.plane() else { return Some(360.0) };
        let is_cylindrical = ["merc", "webmerc", "eqc", "cea", "mill"].contains(&plane.projname());
        let x = |east: f64| self.forward([self.origin()[0] + east, 0.0])[0];
        is_cylindrical.then(|| 4.0 * (x(90.0) - x(0.0)).abs())
    }

    /// The longitude and latitude that the projection is laid out around.
    pub(crate) fn origin(&self) -> [f64; 2] {
        self.plane().map_or_else(
            || self.inverse([0.0; 2]),
            |plane| {
                let longitude = plane.longitude_of_origin() + plane.from_greenwich();
                [longitude, plane.latitude_of_origin()].map(f64::to_degrees)
            },
        )
    }

    fn to_sphere(&self, point: [f64; 2]) -> Vector {
        match &self.kind {
            Kind::RotatedPole(rotation) => rotation.undo(sphere::to_vector(point)),
            _ => sphere::to_vector(self.inverse(point)),
        }
    }
}

fn transform(from: &Proj, to: &Proj, [x, y]: [f64; 2]) -> [f64; 2] {
    transform_xy(from, to, x, y).map_or([f64::NAN; 2], Into::into)
}

impl fmt::Debug for Projection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Projection").field(&self.name).finish()
    }
}

//! The celestial projections of FITS, after Calabretta and Greisen, "Representations of celestial
//! coordinates in FITS".

use std::f64::consts::{PI, SQRT_2};

use crate::sphere::{self, Rotation, Vector};
use crate::{Compass, Error};

/// The step in degrees over which a compass is measured. It is the same for any size of pixel, so
/// that microarcseconds are not lost to rounding.
const COMPASS_STEP: f64 = 1e-5;

/// Where east and north point on a projected image of the sky.
///
/// Points are FITS's intermediate world coordinates: degrees from the reference point, with the
/// axis of longitude first.
///
/// ```
/// use flowtex_geo::SkyProjection;
///
/// // Ten degrees from the pole, north has turned by 45° ten degrees to the side.
/// let sky = SkyProjection::new("TAN", 80.0, None, None)?;
/// let [x, y] = sky.compass([10.1, 0.0]).to_grid([0.0, 1.0]);
/// assert!((y.atan2(x).to_degrees() - 135.0).abs() < 0.1);
/// # Ok::<(), flowtex_geo::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SkyProjection {
    /// From the plane, in radians, to the native sphere.
    deproject: fn(f64, f64) -> Vector,
    /// From the native sphere to one whose pole is the celestial pole.
    rotation: Rotation,
}

impl SkyProjection {
    /// The projection with these three letters of `CTYPE`, whose reference point has `latitude`.
    ///
    /// `lonpole` and `latpole` are the keywords of those names, where the header has them. The
    /// projections are TAN, SIN, ARC, ZEA and STG, and CAR, MER, CEA, SFL, AIT and MOL. TPV, ZPN
    /// and NCP are taken as TAN, ARC and SIN, without their distortions.
    ///
    /// # Errors
    ///
    /// [`Error::Unknown`] for any other code, and [`Error::Invalid`] if no sphere has these poles.
    pub fn new(
        code: &str,
        latitude: f64,
        lonpole: Option<f64>,
        latpole: Option<f64>,
    ) -> Result<Self, Error> {
        let (deproject, is_zenithal): (fn(f64, f64) -> Vector, _) = match code {
            "TAN" | "TPV" => (gnomonic, true),
            "SIN" | "NCP" => (|x, y| zenithal(x, y, f64::asin), true),
            "ARC" | "ZPN" => (|x, y| zenithal(x, y, |radius| radius), true),
            "ZEA" => (|x, y| zenithal(x, y, |radius| 2.0 * (radius / 2.0).asin()), true),
            "STG" => (|x, y| zenithal(x, y, |radius| 2.0 * (radius / 2.0).atan()), true),
            "CAR" => (native, false),
            "MER" => (|x, y| native(x, y.sinh().atan()), false),
            "CEA" => (|x, y| native(x, y.asin()), false),
            "SFL" => (|x, y| native(x / y.cos(), y), false),
            "AIT" => (hammer_aitoff, false),
            "MOL" => (mollweide, false),
            _ => return Err(Error::Unknown { name: code.to_owned() }),
        };
        let native_latitude = if is_zenithal { 90.0 } else { 0.0 };
        let lonpole = lonpole.unwrap_or(if latitude >= native_latitude { 0.0 } else { 180.0 });
        let pole_latitude = if is_zenithal {
            Some(latitude)
        } else {
            pole_latitude(latitude, lonpole, latpole.unwrap_or(90.0))
        };
        let pole_latitude = pole_latitude.ok_or_else(|| Error::Invalid {
            definition: format!("{code} at latitude {latitude} with LONPOLE {lonpole}"),
            cause: "no pole fits it".to_owned(),
        })?;
        // Directions do not depend on where celestial longitude starts.
        Ok(Self { deproject, rotation: Rotation::to_pole([lonpole, pole_latitude], 0.0) })
    }

    /// Where east and north point at these intermediate world coordinates.
    pub fn compass(&self, point: [f64; 2]) -> Compass {
        let to_sphere = |[x, y]: [f64; 2]| {
            self.rotation.apply((self.deproject)(x.to_radians(), y.to_radians()))
        };
        Compass::of_map(to_sphere, point, COMPASS_STEP)
    }
}

/// The native latitude of the celestial pole, where the reference point is on the native equator.
///
/// The paper's equation 8 has two roots, and `latpole` chooses between them.
fn pole_latitude(latitude: f64, lonpole: f64, latpole: f64) -> Option<f64> {
    let cos_lonpole = lonpole.to_radians().cos();
    if cos_lonpole.abs() < 1e-12 {
        return (latitude == 0.0).then_some(latpole);
    }
    let root = (latitude.to_radians().sin() / cos_lonpole).acos().to_degrees();
    (root <= 90.0 + 1e-9).then_some(root.copysign(latpole))
}

fn native(longitude: f64, latitude: f64) -> Vector {
    sphere::to_vector([longitude.to_degrees(), latitude.to_degrees()])
}

/// The commonest projection, which needs no trigonometry.
fn gnomonic(x: f64, y: f64) -> Vector {
    let scale = 1.0 / (1.0 + x * x + y * y).sqrt();
    [-y * scale, x * scale, scale]
}

/// `distance` gives the angle from the native pole for a radius in the plane.
fn zenithal(x: f64, y: f64, distance: fn(f64) -> f64) -> Vector {
    let radius = (x * x + y * y).sqrt();
    let (sin, cos) = distance(radius).sin_cos();
    let scale = if radius == 0.0 { 0.0 } else { sin / radius };
    [-y * scale, x * scale, cos]
}

fn hammer_aitoff(x: f64, y: f64) -> Vector {
    let z = (1.0 - x * x / 16.0 - y * y / 4.0).sqrt();
    native(2.0 * (z * x / 2.0).atan2(2.0 * z * z - 1.0), (y * z).asin())
}

fn mollweide(x: f64, y: f64) -> Vector {
    let auxiliary = (y / SQRT_2).asin();
    let longitude = PI * x / (2.0 * SQRT_2 * auxiliary.cos());
    native(longitude, ((2.0 * auxiliary + (2.0 * auxiliary).sin()) / PI).asin())
}

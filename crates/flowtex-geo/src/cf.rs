//! The grid mappings of the CF conventions, from their appendix F.

use crate::{Error, Projection};

/// The radius in metres where a mapping gives none. Directions hardly depend on it.
const MEAN_RADIUS: f64 = 6_371_000.0;

/// A PROJ parameter, and the CF attributes that may give it.
type Parameter = (&'static str, &'static [&'static str]);

const LONGITUDE: Parameter = (
    "lon_0",
    &[
        "longitude_of_projection_origin",
        "longitude_of_central_meridian",
        "straight_vertical_longitude_from_pole",
    ],
);
const LATITUDE: Parameter = ("lat_0", &["latitude_of_projection_origin"]);
const TRUE_SCALE: Parameter = ("lat_ts", &["standard_parallel"]);
const SCALE: Parameter =
    ("k_0", &["scale_factor_at_projection_origin", "scale_factor_at_central_meridian"]);
const FALSE_ORIGIN: [Parameter; 2] = [("x_0", &["false_easting"]), ("y_0", &["false_northing"])];

impl Projection {
    /// The projection of a CF grid mapping.
    ///
    /// `name` is its `grid_mapping_name`. `attribute` gives the numbers of any other attribute, or
    /// none if it is absent. These mappings are known: `latitude_longitude`,
    /// `rotated_latitude_longitude`, `polar_stereographic`, `stereographic`,
    /// `lambert_conformal_conic`, `albers_conical_equal_area`, `mercator`, `transverse_mercator`,
    /// `lambert_azimuthal_equal_area`, `azimuthal_equidistant`, `orthographic`,
    /// `lambert_cylindrical_equal_area` and `sinusoidal`.
    ///
    /// ```
    /// use flowtex_geo::Projection;
    ///
    /// let mercator = Projection::from_cf("mercator", |attribute| match attribute {
    ///     "longitude_of_projection_origin" => vec![10.0],
    ///     _ => Vec::new(),
    /// })?;
    /// assert!((mercator.inverse([0.0, 0.0])[0] - 10.0).abs() < 1e-9);
    /// # Ok::<(), flowtex_geo::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Unknown`] for any other name, [`Error::MissingParameter`] if the origin or the
    /// parallels are absent, and [`Error::Invalid`] if the numbers describe no projection.
    pub fn from_cf(name: &str, attribute: impl Fn(&str) -> Vec<f64>) -> Result<Self, Error> {
        let mapping = Mapping(&attribute);
        let (code, required, optional): (_, &[Parameter], &[Parameter]) = match name {
            "latitude_longitude" => return Ok(Self::geographic()),
            "rotated_latitude_longitude" => return mapping.rotated_pole(),
            "polar_stereographic" => ("stere", &[LONGITUDE], &[TRUE_SCALE, SCALE]),
            "stereographic" => ("stere", &[LONGITUDE, LATITUDE], &[SCALE]),
            "lambert_conformal_conic" => ("lcc", &[LONGITUDE, LATITUDE], &[]),
            "albers_conical_equal_area" => ("aea", &[LONGITUDE, LATITUDE], &[]),
            "mercator" => ("merc", &[LONGITUDE], &[TRUE_SCALE, SCALE]),
            "transverse_mercator" => ("tmerc", &[LONGITUDE], &[LATITUDE, SCALE]),
            "lambert_azimuthal_equal_area" => ("laea", &[LONGITUDE, LATITUDE], &[]),
            "azimuthal_equidistant" => ("aeqd", &[LONGITUDE, LATITUDE], &[]),
            "orthographic" => ("ortho", &[LONGITUDE, LATITUDE], &[]),
            "lambert_cylindrical_equal_area" => ("cea", &[LONGITUDE], &[TRUE_SCALE, SCALE]),
            "sinusoidal" => ("sinu", &[LONGITUDE], &[]),
            _ => return Err(Error::Unknown { name: name.to_owned() }),
        };
        let mut words = vec![format!("+proj={code}"), mapping.ellipsoid()];
        for &(key, names) in required {
            words.push(format!("+{key}={}", mapping.required(names)?));
        }
        for &(key, names) in optional.iter().chain(&FALSE_ORIGIN) {
            words.extend(mapping.number(names).map(|value| format!("+{key}={value}")));
        }
        if name == "polar_stereographic" {
            // Some writers give only the standard parallel, whose sign still tells the pole.
            let latitude =
                mapping.required(&["latitude_of_projection_origin", "standard_parallel"]);
            words.push(format!("+lat_0={}", 90_f64.copysign(latitude?)));
        } else if ["lcc", "aea"].contains(&code) {
            let first = mapping.required(&["standard_parallel"])?;
            let second = attribute("standard_parallel").get(1).copied().unwrap_or(first);
            words.push(format!("+lat_1={first} +lat_2={second}"));
        }
        Ok(Self::from_proj_string(&words.join(" "))?.named(name.replace('_', " ")))
    }
}

struct Mapping<'a>(&'a dyn Fn(&str) -> Vec<f64>);

impl Mapping<'_> {
    /// The first of these attributes that is present.
    fn number(&self, names: &[&str]) -> Option<f64> {
        names.iter().find_map(|name| self.0(name).first().copied())
    }

    fn required(&self, names: &[&'static str]) -> Result<f64, Error> {
        self.number(names).ok_or(Error::MissingParameter { name: names[0] })
    }

    fn rotated_pole(&self) -> Result<Projection, Error> {
        let longitude = self.required(&["grid_north_pole_longitude"])?;
        let latitude = self.required(&["grid_north_pole_latitude"])?;
        let true_pole_longitude = self.number(&["north_pole_grid_longitude"]).unwrap_or(0.0);
        Ok(Projection::rotated_pole([longitude, latitude], true_pole_longitude))
    }

    fn ellipsoid(&self) -> String {
        let major = self.number(&["semi_major_axis", "earth_radius"]).unwrap_or(MEAN_RADIUS);
        let inverse_flattening = self.number(&["inverse_flattening"]).filter(|&value| value > 0.0);
        let flattened = inverse_flattening.map(|value| major * (1.0 - 1.0 / value));
        let minor = self.number(&["semi_minor_axis"]).or(flattened).unwrap_or(major);
        format!("+a={major} +b={minor}")
    }
}

//! The names of the commoner parameters and kinds of level. Others are named by their numbers.

use super::layer::{Parameter, Surface};

/// A parameter as ecCodes and the CF conventions name it.
pub(super) struct Meaning {
    pub name: &'static str,
    pub standard_name: &'static str,
    pub units: &'static str,
    /// Its numbers in edition 2, in the WMO's table of edition 1 and in ECMWF's table 128; or 0.
    numbers: ([u8; 3], u8, u8),
}

const fn meaning(
    name: &'static str,
    standard_name: &'static str,
    units: &'static str,
    numbers: ([u8; 3], u8, u8),
) -> Meaning {
    Meaning { name, standard_name, units, numbers }
}

/// The components of vectors come first.
const COMPONENTS: usize = 10;
const MEANINGS: &[Meaning] = &[
    meaning("u", "eastward_wind", "m s-1", ([0, 2, 2], 33, 131)),
    meaning("v", "northward_wind", "m s-1", ([0, 2, 3], 34, 132)),
    meaning("ucurr", "eastward_sea_water_velocity", "m s-1", ([10, 1, 2], 49, 0)),
    meaning("vcurr", "northward_sea_water_velocity", "m s-1", ([10, 1, 3], 50, 0)),
    meaning("uice", "eastward_sea_ice_velocity", "m s-1", ([10, 2, 4], 95, 0)),
    meaning("vice", "northward_sea_ice_velocity", "m s-1", ([10, 2, 5], 96, 0)),
    meaning("ws", "wind_speed", "m s-1", ([0, 2, 1], 32, 10)),
    meaning("wdir", "wind_from_direction", "degree", ([0, 2, 0], 31, 0)),
    meaning("current_speed", "sea_water_speed", "m s-1", ([10, 1, 1], 48, 0)),
    meaning("current_direction", "sea_water_velocity_to_direction", "degree", ([10, 1, 0], 47, 0)),
    meaning("t", "air_temperature", "K", ([0, 0, 0], 11, 130)),
    meaning("pt", "air_potential_temperature", "K", ([0, 0, 2], 13, 3)),
    meaning("dpt", "dew_point_temperature", "K", ([0, 0, 6], 17, 0)),
    meaning("q", "specific_humidity", "kg kg-1", ([0, 1, 0], 51, 133)),
    meaning("r", "relative_humidity", "%", ([0, 1, 1], 52, 157)),
    meaning("pwat", "atmosphere_mass_content_of_water_vapor", "kg m-2", ([0, 1, 3], 54, 137)),
    meaning("prate", "precipitation_flux", "kg m-2 s-1", ([0, 1, 7], 59, 0)),
    meaning("tp", "precipitation_amount", "kg m-2", ([0, 1, 8], 61, 0)),
    meaning("omega", "lagrangian_tendency_of_air_pressure", "Pa s-1", ([0, 2, 8], 39, 135)),
    meaning("wz", "upward_air_velocity", "m s-1", ([0, 2, 9], 40, 0)),
    meaning("absv", "atmosphere_upward_absolute_vorticity", "s-1", ([0, 2, 10], 41, 0)),
    meaning("vo", "atmosphere_upward_relative_vorticity", "s-1", ([0, 2, 12], 43, 138)),
    meaning("d", "divergence_of_air", "s-1", ([0, 2, 13], 44, 155)),
    meaning("gust", "wind_speed_of_gust", "m s-1", ([0, 2, 22], 0, 49)),
    meaning("pres", "air_pressure", "Pa", ([0, 3, 0], 1, 54)),
    meaning("prmsl", "air_pressure_at_mean_sea_level", "Pa", ([0, 3, 1], 2, 151)),
    meaning("z", "geopotential", "m2 s-2", ([0, 3, 4], 6, 129)),
    meaning("gh", "geopotential_height", "m", ([0, 3, 5], 7, 156)),
    meaning("tcc", "cloud_area_fraction", "%", ([0, 6, 1], 71, 0)),
    meaning(
        "cape",
        "atmosphere_convective_available_potential_energy",
        "J kg-1",
        ([0, 7, 6], 0, 59),
    ),
    meaning("lsm", "land_area_fraction", "1", ([2, 0, 0], 81, 172)),
    meaning("swh", "sea_surface_wave_significant_height", "m", ([10, 0, 3], 100, 0)),
    meaning("ci", "sea_ice_area_fraction", "1", ([10, 2, 0], 91, 31)),
    meaning("sst", "sea_surface_temperature", "K", ([10, 3, 0], 80, 34)),
];

/// The last number of a table of edition 1 that all centres share.
const LAST_SHARED: u8 = 127;

pub(super) const ISOBARIC: Surface = Surface { code: 100, is_layer: false };
pub(super) const ABOVE_GROUND: Surface = Surface { code: 103, is_layer: false };

impl Parameter {
    /// The usual parameter and its height in metres, for those of ECMWF that include a height.
    pub(super) fn with_height(self) -> Option<(Self, f64)> {
        let (number, height) = match self {
            Self::First(128, 165) => (131, 10.0),
            Self::First(128, 166) => (132, 10.0),
            Self::First(128, 167) => (130, 2.0),
            Self::First(228, 246) => (131, 100.0),
            Self::First(228, 247) => (132, 100.0),
            Self::First(228, 239) => (131, 200.0),
            Self::First(228, 240) => (132, 200.0),
            _ => return None,
        };
        Some((Self::First(128, number), height))
    }

    fn row(self) -> Option<usize> {
        let plain = self.with_height().map_or(self, |(plain, _)| plain);
        MEANINGS.iter().position(|&Meaning { numbers: (second, wmo, ecmwf), .. }| match plain {
            Self::Second(discipline, category, number) => second == [discipline, category, number],
            Self::First(_, 0) => false,
            // The JMA's table 200 extends the WMO's.
            Self::First(..=LAST_SHARED | 200, number) => number == wmo,
            Self::First(table, number) => table == 128 && number == ecmwf,
        })
    }

    pub(super) fn meaning(self) -> Option<&'static Meaning> {
        self.row().map(|row| &MEANINGS[row])
    }

    pub(super) fn is_component(self) -> bool {
        self.row().is_some_and(|row| row < COMPONENTS)
    }

    pub(super) fn name(self) -> String {
        match (self.meaning(), self) {
            (Some(meaning), _) => meaning.name.to_owned(),
            (None, Self::First(table, number)) => format!("p{number}.{table}"),
            (None, Self::Second(discipline, category, number)) => {
                format!("p{discipline}.{category}.{number}")
            }
        }
    }
}

impl Surface {
    /// The name of this kind of level, and the units of its value if it has one.
    pub(super) fn describe(self) -> (String, Option<&'static str>) {
        let (name, units) = match self.code {
            1 => ("surface", None),
            2 => ("cloud_base", None),
            3 => ("cloud_top", None),
            4 => ("freezing", None),
            6 => ("fastest", None),
            7 => ("tropopause", None),
            8 => ("top", None),
            10 | 200 | 1200 => ("column", None),
            100 => ("isobaric", Some("hPa")),
            101 => ("sea_level", None),
            102 => ("altitude", Some("m")),
            103 => ("height", Some("m")),
            104 => ("terrain_following", Some("1")),
            105 => ("hybrid", Some("1")),
            106 => ("soil", Some("m")),
            107 => ("isentropic", Some("K")),
            108 => ("above_ground", Some("hPa")),
            109 => ("pv", Some("PVU")),
            150 => ("model", Some("1")),
            160 => ("depth", Some("m")),
            220 => ("boundary_layer", None),
            code => return (format!("kind{}", code % 1000), Some("1")),
        };
        (if self.is_layer { format!("{name}_layer") } else { name.to_owned() }, units)
    }
}

//! A wind on a polar stereographic grid, whose formulas are written out here.

use flowtex_field::VectorField;
use flowtex_geo::{Map, MapKind};
use flowtex_io::File;

use super::*;

const RADIUS: f64 = 6_371_000.0;
const STEP: f64 = 40_000.0;
const CELLS: [usize; 2] = [14, 11];

/// East and north at a longitude and latitude.
fn wind([longitude, latitude]: [f64; 2]) -> [f64; 2] {
    [8.0 + 3.0 * (3.0 * longitude.to_radians()).sin(), 6.0 * (5.0 * latitude.to_radians()).cos()]
}

fn place([x, y]: [f64; 2]) -> [f64; 2] {
    [x.atan2(-y).to_degrees(), 90.0 - 2.0 * (x.hypot(y) / (2.0 * RADIUS)).atan().to_degrees()]
}

fn along_grid(point: [f64; 2]) -> [f64; 2] {
    let ([east, north], (sin, cos)) = (wind(place(point)), place(point)[0].to_radians().sin_cos());
    [east * cos - north * sin, east * sin + north * cos]
}

/// How a file says what its components are.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Convention {
    CfEastward,
    CfGrid,
    GribEastward,
    GribGrid,
    Wrf,
    NemoLongName,
    RomsAngle,
    MitgcmCosine,
    Bearing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Staggering {
    None,
    /// Faces all round the cells, as in WRF.
    Outer,
    /// Faces between the cells, as in ROMS.
    Inner,
    /// As many faces as centres, as in a part that is cut out of ROMS.
    Cut,
    /// One file for each component, with its own coordinates, as in NEMO.
    OwnCoordinates,
}

/// Which coordinates the file has.
#[derive(Clone, Copy, Debug)]
struct Places {
    has_axes: bool,
    has_mapping: bool,
    has_longitudes: bool,
    in_kilometres: bool,
    in_radians: bool,
}

#[derive(Clone, Copy, Debug)]
struct Writer {
    convention: Convention,
    staggering: Staggering,
    places: Places,
    storage: Storage,
    corner: [f64; 2],
}

fn writer() -> impl Strategy<Value = Writer> {
    use Convention::*;
    let conventions = vec![
        CfEastward,
        CfGrid,
        GribEastward,
        GribGrid,
        Wrf,
        NemoLongName,
        RomsAngle,
        MitgcmCosine,
        Bearing,
    ];
    let staggerings = vec![
        Staggering::None,
        Staggering::None,
        Staggering::Outer,
        Staggering::Inner,
        Staggering::Cut,
        Staggering::OwnCoordinates,
    ];
    let choices = (prop::sample::select(conventions), prop::sample::select(staggerings));
    (choices, any::<[bool; 5]>(), storage(), 0.0..360_f64).prop_map(
        |((convention, staggering), flags, mut storage, longitude)| {
            let [has_axes, has_mapping, has_longitudes, in_kilometres, in_radians] = flags;
            let is_eastward = matches!(convention, CfEastward | GribEastward | Bearing);
            let has_angle = matches!(convention, RomsAngle | MitgcmCosine);
            let staggering = if is_eastward { Staggering::None } else { staggering };
            let has_axes = has_axes && !has_angle && staggering != Staggering::OwnCoordinates;
            let has_mapping = has_mapping && has_axes;
            // With no axes and no angle, nothing tells that x runs against its index.
            storage.falls[0] &= has_axes || has_angle || is_eastward;
            // The names of the faces tell their offset only in the order that the model writes.
            storage.falls = storage.falls.map(|falls| falls && staggering != Staggering::Cut);
            let places = Places {
                has_axes,
                has_mapping,
                has_longitudes: has_longitudes || !has_mapping,
                in_kilometres,
                in_radians,
            };
            let (sin, cos) = longitude.to_radians().sin_cos();
            Writer { convention, staggering, places, storage, corner: [3e6 * sin, -3e6 * cos] }
        },
    )
}

impl Writer {
    fn line(&self, axis: usize, name: &'static str, first: f64, len: usize) -> Line<'static> {
        (name, (0..len).map(|index| self.corner[axis] + (first + index as f64) * STEP).collect())
    }

    /// The lines that a component lies on.
    fn lines(&self, component: Option<usize>) -> [Line<'static>; 2] {
        [0, 1].map(|axis| {
            let (name, staggered, len) =
                (["x", "y"][axis], ["x_stag", "y_stag"][axis], CELLS[axis]);
            match self.staggering {
                Staggering::Outer if component == Some(axis) => {
                    self.line(axis, staggered, -0.5, len + 1)
                }
                Staggering::Inner if component == Some(axis) => {
                    self.line(axis, staggered, 0.5, len - 1)
                }
                Staggering::Cut if component == Some(axis) => {
                    self.line(axis, ["xi_u", "eta_v"][axis], 0.5, len)
                }
                Staggering::OwnCoordinates if component == Some(axis) => {
                    self.line(axis, name, 0.5, len)
                }
                _ => self.line(axis, name, 0.0, len),
            }
        })
    }

    fn unit(&self) -> f64 {
        if self.places.in_kilometres { 1e3 } else { 1.0 }
    }

    fn coordinates(&self, component: Option<usize>) -> Vec<Variable> {
        let (lines, storage) = (self.lines(component), self.storage);
        let mut variables = Vec::new();
        for (axis, line) in lines.iter().enumerate() {
            if self.places.has_axes {
                let units = if self.places.in_kilometres { "km" } else { "m" };
                let attributes =
                    format!("standard_name=projection_{}_coordinate; units={units}", line.0);
                variables.push(variable(
                    line.0,
                    &[line.0],
                    Array::from(storage.ordered(axis, line)) / self.unit(),
                    &attributes,
                ));
            }
            if self.places.has_longitudes {
                let (unit, units) = if self.places.in_radians {
                    (1_f64.to_radians(), "radian")
                } else {
                    (1.0, "degrees")
                };
                let attributes =
                    format!("standard_name={}; units={units}", ["longitude", "latitude"][axis]);
                variables.push(storage.plane(
                    ["lon", "lat"][axis],
                    lines.each_ref(),
                    &attributes,
                    |point| place(point)[axis] * unit,
                ));
            }
        }
        if self.places.has_mapping {
            let attributes = "grid_mapping_name=polar_stereographic; latitude_of_projection_origin=90; \
                              straight_vertical_longitude_from_pole=0; earth_radius=6371000";
            variables.push(variable("crs", &[], ndarray::arr0(0.0), attributes));
        }
        variables
    }

    fn angles(&self) -> Vec<Variable> {
        let stored = |name, attributes, value: fn(f64) -> f64| {
            self.storage.plane(name, self.lines(None).each_ref(), attributes, |point| {
                value(-place(point)[0].to_radians())
            })
        };
        match self.convention {
            Convention::RomsAngle => vec![stored("angle", "units=radians", |angle| angle)],
            Convention::MitgcmCosine => {
                vec![stored("CS", "", f64::cos), stored("SN", "", f64::sin)]
            }
            _ => Vec::new(),
        }
    }

    fn component(&self, index: usize) -> Variable {
        let (letter, towards) = (["x", "y"][index], ["eastward", "northward"][index]);
        let lines = self.lines(Some(index));
        let mapping = if self.places.has_mapping { "grid_mapping=crs" } else { "" };
        let (attributes, is_eastward) = match self.convention {
            Convention::CfEastward => (format!("standard_name={towards}_wind"), true),
            Convention::CfGrid => (format!("standard_name={letter}_wind"), false),
            Convention::GribEastward => ("GRIB_uvRelativeToGrid=0".to_owned(), true),
            Convention::GribGrid => {
                (format!("standard_name={towards}_wind; GRIB_uvRelativeToGrid=1"), false)
            }
            Convention::NemoLongName => (format!("long_name=sea_water_{letter}_velocity"), false),
            Convention::Wrf | Convention::RomsAngle | Convention::MitgcmCosine => {
                (String::new(), false)
            }
            Convention::Bearing => {
                let (name, units) =
                    [("wind_speed", "m/s"), ("wind_from_direction", "degree")][index];
                let attributes = format!("standard_name={name}; units={units}; {mapping}");
                return self.storage.plane(
                    ["ff", "dd"][index],
                    lines.each_ref(),
                    &attributes,
                    |point| {
                        let [east, north] = wind(place(point));
                        [east.hypot(north), (-east).atan2(-north).to_degrees()][index]
                    },
                );
            }
        };
        let value = |point| if is_eastward { wind(place(point)) } else { along_grid(point) }[index];
        self.storage.component(
            (index, ["u", "v"][index]),
            lines.each_ref(),
            &format!("{attributes}; {mapping}"),
            value,
        )
    }

    fn dataset(&self) -> Dataset {
        let files = match self.staggering {
            Staggering::OwnCoordinates => {
                let own =
                    |index| [self.coordinates(Some(index)), vec![self.component(index)]].concat();
                vec![own(0), own(1), self.angles()]
            }
            _ => vec![
                [self.coordinates(None), self.angles(), vec![self.component(0), self.component(1)]]
                    .concat(),
            ],
        };
        let file = |variables| match self.convention {
            Convention::Wrf => File::new("test", variables).with_attribute("MAP_PROJ", 2.0),
            _ => File::new("test", variables),
        };
        Dataset::from_files(files.into_iter().map(file)).unwrap()
    }
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(600))]

    #[test]
    fn a_wind_is_the_same_however_it_is_written(writer in writer(), across in 0.2..0.8_f64, up in 0.2..0.8_f64) {
        let reading = writer.dataset().read(&Selection::new().strict(true)).unwrap();
        let point = [0, 1].map(|axis| writer.corner[axis] + [across, up][axis] * STEP * (CELLS[axis] - 1) as f64);
        let field = reading.field();
        if field.domain().is_geographic() {
            check(field.at(place(point)), wind(place(point)))?;
        } else {
            let in_units = point.map(|c| c / writer.unit());
            check(field.at(in_units), along_grid(point))?;
            prop_assert_eq!(reading.projection().is_some(), writer.places.has_mapping);
            if let Some(projection) = reading.projection() {
                prop_assert!((projection.inverse(in_units)[1] - place(point)[1]).abs() < 1e-6);
            }
        }
    }
}

proptest! {
    // Framing a map takes far longer than reading its field.
    #![proptest_config(flowtex_testkit::properties(48))]

    #[test]
    fn a_wind_points_the_same_way_in_every_projection(writer in writer(), name in prop::sample::select(MapKind::NAMES)) {
        let reading = writer.dataset().read(&Selection::new()).unwrap();
        let Some(source) = reading.projection() else { return Ok(()) };
        let here = place([0, 1].map(|axis| writer.corner[axis] + 0.4 * STEP * CELLS[axis] as f64));
        let map = Map::new(source, &reading.field().domain(), &name.parse().unwrap(), None).unwrap();
        let [east, north] = wind(here);
        let ahead = [here[0] + 1e-6 * east / here[1].to_radians().cos(), here[1] + 1e-6 * north];
        let [from, to] = [here, ahead].map(|place| map.to_point(place));
        // A field on longitude and latitude keeps its eastward and northward components.
        let step = [(to[0] - from[0]) * map.domain().v_scale(from[1]), to[1] - from[1]];
        let expected = step.map(|part| part * east.hypot(north) / step[0].hypot(step[1]));
        check(map.project(reading.field()).at(from), expected)?;
    }
}

//! What the names of variables usually mean, whichever program wrote them.

use super::catalog::Catalog;
use super::convention::{Convention, Fact, Subject};
use crate::dataset::{File, Variable};
use crate::selection::ComponentFrame;
use crate::units;
use crate::vocabulary::{self, Role};

pub(super) struct Names;

/// What stands in a name for the first, second and third component. Earlier rows are tried first.
const MARKS: [[&str; 3]; 14] = [
    ["u", "v", "w"],
    ["x", "y", "z"],
    ["eastward", "northward", "upward"],
    ["east", "north", "up"],
    ["zonal", "meridional", "vertical"],
    ["uu", "vv", "ww"],
    ["[i]", "[j]", "[k]"],
    ["x1", "x2", "x3"],
    [":0", ":1", ":2"],
    ["_0", "_1", "_2"],
    ["r", "phi", "z"],
    ["r", "theta", "z"],
    ["radial", "tangential", "axial"],
    ["radial", "azimuthal", "axial"],
];

/// Fluent's axisymmetric cases have x along the axis and y along the radius.
const AXISYMMETRIC: [&str; 3] = ["axial", "radial", "swirl"];

/// The first components that are most often the flow itself.
const USUAL: [&str; 26] = [
    "u",
    "v",
    "uu",
    "ux",
    "vx",
    "ua",
    "uo",
    "uas",
    "uwnd",
    "uwind",
    "ugrd",
    "uvel",
    "urot",
    "usur",
    "ucur",
    "wateru",
    "svu",
    "vel",
    "velx",
    "velocity",
    "velocityi",
    "velocityx",
    "xvelocity",
    "ucomponent",
    "vectors",
    "flow",
];

impl Convention for Names {
    /// Beside z, and with no x, a radius is the x of an axisymmetric plane.
    fn role(&self, file: &File, variable: &Variable) -> Option<Role> {
        if vocabulary::polar(&variable.key()) != Some(Role::X) {
            return None;
        }
        let keys = || file.variables.iter().map(Variable::key);
        let has = |role| keys().any(|key| vocabulary::cartesian(&key) == Some(role));
        let has_angle = keys().any(|key| vocabulary::polar(&key) == Some(Role::Y));
        (has(Role::Z) && !has(Role::X) && !has_angle).then_some(Role::X)
    }

    fn rank(&self, subject: Subject<'_, '_>) -> Option<usize> {
        let variable = subject.first;
        let key: String = variable.key().chars().filter(|c| c.is_alphanumeric()).collect();
        let stem = key.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'm');
        let standard_name = variable.text("standard_name");
        let is_usual = USUAL.contains(&stem)
            || standard_name.ends_with("_wind")
            || standard_name.contains("velocity")
            || !variable.text("is_active").is_empty();
        let is_speed = units::ratio(variable.units(), "m/s").is_some();
        [key == "u" || key == "velocity", is_usual, is_speed, true].iter().position(|&holds| holds)
    }

    fn frame(&self, subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        let Subject { first, second, .. } = subject;
        let key = first.key();
        let words = format!("{key} {} {}", first.text("long_name"), first.text("description"));
        let has = |word: &&str| words.to_lowercase().contains(word);
        let frame = match second.map(Variable::key) {
            None if ["wind", "wdir"].iter().any(has) || key == "wd" => {
                let reason = "the direction of a wind is usually given so";
                return Some(Fact::assumed(ComponentFrame::CompassFrom, reason));
            }
            None => return None,
            Some(_) if ["grid-x", "grid relative", "grid-relative"].iter().any(has) => {
                ComponentFrame::Grid
            }
            Some(_) if ["east", "zonal"].iter().any(has) || key.ends_with("rot") => {
                ComponentFrame::EastNorth
            }
            Some(second) if is_azimuthal(&second) && !is_azimuthal(&key) => ComponentFrame::Polar,
            Some(_) => return None,
        };
        Some(Fact::inferred(frame, format!("of how {} is named", first.name)))
    }
}

fn is_azimuthal(key: &str) -> bool {
    ["phi", "theta", "tangential", "azimuthal"].iter().any(|word| key.contains(word))
}

/// Whether a variable describes a field or its grid, so that it is never drawn unless it is named.
pub(crate) fn is_ancillary(variable: &Variable) -> bool {
    const PARTS: [&str; 14] = [
        "mask",
        "normal",
        "tcoord",
        "mapfac",
        "flag",
        "quality",
        "deviation",
        "stdev",
        "stddev",
        "error",
        "uncert",
        "variance",
        "bounds",
        "bnds",
    ];
    const WORDS: [&str; 11] =
        ["qc", "std", "sd", "err", "rms", "rmse", "var", "sigma", "count", "range", "nobs"];
    let key = variable.key();
    // A word may be joined to the letter of its component, as in `ustd` or `rmsx`.
    let is_word = |word: &str| {
        let marks = ['u', 'v', 'w', 'x', 'y', 'z'];
        let stems = [Some(word), word.strip_prefix(marks), word.strip_suffix(marks)];
        stems.into_iter().flatten().any(|stem| WORDS.contains(&stem))
    };
    PARTS.iter().any(|part| key.contains(part))
        || key.split(|c: char| !c.is_alphabetic()).any(is_word)
        // CF puts a modifier, such as `standard_error`, after the name.
        || variable.text("standard_name").contains(' ')
        || variable.text("standard_name").split('_').any(|word| word == "cell")
        || variable.text("long_name").contains("coordinate")
        || variable.text("description").to_lowercase().contains("map factor")
        || variable.attribute("flag_meanings").is_some()
}

/// Each way to write `name` with one `from` changed to `to`.
pub(crate) fn swaps<'n>(name: &'n str, from: &'n str, to: &'n str) -> impl Iterator<Item = String> {
    let swap = move |(at, _)| format!("{}{to}{}", &name[..at], &name[at + from.len()..]);
    name.match_indices(from).map(swap)
}

/// The component `to` of the vector whose component `from` is `variable`, counted from 0.
pub(crate) fn partner<'d>(
    catalog: &Catalog<'d>,
    variable: &Variable,
    [from, to]: [usize; 2],
) -> Option<&'d Variable> {
    let has_radius = ["r", "radius"].iter().any(|key| !catalog.with_key(key).is_empty());
    let key = variable.key();
    // A lone `r` is a coordinate. Where there is one, the radial component comes first.
    let marks = MARKS.iter().filter(|marks| marks[0] != "r" || key != "r");
    let marks = marks.chain((!has_radius).then_some(&AXISYMMETRIC));
    let fitting = |others: &[&'d Variable]| {
        let fits = |other: &&Variable| {
            other.group() == variable.group() && other.dimensions.len() == variable.dimensions.len()
        };
        others.iter().copied().filter(fits).min_by_key(|other| other.file != variable.file)
    };
    let successors = |name: &str| -> Vec<String> {
        let swapped = marks.clone().flat_map(|marks| swaps(name, marks[from], marks[to]));
        swapped.collect()
    };
    let by_key = successors(&key).iter().find_map(|key| fitting(catalog.with_key(key)));
    // Two marks may change at once, as from `u_eastward` to `v_northward`.
    let by_two_marks = || {
        let mut keys = successors(&key).into_iter().flat_map(|key| successors(&key));
        keys.find_map(|key| fitting(catalog.with_key(&key)).filter(|_| key.contains("north")))
    };
    let by_standard_name = || {
        let names = successors(variable.text("standard_name"));
        names.iter().find_map(|name| fitting(catalog.with_standard_name(name)))
    };
    by_key.or_else(by_standard_name).or_else(|| key.contains("east").then(by_two_marks)?)
}

/// The speed that goes with a direction.
pub(crate) fn speed_of<'d>(catalog: &Catalog<'d>, direction: &Variable) -> Option<&'d Variable> {
    const BY_KEY: [[&str; 2]; 4] =
        [["direction", "speed"], ["dir", "spd"], ["dir", "speed"], ["wd", "ws"]];
    const BY_STANDARD_NAME: [[&str; 2]; 5] = [
        ["from_direction", "speed"],
        ["to_direction", "speed"],
        ["velocity_from_direction", "speed"],
        ["velocity_to_direction", "speed"],
        ["direction_of_sea_water_velocity", "sea_water_speed"],
    ];
    let (key, standard_name) = (direction.key(), direction.text("standard_name"));
    let by_key = BY_KEY.iter().flat_map(|[from, to]| swaps(&key, from, to));
    let by_standard_name =
        BY_STANDARD_NAME.iter().flat_map(|[from, to]| swaps(standard_name, from, to));
    let mut found = by_key
        .flat_map(|key| catalog.with_key(&key))
        .chain(by_standard_name.flat_map(|name| catalog.with_standard_name(&name)));
    found.find(|speed| speed.shape() == direction.shape()).copied()
}

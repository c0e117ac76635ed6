//! The names that coordinates usually have.
//!
//! The table reader needs these to tell a header from a title, and the conventions build on them.

/// What a coordinate or a dimension measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    X,
    Y,
    Z,
    Time,
}

pub(crate) const SPACE: [Role; 3] = [Role::X, Role::Y, Role::Z];

/// Whether a name is that of a coordinate of any kind.
pub(crate) fn is_coordinate(name: &str) -> bool {
    let key = name.to_lowercase();
    cartesian(&key).or(geographic(&key, false)).or(polar(&key)).is_some()
}

/// The role of a lower-case name such as `x`, `points:1`, `z-coordinate` or `time`.
pub(crate) fn cartesian(key: &str) -> Option<Role> {
    const FILLERS: [&str; 14] = [
        "coordinates",
        "coordinate",
        "coords",
        "coord",
        "position",
        "pos",
        "grid",
        "points",
        "centroid",
        "cell",
        "node",
        "face",
        "rho",
        "axis",
    ];
    let key: String = key.chars().filter(|c| c.is_alphanumeric()).collect();
    let bare = FILLERS.iter().find_map(|word| key.strip_prefix(word).or(key.strip_suffix(word)));
    match (bare, bare.unwrap_or(&key)) {
        (Some("0"), _) | (_, "x" | "xc" | "xs" | "rlon" | "easting") => Some(Role::X),
        (Some("1"), _) | (_, "y" | "yc" | "ys" | "rlat" | "northing") => Some(Role::Y),
        (Some("2"), _) | (_, "z" | "zc" | "zs") => Some(Role::Z),
        (_, "time" | "times") => Some(Role::Time),
        _ => None,
    }
}

/// X for a name such as `lon`, `XLONG_M`, `nav_lon_u` or `lonCell`, and Y for a latitude.
///
/// Only the first two words of the name count, unless its units are known to be an angle.
pub(crate) fn geographic(key: &str, is_angle: bool) -> Option<Role> {
    const PREFIXES: [&str; 9] = ["", "x", "c", "t", "u", "v", "e", "geo", "grid"];
    const SUFFIXES: [&str; 8] = ["", "itude", "itudes", "c", "s", "cell", "edge", "vertex"];
    let is_word = |word: &str, stem: &str| {
        word.split_once(stem)
            .is_some_and(|(before, after)| PREFIXES.contains(&before) && SUFFIXES.contains(&after))
    };
    let role = |word: &str| match word {
        "long" | "xlong" | "tlong" | "ulong" if !key.starts_with("long_") => Some(Role::X),
        "longitude" | "longitudes" | "glamt" | "glamu" | "glamv" => Some(Role::X),
        "gphit" | "gphiu" | "gphiv" => Some(Role::Y),
        _ if is_word(word, "lon") => Some(Role::X),
        _ => is_word(word, "lat").then_some(Role::Y),
    };
    let is_short = |word: &&str| is_angle || word.len() <= 4;
    let mut words = key.split(|c: char| !c.is_alphabetic());
    let first = words.next()?;
    let mut later = words.take(if is_angle { usize::MAX } else { 1 });
    role(first).or_else(|| Some(first).filter(is_short).and_then(|_| later.find_map(role)))
}

/// X for a radius and Y for an angle.
pub(crate) fn polar(key: &str) -> Option<Role> {
    match key {
        "r" | "radius" => Some(Role::X),
        "theta" | "phi" | "azimuth" => Some(Role::Y),
        _ => None,
    }
}

/// The role that the name of a dimension suggests, such as `xi_rho`, `south_north` or `nVertLevels`.
pub(crate) fn dimension(name: &str) -> Option<Role> {
    const VERTICAL: [&str; 6] = ["lev", "depth", "height", "isobaric", "layer", "nvertlevel"];
    name.to_lowercase().split('_').find_map(|word| match word {
        "x" | "nx" | "xi" | "lon" | "nlon" | "longitude" | "west" => Some(Role::X),
        "y" | "ny" | "eta" | "lat" | "nlat" | "latitude" | "south" => Some(Role::Y),
        "z" | "nz" | "s" | "plev" | "pressure" | "siglay" | "sigma" | "bottom" | "altitude" => {
            Some(Role::Z)
        }
        _ if VERTICAL.iter().any(|start| word.starts_with(start)) => Some(Role::Z),
        _ => (word == "t" || word == "frame" || word.starts_with("time")).then_some(Role::Time),
    })
}

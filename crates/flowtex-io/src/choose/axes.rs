//! Tells coordinates from data, and which way each one runs.

use super::context::Context;
use crate::Variable;
use crate::dataset::Dimension;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    X,
    Y,
    Z,
    Time,
}

pub(super) const SPACE: [Role; 3] = [Role::X, Role::Y, Role::Z];

/// X for a longitude and Y for a latitude.
pub(super) fn geographic_role(variable: &Variable) -> Option<Role> {
    let (units, key) = (variable.units().to_lowercase().replace([' ', '_'], ""), variable.key());
    let towards = units
        .strip_prefix("degrees")
        .or(units.strip_prefix("degree"))
        .or(units.strip_prefix("deg"));
    let named = |short: &str, others: &[&str]| {
        let rest =
            key.strip_prefix(short).is_some_and(|rest| !rest.starts_with(char::is_alphabetic));
        (rest
            || others.iter().any(|other| key.ends_with(other) && key.len() <= other.len() + 4)
                && key != format!("r{short}"))
            && (units.is_empty() || towards.is_some() || units == "°")
    };
    match (towards, variable.text("standard_name")) {
        (Some("east" | "e"), _) | (_, "longitude") => Some(Role::X),
        (Some("north" | "n"), _) | (_, "latitude") => Some(Role::Y),
        _ if named("lon", &["longitude", "_lon", "xlong", "lonc", "lons"]) || key == "long" => {
            Some(Role::X)
        }
        _ if named("lat", &["latitude", "_lat", "xlat", "latc", "lats"]) => Some(Role::Y),
        _ => None,
    }
}

/// X for a radius and Y for an angle.
pub(super) fn polar_role(variable: &Variable) -> Option<Role> {
    match variable.key().as_str() {
        "r" | "radius" => Some(Role::X),
        "theta" | "phi" | "azimuth" => Some(Role::Y),
        _ => None,
    }
}

pub(super) fn role(variable: &Variable) -> Option<Role> {
    let by_attribute = match (variable.text("axis"), variable.text("standard_name")) {
        ("none", _) => return None,
        ("X" | "x", _) | (_, "projection_x_coordinate" | "grid_longitude") => Some(Role::X),
        ("Y" | "y", _) | (_, "projection_y_coordinate" | "grid_latitude") => Some(Role::Y),
        ("Z" | "z", _) => Some(Role::Z),
        ("T" | "t", _) | (_, "time") => Some(Role::Time),
        _ => variable.units().contains(" since ").then_some(Role::Time),
    };
    let key: String = variable.key().chars().filter(|c| c.is_alphanumeric()).collect();
    let bare =
        ["coordinates", "coordinate", "coords", "coord", "position", "pos", "grid", "points"]
            .iter()
            .find_map(|word| key.strip_prefix(word).or(key.strip_suffix(word)))
            .unwrap_or(&key);
    by_attribute.or_else(|| geographic_role(variable)).or(match bare {
        "x" | "xc" | "xs" | "0" | "rlon" | "easting" if bare != "0" || key != bare => Some(Role::X),
        "y" | "yc" | "ys" | "1" | "rlat" | "northing" if bare != "1" || key != bare => {
            Some(Role::Y)
        }
        "z" | "zc" | "zs" | "2" if bare != "2" || key != bare => Some(Role::Z),
        "time" | "times" => Some(Role::Time),
        _ => None,
    })
}

/// Whether a variable says where or when others are.
pub(crate) fn is_coordinate(variable: &Variable) -> bool {
    role(variable).or(polar_role(variable)).is_some()
}

/// Whether a variable could be drawn, rather than saying where or when others are.
pub(super) fn is_data(variable: &Variable) -> bool {
    let is_own_axis =
        matches!(&*variable.dimensions, [only] if only.name.to_lowercase() == variable.key());
    // A `z` with many dimensions is geopotential or height as often as it is a coordinate.
    let is_height = role(variable) == Some(Role::Z) && variable.dimensions.len() > 1;
    !variable.dimensions.is_empty() && !is_own_axis && (role(variable).is_none() || is_height)
}

/// The variable that gives the coordinates along a named dimension of `owner`.
pub(super) fn coordinate<'d>(
    context: &Context<'d>,
    owner: &Variable,
    dimension: &Dimension,
) -> Option<&'d Variable> {
    let along = |variable: &&Variable| {
        dimension.is_named
            && variable.file == owner.file
            && variable.dimensions == [dimension.clone()]
    };
    let along: Vec<_> = context.near(owner).into_iter().filter(along).collect();
    let own = along.iter().find(|variable| variable.key() == dimension.name.to_lowercase());
    own.or_else(|| along.iter().find(|variable| role(variable).is_some())).copied()
}

pub(super) fn dimension_role(
    context: &Context<'_>,
    owner: &Variable,
    dimension: &Dimension,
) -> Option<Role> {
    let variable = coordinate(context, owner, dimension);
    let polar = variable.filter(|_| context.selection.polar).and_then(polar_role);
    let vertical =
        variable.filter(|variable| variable.attributes.contains_key("positive")).map(|_| Role::Z);
    let name = dimension.name.to_lowercase();
    let by_word = |word: &str| match word {
        "x" | "nx" | "xi" | "lon" | "nlon" | "longitude" | "west" => Some(Role::X),
        "y" | "ny" | "eta" | "lat" | "nlat" | "latitude" | "south" => Some(Role::Y),
        "z" | "nz" | "s" | "plev" | "pressure" | "siglay" | "sigma" | "bottom" | "altitude" => {
            Some(Role::Z)
        }
        _ if ["lev", "depth", "height", "isobaric", "layer"]
            .iter()
            .any(|start| word.starts_with(start)) =>
        {
            Some(Role::Z)
        }
        _ => (word == "t" || word.starts_with("time")).then_some(Role::Time),
    };
    polar.or(variable.and_then(role)).or(vertical).or_else(|| name.split('_').find_map(by_word))
}

/// A coordinate's name and units, for an axis of a legend.
pub(super) fn label(variable: &Variable) -> String {
    let name = variable.name[variable.group().len()..].trim_end_matches("_cell");
    match (geographic_role(variable), variable.units()) {
        (Some(Role::X), _) => "longitude".to_owned(),
        (Some(_), _) => "latitude".to_owned(),
        (None, "") => name.to_owned(),
        (None, units) => format!("{name} ({units})"),
    }
}

//! Tells coordinates from data by their names and attributes.

use crate::dataset::Variable;
use crate::units;
use crate::vocabulary::{self, Role};

/// X for a longitude and Y for a latitude.
pub(crate) fn geographic_role(variable: &Variable) -> Option<Role> {
    match variable.text("standard_name") {
        "longitude" => return Some(Role::X),
        "latitude" => return Some(Role::Y),
        "grid_longitude" | "grid_latitude" => return None,
        name if name.contains("direction") => return None,
        _ => {}
    }
    let is_angle = units::degrees_in(variable.units()).is_some();
    if !is_angle && !variable.units().is_empty() {
        return None;
    }
    let units = variable.units().to_lowercase().replace([' ', '_'], "");
    let towards =
        ["degrees", "degree", "deg", "°"].iter().find_map(|word| units.strip_prefix(word));
    match towards {
        Some("east" | "e" | "longitude" | "lon") => Some(Role::X),
        Some("north" | "n" | "latitude" | "lat") => Some(Role::Y),
        _ => vocabulary::geographic(&variable.key(), is_angle),
    }
}

/// Whether two variables are a longitude and a latitude on the sky.
pub(crate) fn are_celestial(coordinates: [&Variable; 2]) -> bool {
    let [x, y] = coordinates.map(Variable::key);
    let pairs = [["ra", "dec"], ["raj2000", "dej2000"], ["ra_icrs", "de_icrs"], ["glon", "glat"]];
    pairs.contains(&[&x, &y])
}

/// What a variable is a coordinate of, by its own attributes and name.
pub(crate) fn role(variable: &Variable) -> Option<Role> {
    let axis = [variable.text("axis"), variable.text("cartesian_axis")];
    let axis = axis.into_iter().find(|axis| !axis.is_empty()).unwrap_or_default();
    let stated = match (axis, variable.text("standard_name")) {
        ("none", _) => return None,
        ("X" | "x", _) | (_, "projection_x_coordinate" | "grid_longitude") => Some(Role::X),
        ("Y" | "y", _) | (_, "projection_y_coordinate" | "grid_latitude") => Some(Role::Y),
        ("Z" | "z", _) => Some(Role::Z),
        ("T" | "t", _) | (_, "time") => Some(Role::Time),
        _ => variable.units().contains(" since ").then_some(Role::Time),
    };
    stated.or_else(|| geographic_role(variable)).or_else(|| vocabulary::cartesian(&variable.key()))
}

/// Whether a variable gives the edges or corners of the cells of a coordinate.
pub(crate) fn is_bounds(variable: &Variable) -> bool {
    let key = variable.key();
    variable.dimensions.len() > 1
        && ["bounds", "bnds", "vertices"].iter().any(|word| key.contains(word))
}

/// Whether a variable has the name of its only dimension.
pub(crate) fn is_own_axis(variable: &Variable) -> bool {
    matches!(&*variable.dimensions, [only] if only.name.to_lowercase() == variable.key())
}

/// Whether a coordinate grows downwards, as depth and pressure do.
pub(crate) fn grows_down(variable: &Variable) -> bool {
    match variable.text("positive").to_lowercase().as_str() {
        "" => {
            variable.text("standard_name") == "depth"
                || units::ratio(variable.units(), "Pa").is_some()
        }
        direction => direction == "down",
    }
}

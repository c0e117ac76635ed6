//! Finds the other components of a vector from the name of its first.

use crate::Variable;

/// What stands in a name for the first, second and third component.
const MARKS: [[&str; 3]; 7] = [
    ["u", "v", "w"],
    ["x", "y", "z"],
    ["eastward", "northward", "upward"],
    ["east", "north", "up"],
    ["zonal", "meridional", "vertical"],
    [":0", ":1", ":2"],
    ["_0", "_1", "_2"],
];

/// Each way to write `name` with one mark changed to that of a later component.
pub(super) fn successors(name: &str, component: usize) -> impl Iterator<Item = String> {
    MARKS.iter().flat_map(move |marks| swaps(name, marks[0], marks[component]))
}

/// Each way to write `name` with one `from` changed to `to`.
pub(super) fn swaps(
    name: &str,
    from: &'static str,
    to: &'static str,
) -> impl Iterator<Item = String> {
    name.match_indices(from)
        .map(move |(at, _)| format!("{}{to}{}", &name[..at], &name[at + from.len()..]))
}

/// How surely a variable is the flow, or its first component: 0 is surest.
pub(super) fn rank(variable: &Variable) -> usize {
    let key: String = variable.key().chars().filter(|c| c.is_alphanumeric()).collect();
    let stem = key.trim_end_matches(|c: char| c.is_ascii_digit() || c == 'm');
    let standard = variable.text("standard_name");
    let usual = [
        "u",
        "v",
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
        "vel",
        "velx",
        "velocity",
        "velocityx",
        "xvelocity",
        "ucomponent",
        "vectors",
        "flow",
    ];
    let depth = 3 * variable.group().matches('/').count();
    depth
        + if key == "u" || key == "velocity" {
            0
        } else if usual.contains(&stem)
            || standard.ends_with("_wind")
            || standard.contains("velocity")
            || !variable.text("is_active").is_empty()
        {
            1
        } else {
            2
        }
}

/// Whether the names and attributes say that a first component points east.
pub(super) fn is_eastward(variable: &Variable) -> bool {
    let words = format!(
        "{} {} {}",
        variable.key(),
        variable.text("standard_name"),
        variable.text("long_name")
    )
    .to_lowercase();
    !is_along_grid(variable)
        && (["east", "zonal"].iter().any(|word| words.contains(word))
            || variable.key().ends_with("rot"))
}

/// Whether they say that it runs along the grid.
pub(super) fn is_along_grid(variable: &Variable) -> bool {
    let (standard, long) =
        (variable.text("standard_name"), variable.text("long_name").to_lowercase());
    standard.split('_').any(|word| word == "x" || word == "grid")
        || long.contains("grid-x")
        || long.contains("along i-axis")
        || variable.text("frame") == "grid"
}

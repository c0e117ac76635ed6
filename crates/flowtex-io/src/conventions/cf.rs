//! The CF conventions: standard names and grid mappings.

use flowtex_geo::Projection;

use super::convention::{Blanking, Convention, Fact, Subject};
use crate::dataset::Variable;
use crate::interpretation::MaskTest;
use crate::selection::ComponentFrame;

pub(super) struct Cf;

impl Convention for Cf {
    fn frame(&self, subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        let name = subject.first.text("standard_name");
        Some(Fact::stated(frame_of(name)?, format!("the standard name is {name}")))
    }

    /// Quality flags say in words what each of their values means.
    fn blanking<'d>(&self, subject: Subject<'_, 'd>) -> Vec<Fact<Blanking<'d>>> {
        let failures = |flags: &'d Variable| {
            let meanings = flags.text("flag_meanings").to_lowercase();
            let is_bad = |meaning: &str| ["bad", "bad_data", "fail", "failed"].contains(&meaning);
            let pairs = flags.numbers("flag_values").into_iter().zip(meanings.split_whitespace());
            let bad: Vec<f64> =
                pairs.filter(|(_, meaning)| is_bad(meaning)).map(|(value, _)| value).collect();
            let applies = !bad.is_empty() && flags.dimensions == subject.first.dimensions;
            applies.then(|| {
                Fact::stated(
                    Blanking::new(flags, MaskTest::Among(bad)),
                    format!("{} marks them as bad", flags.name),
                )
            })
        };
        let names = subject.first.text("ancillary_variables").split_whitespace();
        names.filter_map(|name| subject.sibling(name)).filter_map(failures).collect()
    }
}

/// The frame that a standard name implies.
pub(super) fn frame_of(standard_name: &str) -> Option<ComponentFrame> {
    let has = |word: &str| standard_name.split('_').any(|own| own == word);
    if has("direction") {
        // A name such as `direction_of_sea_water_velocity` is that of a vector, which points "to".
        Some(if has("from") { ComponentFrame::CompassFrom } else { ComponentFrame::CompassTo })
    } else if has("x") || has("grid") {
        Some(ComponentFrame::Grid)
    } else {
        has("eastward").then_some(ComponentFrame::EastNorth)
    }
}

pub(crate) fn is_direction(variable: &Variable) -> bool {
    frame_of(variable.text("standard_name")).is_some_and(ComponentFrame::is_bearing)
}

/// Whether a vertical component is positive upwards.
pub(crate) fn points_up(variable: &Variable) -> Option<Fact<bool>> {
    ["positive", "standard_name", "long_name"].into_iter().find_map(|key| {
        let text = variable.text(key).to_lowercase();
        let is_down = text == "down" || text.contains("downward") || text.contains("air_pressure");
        let is_up = text == "up" || text.contains("upward");
        (is_up || is_down).then(|| Fact::stated(is_up, format!("its {key} is {text}")))
    })
}

/// The variable that describes the reference system of the subject's x and y.
pub(crate) fn grid_mapping<'d>(subject: Subject<'_, 'd>) -> Option<&'d Variable> {
    // The long form lists several, as in "crs: x y wgs84: lat lon".
    let name = subject.first.text("grid_mapping").split([':', ' ']).next()?;
    subject.find(&[name])
}

/// The projection of a grid mapping, for coordinates whose unit is this many metres.
pub(crate) fn projection(
    mapping: &Variable,
    metres: f64,
) -> Result<Projection, flowtex_geo::Error> {
    let by_attributes = Projection::from_cf(mapping.text("grid_mapping_name"), |name| {
        // A false origin is in the units of the coordinates.
        let scale = if name.starts_with("false_") { metres } else { 1.0 };
        mapping.numbers(name).into_iter().map(|number| number * scale).collect()
    });
    let strings = ["proj4_params", "proj4_string", "proj4text", "proj4", "proj_string"];
    let string = strings.map(|key| mapping.text(key)).into_iter().find(|text| !text.is_empty());
    let projection = match (by_attributes, string) {
        (Err(_), Some(string)) => Projection::from_proj_string(string)?,
        (by_attributes, _) => by_attributes?,
    };
    match projection.proj_string() {
        Some(string) if metres != 1.0 => {
            let is_unit =
                |word: &&str| word.starts_with("+units=") || word.starts_with("+to_meter=");
            let words: Vec<&str> =
                string.split_whitespace().filter(|word| !is_unit(word)).collect();
            Projection::from_proj_string(&format!("{} +to_meter={metres}", words.join(" ")))
        }
        _ => Ok(projection),
    }
}

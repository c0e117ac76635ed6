//! The entries of a dimension that is not one of the picture, such as times or levels.

use super::context::{Array, Context};
use crate::calendar::{Calendar, Epoch, INSTANT_UNITS};
use crate::conventions;
use crate::dataset::Variable;
use crate::error::Outcome;
use crate::units;
use crate::vocabulary::{self, Role};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Steps {
    pub name: String,
    pub role: Option<Role>,
    pub len: usize,
    /// The coordinate of each entry, where the file gives it.
    pub values: Option<Vec<f64>>,
    pub units: String,
    /// What the values count, if they are dates.
    pub epoch: Option<Epoch>,
}

impl Steps {
    /// The entries along one of an array's dimensions.
    pub(super) fn along<'d>(
        context: &Context<'_, 'd>,
        array: &Array<'d>,
        position: usize,
    ) -> Outcome<Self> {
        let dimension = &array.dimensions[position];
        let role = context.dimension_role(array, position);
        let bare = Self::bare(&dimension.name, role, dimension.len);
        if let Some(variable) = context.coordinate(array, position).filter(|_| dimension.len > 0) {
            return Ok(bare.with_values(variable, context.record.read_all(variable)?));
        }
        let subject = context.subject(array.variable, None);
        let instants = conventions::ask(|convention| convention.instants(subject));
        Ok(match instants.filter(|all| role == Some(Role::Time) && all.len() == dimension.len) {
            Some(instants) => bare.with_instants(instants, Calendar::Standard),
            None => bare,
        })
    }

    /// The time and the level of an array that has no dimension for them.
    pub(super) fn scalars<'d>(context: &Context<'_, 'd>, array: &Array<'d>) -> Outcome<Vec<Self>> {
        let subject = context.subject(array.variable, None);
        let listed = array.variable.text("coordinates").split_whitespace().chain(["time"]);
        let mut scalars: Vec<_> = listed.filter_map(|name| subject.sibling(name)).collect();
        scalars.retain(|variable| variable.dimensions.is_empty());
        // The time at which a forecast is valid comes before that at which it was made.
        scalars.sort_by_key(|variable| variable.text("standard_name") != "time");
        let mut found = Vec::new();
        for role in [Role::Time, Role::Z] {
            let has_role = |variable: &&&Variable| {
                let vertical = variable.attribute("positive").map(|_| Role::Z);
                let by_name = || vocabulary::dimension(&variable.key());
                context.catalog.stated_role(variable).or(vertical).or_else(by_name) == Some(role)
            };
            if let Some(variable) = scalars.iter().find(has_role) {
                let values = context.record.read_all(variable)?;
                found.push(Self::bare(&variable.name, Some(role), 1).with_values(variable, values));
            } else if role == Role::Time
                && let Some(&[time]) =
                    subject.file.attribute("time").map(|a| a.numbers()).as_deref()
            {
                found.push(Self { values: Some(vec![time]), ..Self::bare("time", Some(role), 1) });
            }
        }
        Ok(found)
    }

    pub(super) fn bare(name: &str, role: Option<Role>, len: usize) -> Self {
        Self { name: name.to_owned(), role, len, values: None, units: String::new(), epoch: None }
    }

    /// Gives the entries these values, in the units of `variable`.
    pub(super) fn with_values(self, variable: &Variable, values: Vec<f64>) -> Self {
        let calendar = Calendar::named(variable.text("calendar"));
        if variable.units().starts_with("day as %Y%m%d")
            && let Some(instants) = values.iter().map(|&day| packed_date(calendar, day)).collect()
        {
            return self.with_instants(instants, calendar);
        }
        let epoch = Epoch::parse(variable.units(), calendar);
        Self { values: Some(values), units: variable.units().to_owned(), epoch, ..self }
    }

    fn with_instants(self, instants: Vec<f64>, calendar: Calendar) -> Self {
        let epoch = Epoch::parse(INSTANT_UNITS, calendar);
        Self { values: Some(instants), units: INSTANT_UNITS.to_owned(), epoch, ..self }
    }

    /// Whether a user who writes `name` means these steps.
    pub(super) fn is_called(&self, name: &str) -> bool {
        is_called(&self.name, self.role, name)
    }

    /// Whether two arrays' steps count the same thing.
    pub(super) fn corresponds_to(&self, other: &Self) -> bool {
        self.name == other.name || self.role.is_some() && self.role == other.role
    }

    /// The value of one entry in the units of other steps, if the two can be compared.
    pub(crate) fn value_in(&self, index: usize, other: &Self) -> Option<f64> {
        let value = self.values.as_ref()?[index];
        other.values.as_ref()?;
        let converted = match (self.epoch, other.epoch) {
            _ if self.units == other.units => value,
            (Some(from), Some(to)) => to.value(from.instant(value)),
            (None, None) => value * units::ratio(&self.units, &other.units)?,
            _ => return None,
        };
        converted.is_finite().then_some(converted)
    }

    /// The entry that is nearest to a value, and whether it equals it to within rounding.
    pub(super) fn nearest(&self, value: f64) -> Option<(usize, bool)> {
        let values = self.values.as_ref()?;
        let distance = |index: &usize| (values[*index] - value).abs();
        let known = (0..self.len).filter(|&index| values[index].is_finite());
        let index = known.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        // Levels are often typed with five digits, and times may be stored in single precision.
        let rounding = value.abs() * if self.epoch.is_some() { 2e-7 } else { 1e-5 };
        Some((index, distance(&index) <= rounding.min(0.01 * self.spacing(index))))
    }

    /// The distance from an entry to the nearest that differs from it.
    pub(super) fn spacing(&self, index: usize) -> f64 {
        let values = self.values.as_deref().unwrap_or_default();
        let distances = values.iter().map(|value| (value - values[index]).abs());
        distances.filter(|&distance| distance > 0.0).fold(f64::INFINITY, f64::min)
    }

    /// An entry as a date, or as a number with its units.
    pub(crate) fn label(&self, index: usize) -> Option<String> {
        let value = Some(self.values.as_ref()?[index]).filter(|value| value.is_finite())?;
        let date = self.epoch.and_then(|epoch| epoch.calendar.format(epoch.instant(value)));
        // Adding zero makes −0 positive.
        Some(date.unwrap_or_else(|| {
            format!("{} {}", value as f32 + 0.0, self.units).trim_end().to_owned()
        }))
    }

    /// The first and the last entry, for a message.
    pub(super) fn range(&self) -> String {
        let [first, last] = [0, self.len - 1].map(|index| self.label(index).unwrap_or_default());
        if self.len == 1 { format!("just {first}") } else { format!("{first} to {last}") }
    }
}

/// Whether a user who writes `given` means a dimension with this name and role.
pub(super) fn is_called(name: &str, role: Option<Role>, given: &str) -> bool {
    let by_role = match given.to_lowercase().as_str() {
        "time" | "t" => Some(Role::Time),
        "level" | "lev" | "depth" | "z" => Some(Role::Z),
        _ => None,
    };
    name.eq_ignore_ascii_case(given) || by_role.is_some() && by_role == role
}

/// The instant of a date as CDO packs it: 19790131.75 is the evening of 31 January 1979.
fn packed_date(calendar: Calendar, packed: f64) -> Option<f64> {
    let digits = packed as u64;
    let date = format!("{}-{}-{}", digits / 10_000, digits / 100 % 100, digits % 100);
    Some(calendar.parse(&date)? + packed.fract() * 86_400.0)
}

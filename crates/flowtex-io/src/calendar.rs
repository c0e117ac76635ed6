//! Dates in the calendars of the CF conventions, section 4.4.
//!
//! Date crates know only the Gregorian calendar, while climate models also count years of 360 or
//! 365 days. An instant is the seconds since 1970-01-01 of its own calendar.

use crate::units;

const DAY: f64 = 86_400.0;
/// The units of instants, as an attribute.
pub(crate) const INSTANT_UNITS: &str = "seconds since 1970-01-01";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Calendar {
    /// Julian up to 1582-10-04, and Gregorian from the next day, which is 1582-10-15.
    #[default]
    Standard,
    Gregorian,
    Julian,
    NoLeap,
    AllLeap,
    Days360,
}

/// The year, the month and the day.
type Date = [i64; 3];

impl Calendar {
    /// The calendar that a `calendar` attribute names.
    pub(crate) fn named(name: &str) -> Self {
        match name.to_lowercase().as_str() {
            "proleptic_gregorian" => Self::Gregorian,
            "julian" => Self::Julian,
            "noleap" | "no_leap" | "365_day" => Self::NoLeap,
            "all_leap" | "366_day" => Self::AllLeap,
            "360_day" => Self::Days360,
            _ => Self::Standard,
        }
    }

    /// The days from 1970-01-01 to a date. The month may be 13.
    fn day_number(self, [year, month, day]: Date) -> i64 {
        // A year that starts in March has its leap day last, so the months follow one formula.
        let march_year = year - i64::from(month < 3);
        let since_march = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
        let julian = 365 * march_year + march_year.div_euclid(4) + since_march;
        match self {
            Self::Standard if [year, month, day] < [1582, 10, 15] => julian - 719_470,
            Self::Standard | Self::Gregorian => {
                julian - march_year.div_euclid(100) + march_year.div_euclid(400) - 719_468
            }
            Self::Julian => julian - 719_483,
            Self::NoLeap => 365 * (march_year - 1969) + since_march - 306,
            Self::AllLeap => 366 * (march_year - 1969) + since_march - 306,
            Self::Days360 => 360 * (year - 1970) + 30 * (month - 1) + day - 1,
        }
    }

    /// The last date that is not after a day number.
    fn date(self, day_number: i64) -> Date {
        let is_reached = |date: Date| self.day_number(date) <= day_number;
        let mut year = 1970 + day_number.div_euclid(365);
        while !is_reached([year, 1, 1]) {
            year -= 1;
        }
        while is_reached([year + 1, 1, 1]) {
            year += 1;
        }
        let month = (1..=12).rfind(|&month| is_reached([year, month, 1])).unwrap_or(1);
        let day = (1..=31).rfind(|&day| self.day_number([year, month, day]) == day_number);
        [year, month, day.unwrap_or(1)]
    }

    /// The instant of a date such as `2020-01-31`, `2020-1-31 6:30` or `2020-01-31T06:30:00+02:00`.
    pub(crate) fn parse(self, text: &str) -> Option<f64> {
        let text = text.trim().trim_end_matches("UTC").trim_end_matches(['Z', ' ']);
        let (date, clock) = text.split_once(['T', ' ', '_']).unwrap_or((text, ""));
        let numbers: Option<Vec<u32>> = date.split('-').map(|part| part.parse().ok()).collect();
        let [year, month, day] = <[u32; 3]>::try_from(numbers?).ok()?.map(i64::from);
        if year > 999_999 || !(1..=12).contains(&month) || day < 1 {
            return None;
        }
        let day_number = self.day_number([year, month, day]);
        if day_number >= self.day_number([year, month + 1, 1]) {
            return None;
        }
        let (clock, zone) = clock.split_at(clock.find(['+', '-']).unwrap_or(clock.len()));
        Some(day_number as f64 * DAY + seconds(clock)? - zone_seconds(zone)?)
    }

    /// An instant in the form of ISO 8601, to the second, or `None` if it is not a plausible date.
    pub(crate) fn format(self, instant: f64) -> Option<String> {
        const MILLION_YEARS: f64 = 3.2e13;
        let whole = (instant.abs() < MILLION_YEARS).then_some(instant.round() as i64)?;
        let [year, month, day] = self.date(whole.div_euclid(DAY as i64));
        let second = whole.rem_euclid(DAY as i64);
        let date = format!("{year:04}-{month:02}-{day:02}");
        let minute = format!("{date}T{:02}:{:02}", second / 3600, second / 60 % 60);
        Some(if second % 60 == 0 { minute } else { format!("{minute}:{:02}", second % 60) })
    }
}

/// The instant of an ISO 8601 date in the usual calendar.
pub(crate) fn parse_date(text: &str) -> Option<f64> {
    Calendar::Standard.parse(text)
}

/// The seconds in `hours[:minutes[:seconds]]`.
fn seconds(clock: &str) -> Option<f64> {
    let parts = clock.trim().split_terminator(':').zip([3600.0, 60.0, 1.0]);
    parts.map(|(part, unit)| Some(part.parse::<f64>().ok().filter(|n| n.is_finite())? * unit)).sum()
}

/// The seconds by which a time zone such as `+02:00` or `-0600` is ahead of UTC.
fn zone_seconds(zone: &str) -> Option<f64> {
    let digits = zone.trim_start_matches(['+', '-']);
    let offset = match digits.parse::<u32>() {
        Ok(packed) if digits.len() > 2 => {
            f64::from(packed / 100) * 3600.0 + f64::from(packed % 100 * 60)
        }
        _ => seconds(digits)?,
    };
    Some(if zone.starts_with('-') { -offset } else { offset })
}

/// What the numbers of a time coordinate count, such as `hours since 2020-01-01`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Epoch {
    pub calendar: Calendar,
    origin: f64,
    unit_seconds: f64,
}

impl Epoch {
    pub(crate) fn parse(units: &str, calendar: Calendar) -> Option<Self> {
        let (unit, origin) = units.split_once(" since ")?;
        let unit_seconds = match (unit.trim().trim_end_matches('s'), calendar) {
            // In any other calendar, months differ in length.
            ("month", Calendar::Days360) => 30.0 * DAY,
            _ => units::ratio(unit, "s")?,
        };
        Some(Self { calendar, origin: calendar.parse(origin)?, unit_seconds })
    }

    pub(crate) fn instant(&self, value: f64) -> f64 {
        self.origin + value * self.unit_seconds
    }

    pub(crate) fn value(&self, instant: f64) -> f64 {
        (instant - self.origin) / self.unit_seconds
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn dates_agree_with_cftime() {
        let cases = [
            ("hours since 1-1-1 00:00:0.0", "standard", 17_067_072.0, "1948-01-01T00:00"),
            ("days since 1582-10-04", "gregorian", 1.0, "1582-10-15T00:00"),
            ("days since 2000-01-01", "noleap", 59.5, "2000-03-01T12:00"),
            ("days since 2001-01-01", "all_leap", 59.0, "2001-02-29T00:00"),
            ("days since 2000-01-01", "360_day", 59.0, "2000-02-30T00:00"),
            ("days since 1900-02-28", "julian", 1.0, "1900-02-29T00:00"),
            ("seconds since 1992-10-8 15:15:42.5 -6:00", "", 0.5, "1992-10-08T21:15:43"),
        ];
        for (units, calendar, value, date) in cases {
            let epoch = Epoch::parse(units, Calendar::named(calendar)).unwrap();
            assert_eq!(epoch.calendar.format(epoch.instant(value)).unwrap(), date);
        }
        assert_eq!(parse_date("2020-01-01T12"), Some(1_577_880_000.0));
        assert_eq!(parse_date("2021-02-29"), None);
    }

    proptest! {
        #![proptest_config(flowtex_testkit::properties(256))]

        #[test]
        fn a_formatted_instant_parses_to_itself(
            instant in -60_000_000_000_i64..60_000_000_000,
            name in prop::sample::select(
                &["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"][..]
            ),
        ) {
            let calendar = Calendar::named(name);
            let text = calendar.format(instant as f64).unwrap();
            prop_assert_eq!(calendar.parse(&text), Some(instant as f64));
        }
    }
}

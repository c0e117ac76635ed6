//! Units of length, time and pressure, in the many ways that files spell them.

/// A multiple of a product of powers of the metre, the second and the pascal.
#[derive(Clone, Copy)]
struct Unit {
    scale: f64,
    powers: [i32; 3],
}

const LENGTH: [i32; 3] = [1, 0, 0];
const TIME: [i32; 3] = [0, 1, 0];
const PRESSURE: [i32; 3] = [0, 0, 1];

/// The factor that converts values from one unit to another, if both are known and alike.
pub(crate) fn ratio(from: &str, to: &str) -> Option<f64> {
    let (from, to) = (parse(from)?, parse(to)?);
    (from.powers == to.powers).then_some(from.scale / to.scale)
}

/// Whether two units certainly measure different things, as degrees and metres do.
pub(crate) fn are_incompatible(a: &str, b: &str) -> bool {
    let is_known = |units: &str| parse(units).is_some() || degrees_in(units).is_some();
    let are_angles = degrees_in(a).is_some() && degrees_in(b).is_some();
    is_known(a) && is_known(b) && !are_angles && ratio(a, b).is_none()
}

/// The degrees in a unit of angle, such as `radian`, `degrees_east` or `degree true`.
pub(crate) fn degrees_in(units: &str) -> Option<f64> {
    let units = units.trim().to_lowercase();
    let rest = ["degrees", "degree", "deg", "°"].iter().find_map(|word| units.strip_prefix(word));
    match rest.map(|rest| rest.trim_start_matches([' ', '_'])) {
        Some("c" | "k" | "f" | "celsius" | "kelvin" | "fahrenheit") => None,
        Some(rest) => (!rest.contains(['/', '-'])).then_some(1.0),
        None => ["rad", "radian", "radians"].contains(&&*units).then_some(1_f64.to_degrees()),
    }
}

/// Reads `m s-1`, `m/s`, `m s**-1`, `m.s^{-1}` or `metres per second`.
fn parse(text: &str) -> Option<Unit> {
    let text = text.replace("**", "").replace(['^', '{', '}'], "").replace("⁻¹", "-1");
    let text = text.replace(" per ", "/");
    let mut unit = Unit { scale: 1.0, powers: [0; 3] };
    for (position, product) in text.split('/').enumerate() {
        for factor in product.split([' ', '.', '*', '·']).filter(|factor| !factor.is_empty()) {
            let name = factor.trim_end_matches(|c: char| c.is_ascii_digit() || c == '-');
            let exponent = match &factor[name.len()..] {
                "" => 1,
                digits => i32::from(digits.parse::<i8>().ok()?),
            };
            let exponent = if position == 0 { exponent } else { -exponent };
            let base = named(name)?;
            unit.scale *= base.scale.powi(exponent);
            unit.powers = [0, 1, 2].map(|i| unit.powers[i] + exponent * base.powers[i]);
        }
    }
    (unit.powers != [0; 3]).then_some(unit)
}

fn named(name: &str) -> Option<Unit> {
    let name = name.to_lowercase().replace("metre", "meter");
    let singular = name.strip_suffix('s').filter(|stem| stem.len() > 1).unwrap_or(&name);
    let (scale, powers) = match singular {
        "km" | "kilometer" => (1e3, LENGTH),
        "m" | "meter" => (1.0, LENGTH),
        "cm" | "centimeter" => (1e-2, LENGTH),
        "mm" | "millimeter" => (1e-3, LENGTH),
        "um" | "µm" | "μm" | "micron" | "micrometer" => (1e-6, LENGTH),
        "nm" | "nanometer" => (1e-9, LENGTH),
        "ft" | "foot" | "feet" => (0.3048, LENGTH),
        "in" | "inch" => (0.0254, LENGTH),
        "millisecond" => (1e-3, TIME),
        "microsecond" => (1e-6, TIME),
        "nanosecond" => (1e-9, TIME),
        "s" | "sec" | "second" => (1.0, TIME),
        "min" | "minute" => (60.0, TIME),
        "h" | "hr" | "hour" => (3600.0, TIME),
        "d" | "day" => (86_400.0, TIME),
        "a" | "y" | "yr" | "year" => (31_556_926.0, TIME),
        "pa" | "pascal" => (1.0, PRESSURE),
        "hpa" | "mb" | "mbar" | "millibar" | "hectopascal" => (100.0, PRESSURE),
        "kpa" => (1e3, PRESSURE),
        "dbar" | "decibar" => (1e4, PRESSURE),
        "kt" | "kn" | "knot" => (1852.0 / 3600.0, [1, -1, 0]),
        "mph" => (0.447_04, [1, -1, 0]),
        _ => return None,
    };
    Some(Unit { scale, powers })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_speed_converts() {
        let spellings =
            ["m s-1", "m/s", "m s**-1", "m s^{-1}", "m.s-1", "meters/second", "metres per second"];
        for spelling in spellings {
            assert_eq!(ratio(spelling, "centimeter/s"), Some(100.0), "{spelling}");
        }
        assert!((ratio("knots", "km/h").unwrap() - 1.852).abs() < 1e-12);
        assert_eq!(ratio("Pa s-1", "m s-1"), None);
        assert!(are_incompatible("degrees_north", "hPa") && !are_incompatible("px", "m"));
    }
}

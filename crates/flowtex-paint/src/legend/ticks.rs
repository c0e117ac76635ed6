//! Round numbers along an axis. `room` is about how many fit, and `share` places a value on it.

pub(super) struct Tick {
    /// From 0 to 1 along the axis.
    pub at: f32,
    pub label: String,
}

pub(super) fn linear(range: [f64; 2], room: f32, share: impl Fn(f64) -> f64) -> Vec<Tick> {
    let step = round_step(range, room);
    let largest = range[0].abs().max(range[1].abs());
    multiples(range, step)
        .map(|value| Tick { at: share(value) as f32, label: number(value, step, largest) })
        .collect()
}

/// Longitudes (axis 0) or latitudes (axis 1).
pub(super) fn degrees(
    range: [f64; 2],
    room: f32,
    axis: usize,
    share: impl Fn(f64) -> f64,
) -> Vec<Tick> {
    let step = match round_step(range, room) {
        step if step > 10.0 && step < 200.0 => [15.0, 30.0, 60.0, 90.0]
            .into_iter()
            .find(|&s| s >= least_step(range, room))
            .unwrap_or(180.0),
        step => step,
    };
    let tick = |value: f64| Tick { at: share(value) as f32, label: place(value, step, axis) };
    multiples(range, step).filter(|value| axis == 0 || value.abs() <= 90.0).map(tick).collect()
}

/// A longitude (axis 0) or a latitude (axis 1) with its side of the globe, such as 30°W.
pub(super) fn place(degrees: f64, step: f64, axis: usize) -> String {
    let degrees = if axis == 0 { (degrees + 180.0).rem_euclid(360.0) - 180.0 } else { degrees };
    let side = match degrees.abs() {
        size if size < step / 2.0 || (size - 180.0).abs() < step / 2.0 => "",
        _ => [["W", "E"], ["S", "N"]][axis][usize::from(degrees > 0.0)],
    };
    angle(degrees.abs(), step) + side
}

pub(super) fn angle(degrees: f64, step: f64) -> String {
    number(degrees, step, 1.0) + "°"
}

pub(super) fn log([min, max]: [f64; 2], room: f32, share: impl Fn(f64) -> f64) -> Vec<Tick> {
    let decades = (max / min).log10();
    if decades < 1.0 {
        return linear([min, max], room, share);
    }
    let digits: &[f64] =
        if 3.0 * decades <= f64::from(room) * 1.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let powers = (min.log10().floor() as i32..=max.log10().ceil() as i32)
        .step_by((decades / f64::from(room.max(2.0))).ceil() as usize);
    let values =
        powers.flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)));
    let within = |value: &f64| (min * (1.0 - 1e-9)..=max * (1.0 + 1e-9)).contains(value);
    values
        .filter(within)
        .map(|value| Tick { at: share(value) as f32, label: number(value, value, value) })
        .collect()
}

fn least_step([min, max]: [f64; 2], room: f32) -> f64 {
    (max - min) / f64::from(room.clamp(2.5, 10.0))
}

/// 1, 2 or 5 times a power of ten.
fn round_step(range: [f64; 2], room: f32) -> f64 {
    let least = least_step(range, room);
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power)
}

fn multiples([min, max]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    let (first, last) = ((min / step - 1e-9).ceil() as i64, (max / step + 1e-9).floor() as i64);
    (first..=last).take(64).map(move |i| i as f64 * step)
}

/// With the digits that `step` needs, and an exponent if numbers up to `largest` would be long.
fn number(value: f64, step: f64, largest: f64) -> String {
    let magnitude = |x: f64| (x.log10() + 1e-9).floor();
    let text = if value == 0.0 {
        "0".to_owned()
    } else if (1e-3..1e6).contains(&largest) {
        format!("{value:.*}", -magnitude(step) as usize)
    } else {
        format!("{value:.*e}", (magnitude(value.abs()) - magnitude(step)) as usize)
    };
    text.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: Vec<Tick>) -> String {
        ticks.into_iter().map(|tick| tick.label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_numbers_with_the_digits_that_tell_them_apart() {
        assert_eq!(labels(linear([-0.3, 0.5], 5.0, |x| x)), "−0.2 0 0.2 0.4");
        assert_eq!(labels(linear([1000.0, 1000.011], 3.0, |x| x)), "1000.000 1000.005 1000.010");
        assert_eq!(labels(linear([0.0, 1.6e-7], 4.0, |x| x)), "0 5e−8 1.0e−7 1.5e−7");
        assert_eq!(labels(log([0.5, 20.0], 5.0, |x| x)), "0.5 1 2 5 10 20");
        assert_eq!(labels(degrees([0.0, 360.0], 4.0, 0, |x| x)), "0° 90°E 180° 90°W 0°");
    }
}

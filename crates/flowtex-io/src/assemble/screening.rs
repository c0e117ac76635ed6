//! What the values themselves give away.

use ndarray::ArrayD;

use crate::dataset::Values;
use crate::interpretation::{Answer, Evidence, Question, Record};
use crate::message::{Setting, message};

/// A marker of missing data is at least this many times as large as any true value.
const APART: f64 = 10.0;

/// Makes NaN of a value such as −9999 that stands far apart from all others.
pub(super) fn drop_sentinels(record: &Record, name: &str, values: &mut Values) {
    loop {
        let largest = largest_below(values, f64::INFINITY);
        if !is_marker(largest) {
            return;
        }
        // A field that has one value everywhere is uniform, not missing.
        let rest = largest_below(values, largest);
        if rest < 0.0 || rest * APART > largest {
            return;
        }
        let marker = std::cell::Cell::new(largest);
        values.map(|value| {
            if value.abs() == largest { f64::NAN.copysign(marker.replace(value)) } else { value }
        });
        let marker = marker.get() as f32;
        let marker = if marker.abs() < 1e9 { marker.to_string() } else { format!("{marker:e}") };
        let answer = Answer::new(
            Question::Missing,
            Evidence::Inferred,
            format!("{marker} in {name} is taken as missing"),
        );
        record.note(answer.because("it is a usual marker and lies far from every other value"));
    }
}

/// The greatest magnitude that is less than `limit`, or −1 if there is none.
fn largest_below(values: &Values, limit: f64) -> f64 {
    fn of<T: Copy + Default + PartialOrd>(
        array: &ArrayD<T>,
        none: T,
        magnitude: impl Fn(T) -> T,
    ) -> T {
        // Separate maxima let the compiler use vector instructions.
        let larger =
            |most: T, value: T| Some(magnitude(value)).filter(|own| *own > most).unwrap_or(most);
        let Some(all) = array.as_slice_memory_order() else {
            return array.iter().copied().fold(none, larger);
        };
        let (chunks, rest) = all.as_chunks::<16>();
        let lanes = chunks
            .iter()
            .fold([none; 16], |most, chunk| std::array::from_fn(|i| larger(most[i], chunk[i])));
        let most = lanes.into_iter().fold(none, |most, lane| if lane > most { lane } else { most });
        rest.iter().copied().fold(most, larger)
    }
    match values {
        Values::Single(array) => {
            of(array, -1.0, |value| if value.abs() < limit as f32 { value.abs() } else { -1.0 })
                .into()
        }
        Values::Double(array) => {
            of(array, -1.0, |value| if value.abs() < limit { value.abs() } else { -1.0 })
        }
    }
}

/// Whether a magnitude is one that programs write for "no data".
fn is_marker(magnitude: f64) -> bool {
    const LIMITS: [f32; 7] =
        [32_767.0, 32_768.0, 65_535.0, 2_147_483_647.0, 9.969_21e36, 1.701_41e38, f32::MAX];
    let single = magnitude as f32;
    let written = format!("{single:e}");
    let digits = written.split('e').next().unwrap_or_default().replace('.', "");
    let is_nines = single >= 99.0 && digits.len() >= 2 && digits.bytes().all(|digit| digit == b'9');
    let is_power_of_ten = single >= 1e9 && (digits == "1" || single.is_infinite());
    is_nines || is_power_of_ten || LIMITS.contains(&single)
}

/// Notes a field that is zero wherever it has a value.
pub(super) fn note_if_zero(record: &Record, components: &[Values]) {
    let moves = |values: &Values| match values {
        Values::Single(array) => array.iter().any(|value| value.abs() > 0.0),
        Values::Double(array) => array.iter().any(|value| value.abs() > 0.0),
    };
    if !components.iter().any(moves) {
        let answer = Answer::new(
            Question::Content,
            Evidence::Stated,
            "the field is zero at this time and level, so there are no streaks",
        );
        record.note(answer.advise(message!(
            "a model that starts at rest needs a later step, which ",
            Setting::Select,
            " picks"
        )));
    }
}

/// Warns if the vectors on a grid flip between neighbours, as eigenvectors do.
pub(super) fn warn_if_signs_flip(
    record: &Record,
    [u, v]: [&Values; 2],
    [rows, columns]: [usize; 2],
) {
    /// The cosine of about 25°.
    const ALIGNED: f64 = 0.9;
    const PROBES: usize = 64;
    const FEWEST_PAIRS: usize = 50;
    let at = |values: &Values, index: [usize; 2]| match values {
        Values::Single(array) => f64::from(array[index]),
        Values::Double(array) => array[index],
    };
    let cosine = |(row, column): (usize, usize)| {
        let [[a, b], [c, d]] =
            [column, column + 1].map(|column| [u, v].map(|values| at(values, [row, column])));
        (a * c + b * d) / ((a * a + b * b) * (c * c + d * d)).sqrt()
    };
    let spread = |len: usize| (0..len).step_by(len.div_ceil(PROBES));
    let probes = spread(rows).flat_map(|row| spread(columns - 1).map(move |column| (row, column)));
    let cosines: Vec<f64> = probes.map(cosine).filter(|cosine| cosine.is_finite()).collect();
    let reversed = cosines.iter().filter(|&&cosine| cosine < -ALIGNED).count();
    let crossing = cosines.iter().filter(|cosine| cosine.powi(2) < 1.0 - ALIGNED * ALIGNED).count();
    // In noise, twice as many neighbours cross as are reversed. In a flow, few do either.
    if cosines.len() >= FEWEST_PAIRS && 5 * reversed > cosines.len() && reversed > crossing {
        let percent = 100 * reversed / cosines.len();
        let value = format!(
            "the vectors are drawn with their signs, though {percent}% point against their neighbours"
        );
        let advice = message!("if they are directions with no sign, add ", Setting::Orientation);
        record.warn(Answer::new(Question::Components, Evidence::Assumed, value).advise(advice));
    }
}

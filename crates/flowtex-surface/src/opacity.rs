use flowtex_field::Voxels;

/// A transfer function that hides the background of a volume, and shows what stands out from it.
///
/// The background is the values near the median, such as the still tissue round vessels or the
/// free stream round a wake. Its width is four median absolute deviations, and at least a tenth of
/// the way to the most extreme values.
///
/// ```
/// use flowtex_field::Voxels;
/// use flowtex_surface::Opacity;
///
/// let jet = |[_, y, z]: [f64; 3]| 1.0 + 9.0 * (-(y * y + z * z)).exp();
/// let speed = Voxels::from_fn([-8.0; 3], [1.0; 3], [17; 3], jet)?;
/// let opacity = Opacity::from_distribution(&speed).expect("the jet stands out");
/// assert_eq!([1.0, 4.0].map(|speed| opacity.at(speed)), [0.0, 1.0]);
///
/// let shear = Voxels::from_fn([0.0; 3], [1.0; 3], [17; 3], |[_, y, _]| y)?;
/// assert_eq!(Opacity::from_distribution(&shear), None);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Opacity {
    median: f32,
    /// The distance from the median at which the opacity is a half.
    reach: f32,
}

/// The background reaches this many median absolute deviations, which covers 99% of normal noise.
const DEVIATIONS: f32 = 4.0;
/// It also reaches this fraction of the 99.9th percentile of the deviations, which trims the faint
/// skirts of a jet in still air.
const OF_EXTREME: f32 = 0.1;
/// The opacity rises over this fraction of the reach, on either side of it.
const RAMP: f32 = 0.4;
/// About this many voxels are surveyed.
const SURVEY: usize = 200_000;

impl Opacity {
    /// Fits the function to the values of `scalar`. Returns `None` if nothing stands out, which is
    /// when the background holds at least half of the squared deviation from the median.
    pub fn from_distribution(scalar: &Voxels) -> Option<Self> {
        // A stride that shared a factor with the length of a row would skip whole columns.
        let [columns, rows, _] = scalar.size();
        let is_coprime = |stride: usize| {
            (2..=stride).all(|d| !stride.is_multiple_of(d) || columns * rows % d != 0)
        };
        let stride =
            (scalar.values().len().div_ceil(SURVEY)..).find(|&stride| is_coprime(stride))?;
        let surveyed = scalar.values().iter().step_by(stride).copied();
        let mut values: Vec<f32> = surveyed.filter(|value| value.is_finite()).collect();

        let median = quantile(&mut values, 0.5)?;
        let mut deviations: Vec<f32> = values.iter().map(|value| (value - median).abs()).collect();
        let noise = DEVIATIONS * quantile(&mut deviations, 0.5)?;
        let reach = noise.max(OF_EXTREME * quantile(&mut deviations, 0.999)?);
        // Rounding in a uniform flow is no feature.
        let reach = reach.max(1e-4 * median.abs()).max(f32::MIN_POSITIVE);
        let power_beyond = |least: f32| -> f64 {
            deviations.iter().filter(|&&d| d > least).map(|&d| f64::from(d).powi(2)).sum()
        };
        (2.0 * power_beyond(reach) > power_beyond(0.0)).then_some(Self { median, reach })
    }

    /// The lowest and the highest value of the background. The opacity is a half at both.
    pub fn background(&self) -> [f32; 2] {
        [self.median - self.reach, self.median + self.reach]
    }

    /// The opacity of a value, from 0 to 1. That of NaN is NaN.
    pub fn at(&self, value: f32) -> f32 {
        let beyond = (value - self.median).abs() / self.reach - 1.0;
        (0.5 + 0.5 * beyond / RAMP).clamp(0.0, 1.0)
    }
}

fn quantile(values: &mut [f32], fraction: f64) -> Option<f32> {
    let rank = (fraction * values.len().checked_sub(1)? as f64).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f32::total_cmp).1)
}

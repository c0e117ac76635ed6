use std::sync::Arc;

use flowtex_field::ScalarField;

use crate::{Color, Depth, Picture};

/// The colouring of diffusion MRI by a direction in space: red, green and blue are the absolute
/// values of its three components. Anisotropy usually sets the brightness.
///
/// Figure 13 of Feng, Hotz, Hamann and Joy, *Anisotropic Noise Samples*, is coloured so.
///
/// ```
/// use flowtex_field::scalar_from_fn;
/// use flowtex_paint::DirectionColors;
///
/// let constant = |value: f64| scalar_from_fn(move |_, _| value);
/// let colors = DirectionColors::new([0.0, -3.0, 4.0].map(constant));
/// assert_eq!(colors.at([0.0, 0.0]), Some([0.0, 0.6, 0.8]));
/// assert_eq!(colors.brightness(constant(0.5)).at([0.0, 0.0]), Some([0.0, 0.3, 0.4]));
/// ```
#[derive(Clone)]
pub struct DirectionColors<'a> {
    components: [Arc<dyn ScalarField + 'a>; 3],
    brightness: Option<Arc<dyn ScalarField + 'a>>,
    pub(crate) labels: [String; 3],
}

impl<'a> DirectionColors<'a> {
    /// Colours by the direction with these components along x, y and z. Its length does not matter.
    ///
    /// If the direction has no sign, pass the absolute values of its samples. Otherwise it would
    /// vanish between two samples that point opposite ways.
    pub fn new(components: [impl ScalarField + 'a; 3]) -> Self {
        Self {
            components: components.map(|scalar| Arc::new(scalar) as Arc<dyn ScalarField>),
            brightness: None,
            labels: ["x", "y", "z"].map(str::to_owned),
        }
    }

    /// Multiplies the colours by a scalar, which is clamped to the range from 0 to 1.
    #[must_use]
    pub fn brightness(self, scalar: impl ScalarField + 'a) -> Self {
        Self { brightness: Some(Arc::new(scalar)), ..self }
    }

    /// Names the three axes for a legend. The defaults are x, y and z.
    #[must_use]
    pub fn labels(self, labels: [&str; 3]) -> Self {
        Self { labels: labels.map(str::to_owned), ..self }
    }

    /// Red, green and blue from 0 to 1 at a point, or `None` where the direction is missing. A
    /// direction of zero, or a missing brightness, gives black.
    pub fn at(&self, point: [f64; 2]) -> Option<[f32; 3]> {
        let (hue, brightness) = self.hue_and_brightness(point)?;
        Some(hue.map(|channel| channel * brightness))
    }

    pub(crate) fn hue_and_brightness(&self, point: [f64; 2]) -> Option<([f32; 3], f32)> {
        let [x, y, z] = self.components.each_ref().map(|component| component.at(point).abs());
        if !(x + y + z).is_finite() {
            return None;
        }
        let length = x.hypot(y).hypot(z);
        let brightness = self.brightness.as_ref().map_or(1.0, |scalar| scalar.at(point));
        Some(if length > 0.0 && brightness > 0.0 {
            ([x, y, z].map(|component| (component / length) as f32), brightness.min(1.0) as f32)
        } else {
            ([0.0; 3], 0.0)
        })
    }
}

/// The whole cube of colours, which directions and their streaks nearly fill.
pub(crate) fn swatch() -> Picture {
    const STEPS: usize = 16;
    let mut swatch = Picture::filled(STEPS * STEPS, STEPS, Depth::Eight, Color::BLACK);
    for (red, green, blue) in ndarray::indices((STEPS, STEPS, STEPS)) {
        let [r, g, b] = [red, green, blue].map(|step| step as f32 / (STEPS - 1) as f32);
        swatch.set(red * STEPS + green, blue, [r, g, b, 1.0]);
    }
    swatch
}

impl std::fmt::Debug for DirectionColors<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("DirectionColors").field("labels", &self.labels).finish_non_exhaustive()
    }
}

use flowtex_field::check_range;
use flowtex_lines::engine::{Order, Settings};
use flowtex_ode::Continuation;
use flowtex_raster::{Error, Levels, Statistics};
use flowtex_simd::SimdLevel;

/// How closely the fast method follows a line traced from every pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quality {
    /// The fewest lines that cross every pixel, with visible steps in the streaks. The correlation
    /// with exact LIC is over 0.87.
    Draft,
    /// Smooth streaks, with a correlation of over 0.9.
    #[default]
    Standard,
    /// Hard to tell from exact LIC, with a correlation of over 0.95.
    High,
}

flowtex_field::named!(Quality, "quality", { Draft => "draft", Standard => "standard", High => "high" });

/// The order in which a tile's pixels are offered as seeds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SeedOrder {
    /// Row by row.
    Scanline,
    /// The first pixel of each of 4 × 4 blocks, then the second of each, and so on.
    Block,
    /// Sobol's quasi-random sequence.
    #[default]
    Sobol,
}

flowtex_field::named!(SeedOrder, "seed order", {
    Scanline => "scanline",
    Block => "block",
    Sobol => "sobol",
});

/// How far a line is drawn on each side of its seed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineLength {
    /// For as long as it reaches enough pixels that still need a line.
    #[default]
    Adaptive,
    /// This many pixels, up to 1000.
    Fixed(usize),
}

/// How lines are seeded and traced. The defaults are those that measure best.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tracing {
    pub(crate) quality: Quality,
    pub(crate) seed_order: SeedOrder,
    pub(crate) line_length: LineLength,
    coverage: Option<f64>,
    pub(crate) at_border: Continuation,
    pub(crate) at_zero: Continuation,
    pub(crate) level: SimdLevel,
}

impl Tracing {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Trades speed for fidelity.
    #[must_use]
    pub fn quality(self, quality: Quality) -> Self {
        Self { quality, ..self }
    }

    /// Chooses the order of the seeds.
    #[must_use]
    pub fn seed_order(self, seed_order: SeedOrder) -> Self {
        Self { seed_order, ..self }
    }

    /// Chooses how far lines are drawn.
    #[must_use]
    pub fn line_length(self, line_length: LineLength) -> Self {
        Self { line_length, ..self }
    }

    /// Overrides the quality's coverage threshold: the weight at which a pixel needs no line of
    /// its own, from 0.001 to 100.
    ///
    /// A line that passes d pixels from the centre has the weight (1 − (d / 0.6)²)⁸. Standard
    /// quality is about 0.002. From 1 upwards, each pixel gets a line through its very centre.
    #[must_use]
    pub fn coverage(self, weight: impl Into<Option<f64>>) -> Self {
        Self { coverage: weight.into(), ..self }
    }

    /// Chooses what a line does at the field's border.
    #[must_use]
    pub fn at_border(self, at_border: Continuation) -> Self {
        Self { at_border, ..self }
    }

    /// Chooses what a line does at a critical point, or where the field is zero.
    #[must_use]
    pub fn at_zero(self, at_zero: Continuation) -> Self {
        Self { at_zero, ..self }
    }

    /// Whether any setting that only the fast method has differs from its default.
    pub(crate) fn has_custom_seeding(&self) -> bool {
        self.seed_order != SeedOrder::default()
            || self.line_length != LineLength::default()
            || self.coverage.is_some()
    }

    /// Uses other instructions than the processor's best. The result is the same, to the bit.
    #[must_use]
    #[doc(hidden)]
    pub fn simd_level(self, level: SimdLevel) -> Self {
        Self { level, ..self }
    }

    /// The engine's form of these settings, once they are checked.
    pub(crate) fn settings(&self) -> Result<Settings, Error> {
        let mut settings = match self.quality {
            Quality::Draft => Settings::draft(),
            Quality::Standard => Settings::standard(),
            Quality::High => Settings::high(),
        };
        if let Some(weight) = self.coverage {
            let weight = check_range("coverage", weight, 1e-3, 100.0)?;
            settings.max_distance = (0.6 * (1.0 - weight.min(1.0).powf(0.125)).sqrt()) as f32;
        }
        if let LineLength::Fixed(pixels) = self.line_length {
            check_range("line length", pixels as f64, 0.0, 1000.0)?;
            settings.half_length = Some(pixels);
        }
        settings.order = match self.seed_order {
            SeedOrder::Scanline => Order::Scanline,
            SeedOrder::Block => Order::Block,
            SeedOrder::Sobol => Order::Sobol,
        };
        settings.level = self.level;
        settings.stops_at_border = self.at_border == Continuation::Stop;
        settings.stops_at_zero = self.at_zero == Continuation::Stop;
        Ok(settings)
    }

    /// The distribution of a texture after a streak of `length` pixels and the deposit.
    pub(crate) fn levels(texture: &Statistics, length: f64) -> Levels {
        // Interpolating between lines loses this share of white noise's deviation. Neighbouring
        // lines are more alike in a coarse texture, so they lose less.
        const LOSS: f64 = 0.04;
        let loss = LOSS / texture.correlation_length().max(1.0);
        texture.averaged(length).scaled((1.0 - loss) as f32)
    }
}

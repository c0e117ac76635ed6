use flowtex_field::check_range;
use flowtex_ode::Continuation;
use flowtex_raster::Error;
use flowtex_simd::SimdLevel;

/// How closely the fast method follows a line traced from every pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quality {
    /// The fewest lines that cover the picture, with visible steps in the streaks.
    Draft,
    /// Smooth streaks.
    #[default]
    Standard,
    /// Hard to tell from exact LIC.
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

/// What a [`Quality`] stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The weight at which a pixel needs no line of its own. A line through its centre gives 1.
    pub coverage: f32,
    /// Texels read for each pixel of a line's length.
    pub subsamples: usize,
    /// The error allowed in a step, in pixels.
    pub tolerance: f32,
    /// The share of white noise's deviation that is left after averaging the lines in a pixel.
    pub contrast: f64,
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
    /// its own. A line through its centre gives 1, and one along its edge next to nothing.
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

    /// Uses other instructions than the processor's best. The result is the same, to the bit.
    #[must_use]
    #[doc(hidden)]
    pub fn simd_level(self, level: SimdLevel) -> Self {
        Self { level, ..self }
    }

    pub(crate) fn effort(&self) -> Effort {
        let effort = match self.quality {
            Quality::Draft => {
                Effort { coverage: 1e-3, subsamples: 2, tolerance: 1.0, contrast: 0.98 }
            }
            Quality::Standard => {
                Effort { coverage: 0.018, subsamples: 2, tolerance: 0.4, contrast: 0.97 }
            }
            Quality::High => {
                Effort { coverage: 0.7, subsamples: 3, tolerance: 0.05, contrast: 0.96 }
            }
        };
        Effort {
            coverage: self.coverage.map_or(effort.coverage, |coverage| coverage as f32),
            ..effort
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check_range("coverage", self.coverage.unwrap_or(1.0), 1e-3, 100.0)?;
        if let LineLength::Fixed(pixels) = self.line_length {
            check_range("line length", pixels as f64, 0.0, 1000.0)?;
        }
        Ok(())
    }

    /// Whether lines stop at the border, and whether they stop at zeros.
    pub(crate) fn stops(&self) -> (bool, bool) {
        (self.at_border == Continuation::Stop, self.at_zero == Continuation::Stop)
    }
}

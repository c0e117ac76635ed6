use flowtex_simd::SimdLevel;

/// The order in which a tile's pixels are offered as seeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Row by row.
    Scanline,
    /// The first pixel of each of 4 × 4 blocks, then the second of each, and so on.
    Block,
    /// Sobol's sequence.
    Sobol,
}

/// What a pixel shows of the lines that cross it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Blend {
    /// The interpolation between the nearest line on each side of its centre.
    Interpolate,
    /// The sum of the lines within a pixel of its centre, weighted by nearness and scaled to the
    /// variance of one. Lines with independent values need this: the nearest two would alias.
    Sum {
        /// How far from the mean a value may lie.
        range: f32,
    },
    /// The first line that was drawn.
    First,
    /// The last line that was drawn.
    Last,
}

/// How the engine seeds, traces and deposits.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// The instructions to use. They do not change the result.
    pub level: SimdLevel,
    /// The order of the seeds.
    pub order: Order,
    /// A pixel gets a line of its own unless one passes this close to its centre, in pixels.
    pub max_distance: f32,
    /// The pixels drawn each side of a seed. By default, as many as are of use.
    pub half_length: Option<usize>,
    /// The error allowed in one step, in pixels.
    pub tolerance: f32,
    /// The texels read for each pixel of a line's length: 2 or 3.
    pub subsamples: usize,
    /// Whether lines stop at the field's border, or run straight on.
    pub stops_at_border: bool,
    /// Whether lines stop where the field is zero, or run straight on.
    pub stops_at_zero: bool,
    /// Whether pixels where the field is zero take the mean. They would otherwise show raw noise.
    pub blanks_zeros: bool,
    /// Whether the first lines start from points that are fixed to the data, and so are the same
    /// lines in a view that has moved or zoomed a little.
    pub anchors_lines: bool,
    /// What a pixel shows of its lines.
    pub blend: Blend,
    /// Whether a value depends on its line's seed, and not only on where the line runs. No line may
    /// then cross a tile's border unless the tile beyond draws it too.
    pub depends_on_seed: bool,
}

impl Settings {
    /// The fewest lines that show the field.
    pub fn draft() -> Self {
        Self { max_distance: 0.75, tolerance: 1.2, ..Self::standard() }
    }

    /// Smooth streaks, at a correlation of over 0.9 with exact LIC.
    pub fn standard() -> Self {
        Self {
            level: SimdLevel::best(),
            order: Order::Sobol,
            max_distance: 0.44,
            half_length: None,
            tolerance: 0.5,
            subsamples: 2,
            stops_at_border: true,
            stops_at_zero: true,
            blanks_zeros: false,
            anchors_lines: false,
            blend: Blend::Interpolate,
            depends_on_seed: false,
        }
    }

    /// For lines whose values are unrelated to each other, and within `range` of their mean. With
    /// no texture to agree with, they may be further apart and less exact.
    pub fn independent(range: f32) -> Self {
        Self {
            blend: Blend::Sum { range },
            depends_on_seed: true,
            max_distance: 0.72,
            tolerance: 1.0,
            ..Self::standard()
        }
    }

    /// A correlation of over 0.95 with exact LIC.
    pub fn high() -> Self {
        Self { max_distance: 0.22, tolerance: 0.25, subsamples: 3, ..Self::standard() }
    }
}

use std::f64::consts::TAU;

/// A run of colours. All but `Turbo` and `Spectral` change evenly to the eye.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colormap {
    /// Purple, teal, yellow.
    #[default]
    Viridis,
    /// Black, purple, pink, cream.
    Magma,
    /// Black, purple, orange, yellow.
    Inferno,
    /// Blue, magenta, yellow.
    Plasma,
    /// Blue to yellow, the same to viewers with red-green colour blindness.
    Cividis,
    /// A rainbow.
    Turbo,
    /// Navy, teal, pale yellow.
    Ocean,
    /// Black to white.
    Gray,
    /// Diverging: blue, white, red.
    BlueRed,
    /// Diverging: purple, white, orange.
    PurpleOrange,
    /// Diverging: a rainbow that is palest in the middle.
    Spectral,
    /// Cyclic: every hue at one lightness, for angles.
    Phase,
}

flowtex_field::named!(Colormap, "colour map", {
    Viridis => "viridis",
    Magma => "magma",
    Inferno => "inferno",
    Plasma => "plasma",
    Cividis => "cividis",
    Turbo => "turbo",
    Ocean => "ocean",
    Gray => "gray",
    BlueRed => "blue-red",
    PurpleOrange => "purple-orange",
    Spectral => "spectral",
    Phase => "phase",
});

impl Colormap {
    /// Red, green and blue in sRGB, from 0 to 1, at a position from 0 to 1.
    pub fn at(self, position: f64) -> [f32; 3] {
        let t = position.clamp(0.0, 1.0);
        let (gradient, t) = match self {
            Self::Viridis => (colorous::VIRIDIS, t),
            Self::Magma => (colorous::MAGMA, t),
            Self::Inferno => (colorous::INFERNO, t),
            Self::Plasma => (colorous::PLASMA, t),
            Self::Cividis => (colorous::CIVIDIS, t),
            Self::Turbo => (colorous::TURBO, t),
            Self::Ocean => (colorous::YELLOW_GREEN_BLUE, 1.0 - t),
            Self::BlueRed => (colorous::RED_BLUE, 1.0 - t),
            Self::PurpleOrange => (colorous::PURPLE_ORANGE, t),
            Self::Spectral => (colorous::SPECTRAL, 1.0 - t),
            Self::Gray => return [t as f32; 3],
            Self::Phase => return oklab(0.7, 0.118 * (TAU * t).cos(), 0.118 * (TAU * t).sin()),
        };
        gradient.eval_continuous(t).into_array().map(|channel| f32::from(channel) / 255.0)
    }
}

/// From Ottosson's Oklab to sRGB.
fn oklab(lightness: f64, a: f64, b: f64) -> [f32; 3] {
    let cones = [[0.396_338, 0.215_804], [-0.105_561, -0.063_854], [-0.089_484, -1.291_486]];
    let [l, m, s] = cones.map(|[p, q]| (lightness + p * a + q * b).powi(3));
    let primaries = [
        [4.076_742, -3.307_712, 0.230_97],
        [-1.268_438, 2.609_757, -0.341_319],
        [-0.004_196, -0.703_419, 1.707_615],
    ];
    primaries.map(|[p, q, r]| {
        let linear = (p * l + q * m + r * s).clamp(0.0, 1.0);
        (if linear < 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 })
            as f32
    })
}

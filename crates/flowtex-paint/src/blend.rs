/// How the streaks and the colour are put together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blend {
    /// Streaks darken and lighten the colour, so they show on every part of the colour map and
    /// the mean colour is still that of the colour bar.
    #[default]
    Shade,
    /// Streaks darken the colour.
    Multiply,
    /// A weighted mean of the grey streaks and the colour.
    Mix,
}

flowtex_field::named!(Blend, "blend", { Shade => "shade", Multiply => "multiply", Mix => "mix" });

impl Blend {
    /// A colour under a streak whose tone is from 0 to 1, at the default strength.
    pub fn apply(self, color: [f32; 3], tone: f32) -> [f32; 3] {
        self.at_strength(color, tone, self.default_strength() as f32)
    }

    pub(crate) fn at_strength(self, color: [f32; 3], tone: f32, strength: f32) -> [f32; 3] {
        let [dark, light] = self.ends(color, strength);
        [0, 1, 2].map(|i| (dark[i] + tone * (light[i] - dark[i])).clamp(0.0, 1.0))
    }

    pub(crate) fn default_strength(self) -> f64 {
        match self {
            Self::Shade => 0.75,
            Self::Multiply => 0.85,
            Self::Mix => 0.5,
        }
    }

    /// Every blend is linear in the tone. Returns the colours at tone 0 and at tone 1.
    pub(crate) fn ends(self, color: [f32; 3], strength: f32) -> [[f32; 3]; 2] {
        match self {
            Self::Shade => {
                // Scaling keeps the hue, but leaves a dark colour too little to vary by.
                let lightness = 0.3 * color[0] + 0.55 * color[1] + 0.15 * color[2];
                let swing = |c: f32| strength * (0.45 * c + 0.3 * (1.0 - lightness) * (0.6 + c));
                // A pale colour has no room above it, so its streaks move down.
                let sink = strength * 0.6 * (lightness - 0.6).max(0.0);
                // Near black there is none below, so they move up.
                let lift = strength * 1.5 * (0.12 - lightness).max(0.0);
                [-1.0, 1.0].map(|side| color.map(|c| c * (1.0 - sink) + lift + side * swing(c)))
            }
            Self::Multiply => [color.map(|c| c * (1.0 - strength)), color],
            Self::Mix => [0.0, strength].map(|grey| color.map(|c| c * (1.0 - strength) + grey)),
        }
    }
}

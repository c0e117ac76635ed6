//! The techniques, and the settings of those that are not LIC.

use std::sync::Arc;

use flowtex::prelude::*;
use flowtex::raster::Texture;
use flowtex::ris::{Increments, Overlap};
use flowtex::spot::Spot;

use crate::Streaks;
use crate::settings::settings;

/// A technique.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Fast line integral convolution.
    #[default]
    Lic,
    /// A line from every pixel.
    Exact,
    /// Oriented LIC.
    Olic,
    /// A sum of image warps.
    Warp,
    /// Random increment streamlines.
    Ris,
    /// Simplified RIS.
    Sris,
    /// Spot noise.
    Spot,
    /// Directional convolution with a spot as the kernel.
    Directional,
    /// Convolution along a straight line.
    Dda,
    /// Threads along both eigenvectors of a tensor.
    Fabric,
    /// Unsteady flow LIC, which smears along path lines. It makes only films.
    Uflic,
}

flowtex::field::named!(Method, "method", {
    Lic => "lic", Exact => "exact", Olic => "olic", Warp => "warp", Ris => "ris", Sris => "sris",
    Spot => "spot", Directional => "directional", Dda => "dda", Fabric => "fabric",
    Uflic => "uflic",
});

/// An option, whether it was given, and the methods that take it.
pub(crate) type Rule = (&'static str, bool, &'static [Method]);

settings! {
    /// The settings of the methods that are not LIC.
    pub struct Alternatives("Other methods") {
        /// For warp, how far a pixel may stray from its streamline [default: 0.15]
        #[setting(placeholder("PX"))]
        pub mesh_error: Option<f64>,
        /// For ris and sris, how the value changes along a line [default: reverting, and none]
        #[setting(placeholder("RULE"))]
        pub increments: Option<Increments>,
        /// For ris and sris, what shows where lines overlap [default: average]
        #[setting(placeholder("RULE"))]
        pub overlap: Option<Overlap>,
        /// For sris, how far values lie either side of a half [default: 0.35]
        #[setting(placeholder("R"))]
        pub range: Option<f64>,
        /// For spot and directional, the shape [default: dome]
        #[setting(placeholder("SHAPE"))]
        pub spot: Option<Spot>,
        /// For spot and directional, how much longer the fastest spots are [default: 4]
        #[setting(placeholder("FACTOR"))]
        pub stretch: Option<f64>,
        /// For spot and directional, stretch in proportion to speed, so that slow spots are round
        pub proportional: bool,
        /// For spot and directional, bend each spot along its streamline
        pub bent: bool,
        /// For spot, directional and dda, take away blotches
        pub high_pass: bool,
        /// For spot, the share of the spots to draw [default: 1, or 0.2 with `quality=draft`]
        #[setting(placeholder("SHARE"))]
        pub fraction: Option<f64>,
        /// For uflic, the frames for which a particle leaves a trail [default: 8]
        #[setting(placeholder("FRAMES"))]
        pub life: Option<usize>,
    }
}

impl Alternatives {
    pub(crate) fn rules(&self) -> [Rule; 11] {
        use Method::{Dda, Directional, Ris, Spot, Sris, Uflic, Warp};
        [
            ("`mesh_error`", self.mesh_error.is_some(), &[Warp]),
            ("`increments`", self.increments.is_some(), &[Ris, Sris]),
            ("`overlap`", self.overlap.is_some(), &[Ris, Sris]),
            ("`range`", self.range.is_some(), &[Sris]),
            ("`spot`", self.spot.is_some(), &[Spot, Directional]),
            ("`stretch`", self.stretch.is_some(), &[Spot, Directional]),
            ("`life`", self.life.is_some(), &[Uflic]),
            ("`proportional`", self.proportional, &[Spot, Directional]),
            ("`bent`", self.bent, &[Spot, Directional]),
            ("`high_pass`", self.high_pass, &[Spot, Directional, Dda]),
            ("`fraction`", self.fraction.is_some(), &[Spot]),
        ]
    }
}

impl Streaks {
    pub(crate) fn ris(&self) -> Ris {
        let options = &self.alternatives;
        let ris = if self.method == Method::Sris {
            Ris::simplified(options.range.unwrap_or(0.35))
        } else {
            Ris::new()
        };
        let ris = options.increments.map_or(ris, |increments| ris.increments(increments));
        ris.length(self.length.unwrap_or(Lic::DEFAULT_LENGTH))
            .overlap(options.overlap.unwrap_or_default())
            .seed(self.seed)
    }

    pub(crate) fn spots(&self, texture: Arc<dyn Texture>) -> SpotNoise<'static> {
        let (options, is_draft) = (&self.alternatives, self.quality == Some(Quality::Draft));
        let spots =
            if self.method == Method::Spot { SpotNoise::new() } else { SpotNoise::convolution() };
        spots
            .spot(if self.method == Method::Dda {
                Spot::Line
            } else {
                options.spot.unwrap_or_default()
            })
            .length(self.length.unwrap_or(Lic::DEFAULT_LENGTH))
            .stretch(options.stretch.unwrap_or(SpotNoise::DEFAULT_STRETCH))
            .proportional(options.proportional)
            .bent(options.bent)
            .high_pass(options.high_pass)
            .fraction(options.fraction.unwrap_or(if is_draft { 0.2 } else { 1.0 }))
            .seed(self.seed)
            .texture(texture)
    }
}

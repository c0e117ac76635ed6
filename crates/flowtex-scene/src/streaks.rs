use std::path::PathBuf;
use std::sync::Arc;

use flowtex::aniso::{Dots, Weave};
use flowtex::art::Fabric;
use flowtex::lic::{LineLength, SeedOrder, Tracing};
use flowtex::ode::Continuation;
use flowtex::prelude::*;
use flowtex::raster::{Texture, TileRenderer, Wrap};

use crate::method::{Alternatives, Rule};
use crate::settings::settings;
use crate::{Device, Error, Input, Method, Result};

settings! {
    /// The technique and its settings.
    pub struct Streaks("Streaks") {
        /// The technique; lic is fast LIC, and exact traces a line from every pixel [default: lic]
        pub method: Method,
        /// The whole length of a streak, as a box would draw it [default: 40]
        #[setting(placeholder("PX"))]
        pub length: Option<f64>,
        /// Shorten streaks where a scalar is low: speed, or a variable
        #[setting(placeholder("NAME"))]
        pub length_by: Option<String>,
        /// The shape of a streak: box, triangle, bspline:N, catmull-rom, ramp, hann, sine, gaussian,
        /// taps:A,B,... or pieces:KNOTS;C0,C1,...;... [default: box]
        pub kernel: Option<Kernel>,
        /// Convolve up to 4 times, with a high-pass between, for thin and even streaks [default: 1]
        #[setting(placeholder("N"))]
        pub passes: Option<usize>,
        /// A picture or a .npy array to smear in place of noise, stretched over the window
        #[setting(placeholder("FILE"), excludes(&["noise", "grain", "density"]))]
        pub texture: Option<PathBuf>,
        /// How the texture goes on beyond its border [default: mirrored]
        #[setting(placeholder("WRAP"), requires("texture"))]
        pub texture_wrap: Option<Wrap>,
        /// Repeat the texture with texels of this size, rather than stretching it
        #[setting(placeholder("PX"), requires("texture"))]
        pub texel_size: Option<f64>,
        /// Smear packed ellipses of this length, shaped by the field, in place of noise
        #[setting(placeholder("PX"), excludes(&["texture", "noise", "grain", "density"]))]
        pub packed: Option<f64>,
        /// The kind of noise [default: white]
        #[setting(placeholder("KIND"))]
        pub noise: Option<NoiseKind>,
        /// The size of the noise's texels, blobs or droplets
        #[setting(placeholder("PX"))]
        pub grain: Option<f64>,
        /// The share of the plane that sparse droplets cover [default: 0.025]
        #[setting(placeholder("SHARE"))]
        pub density: Option<f64>,
        /// The seed of the noise [default: 0]
        #[setting(placeholder("N"))]
        pub seed: u64,
        /// Trades speed for smooth streaks [default: standard]
        pub quality: Option<Quality>,
        /// What draws the streaks; gpu needs a build with that feature [default: cpu]
        pub device: Device,
        /// The order in which pixels start lines [default: sobol]
        #[setting(placeholder("ORDER"), advanced())]
        pub seed_order: Option<SeedOrder>,
        /// How far a line is drawn either side of its seed [default: adaptive]
        #[setting(placeholder("adaptive|PX"), advanced())]
        pub line_length: Option<LineLength>,
        /// The weight at which a pixel needs no line of its own [default: by `quality`]
        #[setting(placeholder("WEIGHT"), advanced())]
        pub coverage: Option<f64>,
        /// What a line does at the border [default: stop]
        #[setting(placeholder("RULE"), advanced())]
        pub at_border: Option<Continuation>,
        /// What a line does where the field is zero [default: stop]
        #[setting(placeholder("RULE"), advanced())]
        pub at_zero: Option<Continuation>,
    }
    groups {
        /// The settings of the methods that are not LIC.
        pub alternatives: Alternatives,
    }
}

impl Streaks {
    /// Refuses an option that the method would pass over.
    pub(crate) fn check(&self) -> Result<()> {
        use Method::{Dda, Directional, Exact, Fabric, Lic, Olic, Spot, Warp};
        const ENGINE: &[Method] = &[Lic, Olic, Fabric];
        const LINES: &[Method] = &[Lic, Exact, Olic, Warp, Fabric];
        const TEXTURED: &[Method] = &[Lic, Exact, Olic, Warp, Spot, Directional, Dda, Fabric];
        let options: [Rule; _] = [
            ("`device=gpu`", self.device == Device::Gpu, &[Lic, Olic, Fabric]),
            ("`seed_order`", self.seed_order.is_some(), ENGINE),
            ("`line_length`", self.line_length.is_some(), ENGINE),
            ("`coverage`", self.coverage.is_some(), ENGINE),
            ("`quality`", self.quality.is_some(), &[Lic, Exact, Olic, Warp, Spot, Fabric]),
            ("`length_by`", self.length_by.is_some(), LINES),
            ("`kernel`", self.kernel.is_some(), LINES),
            ("`passes`", self.passes.is_some(), LINES),
            ("`at_border`", self.at_border.is_some(), LINES),
            ("`at_zero`", self.at_zero.is_some(), LINES),
            ("`texture`", self.texture.is_some(), TEXTURED),
            ("`packed`", self.packed.is_some(), TEXTURED),
            ("`noise`", self.noise.is_some(), TEXTURED),
            ("`grain`", self.grain.is_some(), TEXTURED),
        ];
        for (option, _, methods) in
            options.into_iter().chain(self.alternatives.rules()).filter(|rule| rule.1)
        {
            self.check_method(option, methods)?;
        }
        if self.density.is_some() && self.noise_kind() != NoiseKind::Sparse {
            return Err(Error::usage("`density` is for `noise=sparse` and `method=olic`"));
        }
        Ok(())
    }

    /// Refuses what does not go with a texture that came from no file.
    pub(crate) fn check_texture(&self) -> Result<()> {
        self.check_own_noise("a texture").map_err(|_| {
            Error::usage("a texture takes the place of `packed`, `noise` and `grain`")
        })?;
        Self { texture: Some(PathBuf::new()), ..self.clone() }.check()
    }

    /// Refuses settings that look at all of the field.
    pub fn check_blocks(&self) -> Result<()> {
        use Method::{Exact, Lic, Olic, Ris, Sris, Warp};
        self.check_method("drawing in blocks", &[Lic, Exact, Olic, Warp, Ris, Sris])?;
        if self.length_by.is_some() || self.packed.is_some() {
            return Err(Error::usage(
                "`length_by` and `packed` look at the whole field, so they cannot be drawn in blocks",
            ));
        }
        Ok(())
    }

    /// Refuses any choice of texture, for a film that makes its own.
    pub(crate) fn check_own_noise(&self, film: &str) -> Result<()> {
        if self.texture.is_none()
            && self.packed.is_none()
            && self.noise.is_none()
            && self.grain.is_none()
        {
            return Ok(());
        }
        Err(Error::Usage(format!(
            "{film} makes its own noise, so it takes no `texture`, `packed`, `noise` or `grain`"
        )))
    }

    /// Refuses all but the given methods, for something that the others cannot do.
    pub(crate) fn check_method(&self, what: &str, methods: &[Method]) -> Result<()> {
        if methods.contains(&self.method) {
            return Ok(());
        }
        let names: Vec<_> = methods.iter().map(|method| method.name()).collect();
        Err(Error::Usage(format!(
            "{what} does not apply to `method={}`; it is for {}",
            self.method,
            names.join(", ")
        )))
    }

    /// What is smeared: a file, packed ellipses, or noise.
    pub(crate) fn input_texture(&self, input: &Input, view: &View) -> Result<Arc<dyn Texture>> {
        if self.method == Method::Fabric && input.tensors().is_none() {
            return Err(Error::usage("`method=fabric` needs a tensor; name one with `tensor`"));
        }
        if let Some(path) = &self.texture {
            let bitmap = flowtex::io::read_texture(path, input.field().domain().is_y_down())?;
            return Ok(Arc::new(
                bitmap.wrap(self.texture_wrap.unwrap_or_default()).texel_size(self.texel_size),
            ));
        }
        let is_fabric =
            self.method == Method::Fabric && self.noise.is_none() && self.grain.is_none();
        let Some(length) = self.packed.or(is_fabric.then_some(Fabric::DEFAULT_SPACING)) else {
            return Ok(Arc::new(self.noise()));
        };
        Ok(Arc::new(match input.tensors() {
            Some(tensors) => Dots::for_tensors(&tensors, view, length, self.seed)?,
            None => Dots::for_vectors(input.field(), view, length, self.seed)?,
        }))
    }

    /// The settings that draw the same picture with `factor` times as many pixels along each side.
    #[must_use]
    pub fn magnified(self, factor: f64) -> Self {
        use Method::{Dda, Directional, Exact, Lic as Fast, Olic, Warp};
        let has_grain = [Fast, Exact, Olic, Warp, Directional, Dda].contains(&self.method)
            && self.packed.is_none()
            && self.texture.is_none();
        // Noise cannot be finer than the pixels.
        let grain = (factor * self.noise().grain_size()).max(1.0);
        Self {
            length: Some(factor * self.length.unwrap_or(Lic::DEFAULT_LENGTH)),
            grain: if has_grain { Some(grain) } else { self.grain },
            packed: self.packed.map(|length| factor * length),
            ..self
        }
    }

    fn noise_kind(&self) -> NoiseKind {
        let usual = if self.method == Method::Olic { NoiseKind::Sparse } else { NoiseKind::White };
        self.noise.unwrap_or(usual)
    }

    /// The noise, for when there is no other texture.
    pub fn noise(&self) -> Noise {
        Noise::new(self.noise_kind()).seed(self.seed).grain(self.grain).density(self.density)
    }

    fn tracing(&self) -> Tracing {
        Tracing::new()
            .quality(self.quality.unwrap_or_default())
            .seed_order(self.seed_order.unwrap_or_default())
            .line_length(self.line_length.unwrap_or_default())
            .coverage(self.coverage)
            .at_border(self.at_border.unwrap_or_default())
            .at_zero(self.at_zero.unwrap_or_default())
    }

    pub(crate) fn lic(&self, input: &Input, texture: Arc<dyn Texture>) -> Result<Lic<'static>> {
        let mut lic = if self.method == Method::Olic { Lic::oriented() } else { Lic::new() };
        if self.method == Method::Olic && !input.field().is_signed() {
            return Err(Error::usage(
                "`method=olic` shows which way the flow goes, but this field has no sign; use lic",
            ));
        }
        if let Some(kernel) = &self.kernel {
            lic = lic.kernel(kernel.clone());
        }
        if let Some(name) = &self.length_by {
            lic = lic.length_by(input.quantity(name)?.field);
        }
        Ok(lic
            .length(self.length.unwrap_or(Lic::DEFAULT_LENGTH))
            .texture(texture)
            .passes(self.passes.unwrap_or(1))
            .exact(self.method == Method::Exact)
            .warp(
                (self.method == Method::Warp).then(|| self.alternatives.mesh_error.unwrap_or(0.15)),
            )
            .tracing(self.tracing()))
    }

    pub(crate) fn renderer(
        &self,
        input: &Input,
        texture: Arc<dyn Texture>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer>> {
        let field = input.field();
        Ok(match self.method {
            Method::Uflic => {
                return Err(Error::usage(
                    "`method=uflic` follows a flow through time; it is for a film with `unsteady`, without `instant`",
                ));
            }
            Method::Fabric => {
                let lic = self.device.technique(self.lic(input, texture)?)?;
                Box::new(Weave::crossing(&lic, field, view)?)
            }
            Method::Ris | Method::Sris => self.ris().prepare(field, view)?,
            Method::Spot | Method::Directional | Method::Dda => {
                self.spots(texture).prepare(field, view)?
            }
            _ => self.device.technique(self.lic(input, texture)?)?.prepare(field, view)?,
        })
    }
}

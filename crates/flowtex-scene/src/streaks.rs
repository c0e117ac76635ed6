use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use flowtex::aniso::{Dots, Weave};
use flowtex::field::Rotated;
use flowtex::lic::{LineLength, SeedOrder, Tracing};
use flowtex::ode::Continuation;
use flowtex::prelude::*;
use flowtex::raster::{Texture, TileRenderer, Wrap};

use crate::method::{Alternatives, Rule};
use crate::{Error, Input, Method, Packing, Result, choice, parse};

/// The technique and its settings.
#[derive(Args, Clone, Debug, Default)]
#[group(skip)]
#[command(next_help_heading = "Streaks")]
pub struct Streaks {
    /// The technique; lic is fast LIC, and exact traces a line from every pixel
    #[arg(long, value_parser = choice!(Method), default_value_t)]
    pub method: Method,
    /// The whole length of a streak, as a box would draw it [default: 40]
    #[arg(long, value_name = "PX", value_parser = parse::finite, allow_hyphen_values = true)]
    pub length: Option<f64>,
    /// Shorten streaks where a scalar is low: speed, or a variable
    #[arg(long, value_name = "NAME")]
    pub length_by: Option<String>,
    /// The shape of a streak: box, triangle, bspline:N, catmull-rom, ramp, hann, sine, gaussian,
    /// taps:A,B,... or pieces:KNOTS;C0,C1,...;... [default: box]
    #[arg(long)]
    pub(crate) kernel: Option<Kernel>,
    /// Convolve up to 4 times, with a high-pass between, for thin and even streaks [default: 1]
    #[arg(long, value_name = "N")]
    passes: Option<usize>,
    /// A picture or a .npy array to smear in place of noise, stretched over the window
    #[arg(long, value_name = "FILE", conflicts_with_all = ["noise", "grain", "density"])]
    pub texture: Option<PathBuf>,
    /// How the texture goes on beyond its border [default: mirrored]
    #[arg(long, value_name = "WRAP", value_parser = choice!(Wrap), requires = "texture")]
    texture_wrap: Option<Wrap>,
    /// Repeat the texture with texels of this size, rather than stretching it
    #[arg(long, value_name = "PX", value_parser = parse::finite, requires = "texture")]
    texel_size: Option<f64>,
    /// Smear packed ellipses of this length, shaped by the field, in place of noise
    #[arg(long, value_name = "PX", value_parser = parse::finite, conflicts_with_all = ["texture", "noise", "grain", "density"])]
    pub packed: Option<f64>,
    /// The kind of noise [default: white]
    #[arg(long, value_name = "KIND", value_parser = choice!(NoiseKind))]
    noise: Option<NoiseKind>,
    /// The size of the noise's texels, blobs or droplets
    #[arg(long, value_name = "PX", value_parser = parse::finite, allow_hyphen_values = true)]
    grain: Option<f64>,
    /// The share of the plane that sparse droplets cover [default: 0.025]
    #[arg(long, value_name = "SHARE", value_parser = parse::finite, allow_hyphen_values = true)]
    density: Option<f64>,
    /// Chooses among patterns of noise
    #[arg(long, value_name = "N", default_value_t)]
    pub seed: u64,
    /// Trades speed for smooth streaks [default: standard]
    #[arg(long, value_parser = choice!(Quality))]
    pub(crate) quality: Option<Quality>,
    /// The order in which pixels start lines [default: sobol]
    #[arg(long, value_name = "ORDER", value_parser = choice!(SeedOrder), hide_short_help = true)]
    seed_order: Option<SeedOrder>,
    /// How far a line is drawn either side of its seed [default: adaptive]
    #[arg(long, value_name = "adaptive|PX", value_parser = parse::line_length, hide_short_help = true)]
    line_length: Option<LineLength>,
    /// The weight at which a pixel needs no line of its own [default: by --quality]
    #[arg(long, value_name = "WEIGHT", value_parser = parse::finite, hide_short_help = true)]
    coverage: Option<f64>,
    /// What a line does at the border [default: stop]
    #[arg(long, value_name = "RULE", value_parser = choice!(Continuation), hide_short_help = true)]
    at_border: Option<Continuation>,
    /// What a line does where the field is zero [default: stop]
    #[arg(long, value_name = "RULE", value_parser = choice!(Continuation), hide_short_help = true)]
    at_zero: Option<Continuation>,
    #[command(flatten)]
    pub(crate) alternatives: Alternatives,
}

impl Streaks {
    /// Refuses an option that the method would pass over.
    pub(crate) fn check(&self) -> Result<()> {
        use Method::{Dda, Directional, Exact, Fabric, Lic, Olic, Spot, Warp};
        const ENGINE: &[Method] = &[Lic, Olic, Fabric];
        const LINES: &[Method] = &[Lic, Exact, Olic, Warp, Fabric];
        const TEXTURED: &[Method] = &[Lic, Exact, Olic, Warp, Spot, Directional, Dda, Fabric];
        let options: [Rule; _] = [
            ("--seed-order", self.seed_order.is_some(), ENGINE),
            ("--line-length", self.line_length.is_some(), ENGINE),
            ("--coverage", self.coverage.is_some(), ENGINE),
            ("--quality", self.quality.is_some(), &[Lic, Exact, Olic, Warp, Spot, Fabric]),
            ("--length-by", self.length_by.is_some(), LINES),
            ("--kernel", self.kernel.is_some(), LINES),
            ("--passes", self.passes.is_some(), LINES),
            ("--at-border", self.at_border.is_some(), LINES),
            ("--at-zero", self.at_zero.is_some(), LINES),
            ("--texture", self.texture.is_some(), TEXTURED),
            ("--packed", self.packed.is_some(), TEXTURED),
            ("--noise", self.noise.is_some(), TEXTURED),
            ("--grain", self.grain.is_some(), TEXTURED),
        ];
        for (option, _, methods) in
            options.into_iter().chain(self.alternatives.rules()).filter(|rule| rule.1)
        {
            self.check_method(option, methods)?;
        }
        if self.density.is_some() && self.noise_kind() != NoiseKind::Sparse {
            return Err(Error::usage("--density is for --noise sparse and --method olic"));
        }
        Ok(())
    }

    /// Refuses what does not go with a texture that came from no file.
    pub(crate) fn check_texture(&self) -> Result<()> {
        self.check_own_noise("a texture").map_err(|_| {
            Error::usage("a texture takes the place of --packed, --noise and --grain")
        })?;
        Self { texture: Some(PathBuf::new()), ..self.clone() }.check()
    }

    /// Refuses settings that look at all of the field.
    pub fn check_blocks(&self) -> Result<()> {
        use Method::{Exact, Lic, Olic, Ris, Sris, Warp};
        self.check_method("drawing in blocks", &[Lic, Exact, Olic, Warp, Ris, Sris])?;
        if self.length_by.is_some() || self.packed.is_some() {
            return Err(Error::usage(
                "--length-by and --packed look at the whole field, so they cannot be drawn in blocks",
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
            "{film} makes its own noise, so it takes no --texture, --packed, --noise or --grain"
        )))
    }

    /// Refuses all but the given methods, for something that the others cannot do.
    pub(crate) fn check_method(&self, what: &str, methods: &[Method]) -> Result<()> {
        if methods.contains(&self.method) {
            return Ok(());
        }
        let names: Vec<_> = methods.iter().map(|method| method.name()).collect();
        Err(Error::Usage(format!(
            "{what} does not apply to --method {}; it is for {}",
            self.method,
            names.join(", ")
        )))
    }

    /// What is smeared: a file, packed ellipses, or noise.
    pub(crate) fn input_texture(&self, input: &Input, view: &View) -> Result<Arc<dyn Texture>> {
        if self.method == Method::Fabric && input.tensors().is_none() {
            return Err(Error::usage("--method fabric needs a tensor; name one with --tensor"));
        }
        if let Some(path) = &self.texture {
            let bitmap = flowtex::io::read_texture(path, input.field().domain().is_y_down())?;
            return Ok(Arc::new(
                bitmap.wrap(self.texture_wrap.unwrap_or_default()).texel_size(self.texel_size),
            ));
        }
        let is_fabric =
            self.method == Method::Fabric && self.noise.is_none() && self.grain.is_none();
        Ok(match self.packed.or(is_fabric.then_some(12.0)) {
            Some(pixels) => Arc::new(Dots::new(
                Packing::for_texture(pixels).sample(input, view, self.seed)?,
                0.5,
            )),
            None => Arc::new(self.noise()),
        })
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
                "--method olic shows which way the flow goes, but this field has no sign; use lic",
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
        let along = |field: Arc<dyn VectorField>| -> Result<_> {
            Ok(self.lic(input, texture.clone())?.renderer(field, view)?)
        };
        match self.method {
            Method::Fabric => Ok(Box::new(Weave::new(
                along(input.field())?,
                along(Arc::new(Rotated::new(input.field(), 90.0)?))?,
            ))),
            Method::Ris | Method::Sris => Ok(self.ris().renderer(input.field(), view)?),
            Method::Spot | Method::Directional | Method::Dda => {
                Ok(self.spots(texture.clone()).renderer(input.field(), view)?)
            }
            _ => along(input.field()),
        }
    }
}

//! LIC in a volume.

use flowtex::field::Voxels;
use flowtex::ndarray::{Array3, Axis};
use flowtex::prelude::*;
use flowtex::surface::{Opacity, VolumeLic};

use super::Space;
use crate::settings::settings;
use crate::{Error, Findings, Result, Source};

const DEFAULT_LENGTH: f64 = 30.0;
/// The voxels on the longest side of a picture's grid.
const PICTURE_RESOLUTION: usize = 200;
/// The width of a thread in voxels, and the number of threads that a line of sight should meet. With
/// more they hide each other, and with fewer the shape of the flow is lost.
const THREAD_WIDTH: f64 = 2.5;
const THREADS_IN_SIGHT: f64 = 2.2;
/// Droplets closer than this many voxels would merge into a solid.
const LEAST_SPACING: f64 = 6.5;
/// Further apart than this, the threads at the front no longer read as one flow.
const MOST_SPACING: f64 = 12.0;
/// About this many voxels settle the range of the colours.
const COLOR_SAMPLES: usize = 500_000;
/// The colour of threads that are not coloured by a scalar.
const GREY: [f32; 3] = [0.85; 3];

/// What is smeared in a volume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VolumeNoise {
    /// A random value in each voxel.
    White,
    /// Droplets, which make threads.
    Sparse,
}

flowtex::field::named!(VolumeNoise, "noise", { White => "white", Sparse => "sparse" });

/// Which parts of a volume show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VolumeOpacity {
    /// Those whose speed stands out from the background, if any do.
    Auto,
    /// All of them.
    Even,
}

flowtex::field::named!(VolumeOpacity, "opacity", { Auto => "auto", Even => "even" });

/// A technique for volumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VolumeMethod {
    /// Fast LIC.
    Lic,
    /// A line from every voxel.
    Exact,
}

flowtex::field::named!(VolumeMethod, "method", { Lic => "lic", Exact => "exact" });

settings! {
    /// How a volume is drawn.
    pub struct VolumeLook("Volume") {
        /// Voxels on the longest side [default: an even grid's own, or 128; for a picture, 200]
        #[setting(placeholder("N"))]
        pub resolution: Option<usize>,
        /// Dense noise, or droplets that make threads [default: sparse for a picture, otherwise white]
        #[setting(placeholder("KIND"))]
        pub noise: Option<VolumeNoise>,
        /// The distance between droplets, in voxels; implies sparse noise [default: by the depth of what
        /// is drawn]
        #[setting(placeholder("VOXELS"), excludes(&["noise"]))]
        pub spacing: Option<f64>,
        /// Fade out the background so that jets and vessels show, or draw all alike [default: auto for a
        /// picture, otherwise even]
        #[setting(placeholder("RULE"), excludes(&["threshold"]))]
        pub opacity: Option<VolumeOpacity>,
        /// Leave out the box round a picture
        pub no_outline: bool,
        /// Draw only where the scalar of `region` is at least this
        #[setting(placeholder("VALUE"))]
        pub threshold: Option<f64>,
        /// The scalar that `threshold` applies to [default: speed]
        #[setting(placeholder("NAME"), requires("threshold"))]
        pub region: Option<String>,
        /// Fast LIC, or a line from every voxel [default: lic]
        pub method: Option<VolumeMethod>,
    }
    groups {
        /// The streaks, the camera and the colour.
        pub space: Space,
    }
}

/// A flow in space, and scalars on its grid.
#[derive(Clone, Debug)]
pub struct VolumeInput {
    /// The components along x, y and z.
    pub flow: [Voxels; 3],
    speed: Voxels,
    /// The values to colour by, in place of the speed.
    pub color: Option<Voxels>,
    /// The values that the threshold applies to, in place of the speed.
    pub region: Option<Voxels>,
    /// The assumptions made in reading it.
    pub findings: Findings,
}

impl VolumeInput {
    /// A flow with no scalars. Its components must have one size.
    pub fn new(flow: [Voxels; 3]) -> Self {
        let [_, v, w] = flow.each_ref().map(Voxels::values);
        let speed = flow[0].map(|index, u| u.hypot(v[index]).hypot(w[index]));
        Self { flow, speed, color: None, region: None, findings: Findings::default() }
    }

    /// The values to colour by.
    pub fn color_values(&self) -> &Voxels {
        self.color.as_ref().unwrap_or(&self.speed)
    }
}

impl VolumeLook {
    /// These settings with the defaults that suit a picture, rather than an array.
    #[must_use]
    pub fn for_picture(self) -> Self {
        Self {
            resolution: self.resolution.or(Some(PICTURE_RESOLUTION)),
            noise: self.noise.or(Some(VolumeNoise::Sparse)),
            opacity: self.opacity.or(self.threshold.is_none().then_some(VolumeOpacity::Auto)),
            ..self
        }
    }

    /// Reads the flow, and the variables that the settings name.
    pub fn read(&self, source: &Source) -> Result<VolumeInput> {
        let color = self.space.finish.variable();
        let region = self.region.as_deref().filter(|name| *name != "speed");
        let names: Vec<&str> = color.into_iter().chain(region).collect();
        let dataset = source.open_in_space()?;
        let reading = dataset.read_volume(&source.selection(), &names, self.resolution)?;
        let mut scalars = reading.scalars.into_iter();
        Ok(VolumeInput {
            color: color.and_then(|_| scalars.next()),
            region: region.and_then(|_| scalars.next()),
            findings: Findings::of(&reading.interpretation),
            ..VolumeInput::new(reading.flow)
        })
    }

    /// Says what a picture of `input` hides, if it hides anything unasked.
    pub fn advice(&self, input: &VolumeInput) -> Option<String> {
        let [low, high] = self
            .opacity(input)?
            .background()
            .map(|speed| format!("{speed:.1e}").parse().unwrap_or(speed));
        let speeds =
            if low > 0.0 { format!("from {low} to {high}") } else { format!("below {high}") };
        Some(format!(
            "speeds {speeds} are taken as the background, and fade out; `opacity=even` shows them, and `threshold` sets a limit"
        ))
    }

    fn opacity(&self, input: &VolumeInput) -> Option<Opacity> {
        let is_auto = self.opacity == Some(VolumeOpacity::Auto);
        is_auto.then(|| Opacity::from_distribution(&input.speed)).flatten()
    }

    /// The settings, with droplets `usual_spacing` apart if they are sparse and no spacing is set.
    fn lic<'a>(&self, usual_spacing: impl FnOnce(f64) -> f64) -> VolumeLic<'a> {
        let length = self.space.length.unwrap_or(DEFAULT_LENGTH);
        let is_sparse = self.noise == Some(VolumeNoise::Sparse);
        VolumeLic::new()
            .length(length)
            .kernel(self.space.kernel.clone().unwrap_or_default())
            .sparse(self.spacing.or_else(|| {
                is_sparse.then(|| usual_spacing(length).max(self.space.grain.unwrap_or(0.0)))
            }))
            .seed(self.space.seed)
            .grain(self.space.grain)
            .quality(self.space.quality.unwrap_or_default())
            .exact(self.method == Some(VolumeMethod::Exact))
    }

    /// Draws the raw intensities.
    pub fn streaks(&self, input: &VolumeInput) -> Result<Voxels> {
        let opacities =
            self.opacity(input).map(|opacity| input.speed.map(|_, speed| opacity.at(speed)));
        let (region, least) = match (self.threshold, &opacities) {
            (Some(least), _) => (input.region.as_ref().unwrap_or(&input.speed), least as f32),
            (None, Some(opacities)) => (opacities, f32::MIN_POSITIVE),
            (None, None) => (&input.speed, 0.0),
        };
        let lic =
            self.lic(|length| spacing_in(&region.values().mapv(|value| value >= least), length));
        let mean = lic.levels().mean();
        let streaks = lic.region(region, least).render(&input.flow)?;
        if streaks.values().iter().all(|value| value.is_nan()) {
            return Err(Error::input("no voxel reaches the threshold; lower `threshold`"));
        }
        Ok(match &opacities {
            // Fainter threads are thinner, so they taper away and leave no haze.
            Some(opacities) => {
                streaks.map(|at, value| mean + opacities.values()[at] * (value - mean))
            }
            None => streaks,
        })
    }

    /// What the camera sees of the streaks. The colours span the voxels that are drawn.
    pub fn picture(&self, input: &VolumeInput, streaks: &Voxels) -> Result<Picture> {
        let values = input.color_values();
        let pairs = streaks.values().iter().zip(values.values());
        let drawn = pairs.filter(|pair| !pair.0.is_nan()).map(|pair| f64::from(*pair.1));
        let stride = (drawn.clone().count() / COLOR_SAMPLES) | 1;
        // The extremes tell the legend whether the colours clip.
        let extremes = [f64::min, f64::max].map(|pick| drawn.clone().fold(f64::NAN, pick));
        let drawn = drawn.step_by(stride).chain(extremes);
        // A volume has no plane to paint, so its samples alone settle the colours.
        let mut coloring = Coloring::by(scalar_from_fn(|_, _| f64::NAN)).samples(drawn);
        let view = View::new(Window::new(0.0, 1.0, 0.0, 1.0)?, 1, 1)?;
        // What shows of a jet is its slow skin, which would be all dark if the colours began there.
        let is_plain_speed = input.color.is_none() && self.space.finish.color_scale.is_none();
        if let Some([slowest, _]) =
            self.opacity(input).filter(|_| is_plain_speed).map(|o| o.background())
        {
            let [low, high] = coloring.key(&view)?.range();
            coloring = coloring.range(low.min(slowest.max(0.0).into()), high);
        }
        let painter = self.space.finish.in_space(coloring, &view)?;
        let tint = |at| {
            let key = painter.key();
            key.map_or(GREY, |key| key.color(key.position(values.at_index(at).into()).max(0.0)))
        };
        // The levels do not depend on the spacing.
        let levels = self.lic(|_| LEAST_SPACING).levels();
        let seen = self.space.camera().outline(!self.no_outline).volume(streaks, levels, tint)?;
        self.space.picture(seen, &painter, &view)
    }
}

/// The spacing of droplets at which a line of sight through the region meets a few threads.
fn spacing_in(is_drawn: &Array3<bool>, length: f64) -> f64 {
    // The mean chord of the region is its volume over the number of runs of voxels along an axis.
    let mut runs = 0;
    for axis in [0, 1, 2].map(Axis) {
        let before = is_drawn.slice_axis(axis, (..-1).into());
        let after = is_drawn.slice_axis(axis, (1..).into());
        runs += is_drawn.index_axis(axis, 0).iter().filter(|&&is_drawn| is_drawn).count();
        flowtex::ndarray::azip!((&before in before, &after in after) runs += usize::from(after & !before));
    }
    let volume = is_drawn.iter().filter(|&&is_drawn| is_drawn).count();
    let chord = 3.0 * volume as f64 / runs.max(1) as f64;
    (length * THREAD_WIDTH * chord / THREADS_IN_SIGHT).cbrt().clamp(LEAST_SPACING, MOST_SPACING)
}

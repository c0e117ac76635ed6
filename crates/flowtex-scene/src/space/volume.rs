//! LIC in a volume.

use flowtex::field::Voxels;
use flowtex::paint::ColorKey;
use flowtex::prelude::*;
use flowtex::surface::VolumeLic;

use super::Space;
use crate::settings::settings;
use crate::{Error, Result, Source};

const DEFAULT_LENGTH: f64 = 30.0;
/// The voxels on the longest side of a picture's grid.
const PICTURE_RESOLUTION: usize = 200;
/// The distance between droplets, in voxels. A region hides less, so it can hold more of them.
const SPACING: f64 = 12.0;
const SPACING_IN_REGION: f64 = 6.0;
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
        /// The distance between droplets, in voxels; implies sparse noise [default: 12, or 6 in a region]
        #[setting(placeholder("VOXELS"), excludes(&["noise"]))]
        pub spacing: Option<f64>,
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
    pub notes: Vec<String>,
}

impl VolumeInput {
    /// A flow with no scalars. Its components must have one size.
    pub fn new(flow: [Voxels; 3]) -> Self {
        let [_, v, w] = flow.each_ref().map(Voxels::values);
        let speed = flow[0].map(|index, u| u.hypot(v[index]).hypot(w[index]));
        Self { flow, speed, color: None, region: None, notes: Vec::new() }
    }

    /// The values to colour by.
    pub fn color_values(&self) -> &Voxels {
        self.color.as_ref().unwrap_or(&self.speed)
    }

    /// In a scan, the threads of a slow background hide the few vessels.
    fn hiding_note(&self) -> Option<String> {
        let speeds = self.speed.values();
        let least = speeds.iter().fold(0.0, |top: f32, &speed| top.max(speed)) / 10.0;
        let count = |least: f32| speeds.iter().filter(|&&speed| speed > least).count();
        (10 * count(least) < count(0.0)).then(|| {
            let least = format!("{least:.0e}").parse().unwrap_or(least);
            format!("slow flow fills the volume and may hide the fast; try `threshold={least}`")
        })
    }
}

impl VolumeLook {
    /// These settings with the defaults that suit a picture, rather than an array.
    #[must_use]
    pub fn for_picture(self) -> Self {
        Self {
            resolution: self.resolution.or(Some(PICTURE_RESOLUTION)),
            noise: self.noise.or(Some(VolumeNoise::Sparse)),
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
            notes: reading.notes,
            ..VolumeInput::new(reading.flow)
        })
    }

    /// Advice on a picture of `input`, if it is likely to show little.
    pub fn advice(&self, input: &VolumeInput) -> Option<String> {
        self.threshold.is_none().then(|| input.hiding_note()).flatten()
    }

    fn lic<'a>(&self, input: &'a VolumeInput) -> VolumeLic<'a> {
        let usual_spacing = if self.threshold.is_some() { SPACING_IN_REGION } else { SPACING };
        let is_sparse = self.noise == Some(VolumeNoise::Sparse);
        let lic = VolumeLic::new()
            .length(self.space.length.unwrap_or(DEFAULT_LENGTH))
            .kernel(self.space.kernel.clone().unwrap_or_default())
            .sparse(self.spacing.or(is_sparse.then_some(usual_spacing)))
            .seed(self.space.seed)
            .exact(self.method == Some(VolumeMethod::Exact));
        match self.threshold {
            Some(least) => lic.region(input.region.as_ref().unwrap_or(&input.speed), least as f32),
            None => lic,
        }
    }

    /// Draws the raw intensities.
    pub fn streaks(&self, input: &VolumeInput) -> Result<Voxels> {
        let streaks = self.lic(input).render(&input.flow)?;
        if streaks.values().iter().all(|value| value.is_nan()) {
            return Err(Error::input("no voxel reaches the threshold; lower `threshold`"));
        }
        Ok(streaks)
    }

    /// The colours, with their range taken from the voxels that are drawn.
    pub fn key(&self, input: &VolumeInput, streaks: &Voxels) -> Result<Option<ColorKey>> {
        let pairs = streaks.values().iter().zip(input.color_values().values());
        let shown: Vec<f32> = pairs.filter(|pair| !pair.0.is_nan()).map(|pair| *pair.1).collect();
        // A colouring surveys a plane, so the values are laid out on a unit square.
        let [columns, rows, _] = streaks.size();
        let square = View::new(Window::new(0.0, 1.0, 0.0, 1.0)?, columns, rows)?;
        let listed = scalar_from_fn(move |x, y| {
            let index = ((y + x / rows as f64) * shown.len() as f64) as usize;
            shown.get(index % shown.len().max(1)).map_or(f64::NAN, |&value| value.into())
        });
        Ok(self.space.finish.in_space(listed, &square)?.key().cloned())
    }

    /// What the camera sees of the streaks.
    pub fn picture(
        &self,
        input: &VolumeInput,
        streaks: &Voxels,
        key: Option<&ColorKey>,
    ) -> Result<Picture> {
        let values = input.color_values();
        let tint = |at| {
            key.map_or(GREY, |key| key.color(key.position(values.at_index(at).into()).max(0.0)))
        };
        self.space.picture(self.space.camera().volume(streaks, self.lic(input).levels(), tint)?)
    }
}

//! Settings that have been checked and bound to a field and a view.

use std::sync::Arc;

use flowtex::anim::{self, LoopPlan, Motion};
use flowtex::field::VectorField;
use flowtex::lic::PlainLic;
use flowtex::raster::{Area, Levels, Statistics, View};

use crate::colors::Ramp;
use crate::patch::{Cell, squares};
use crate::weights::{SPACING, Weights};
use crate::{Error, Gpu};

/// The side of the largest part. Systems reset a device whose commands run for seconds, so the work
/// of one command is kept small.
const MAX_PART_SIDE: usize = 1024;
/// Smaller parts would be nearly all margin.
const MIN_PART_SIDE: usize = 16;
/// Pixels beyond a line's last sample, for the midpoint of its last step and the cells round that.
const RIM: usize = 3;
/// A texture whose values stay alike for fewer pixels than this is noise, even if it is sparse.
const NOISE_GRAIN: f64 = 8.0;

/// All that the parts and frames of a picture have in common.
pub(crate) struct Job<'a> {
    pub(crate) gpu: Gpu,
    pub(crate) lic: PlainLic<'a>,
    pub(crate) field: Arc<dyn VectorField + 'a>,
    pub(crate) view: View,
    /// Those of the texture.
    pub(crate) input: Statistics,
    /// How far beyond a part the field and the texture are read.
    pub(crate) margin: usize,
    /// The speed at which a loop's streaks travel furthest, unless all travel equally far.
    pub(crate) top_speed: Option<f64>,
    pub(crate) shading: Shading,
    part_side: usize,
}

/// How the samples of a line are weighted, through all the phases of a loop.
#[derive(Clone, Debug)]
pub(crate) struct Shading {
    length: f64,
    still: Weights,
    plan: Option<LoopPlan>,
    /// The texture's correlation length, if it is noise. The colours of a picture must not be
    /// stretched to keep their contrast.
    grain: Option<f64>,
    /// For each distance that a streak can travel, one less the correlation at that distance.
    independence: Vec<f32>,
}

/// What changes with the phase of a loop.
pub(crate) struct Frame {
    pub(crate) weights: Weights,
    /// The `tables` of the shader.
    pub(crate) tables: Vec<f32>,
    /// What brings the contrast to that of the still picture.
    pub(crate) gain: f32,
    pub(crate) travel: f32,
    pub(crate) phase: f32,
}

impl<'a> Job<'a> {
    pub(crate) fn new(
        gpu: &Gpu,
        lic: PlainLic<'a>,
        plan: Option<LoopPlan>,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Self, Error> {
        if plan.is_some() && !field.is_signed() {
            return Err(anim::Error::NoSign.into());
        }
        let view = view.oriented(&field.domain());
        let input = lic.texture.statistics(&view)?;
        let channels = lic.texture.channels();
        if channels != 1 && channels != 3 {
            return Err(Error::Unsupported { setting: "a texture of other than 1 or 3 channels" });
        }
        let shading = Shading::new(&lic, &input, plan)?;
        let margin = shading.reach()? + RIM;
        let follows_speed = plan.is_some_and(|plan| !plan.constant_speed);
        Ok(Self {
            part_side: part_side(gpu.buffer_limit(), margin, channels)?,
            top_speed: follows_speed.then(|| view.top_speed(&field)),
            gpu: gpu.clone(),
            lic,
            field,
            view,
            input,
            margin,
            shading,
        })
    }

    pub(crate) fn channels(&self) -> usize {
        self.lic.texture.channels()
    }

    /// The predicted distribution of the intensities.
    pub(crate) fn levels(&self) -> Levels {
        self.input.averaged(self.lic.length)
    }

    /// Cuts an area into parts that the device can hold.
    pub(crate) fn parts(&self, area: Area) -> impl Iterator<Item = Area> + use<> {
        squares(area, self.part_side)
    }
}

/// The side of the largest part whose buffers all have at most `limit` bytes.
fn part_side(limit: u64, margin: usize, channels: usize) -> Result<usize, Error> {
    // The shaders index with 32 bits.
    let bytes = limit.min(u64::from(u32::MAX)) as usize;
    let with_margin = (bytes / size_of::<Cell>().max(channels * size_of::<f32>())).isqrt();
    let with_colors = (bytes / size_of::<Ramp>()).isqrt();
    let side = with_margin.saturating_sub(2 * margin).min(with_colors).min(MAX_PART_SIDE);
    if side < MIN_PART_SIDE { Err(Error::Reach { reach: margin, limit }) } else { Ok(side) }
}

impl Shading {
    fn new(lic: &PlainLic<'_>, input: &Statistics, plan: Option<LoopPlan>) -> Result<Self, Error> {
        let is_noise = input.is_dense_noise() || input.correlation_length() < NOISE_GRAIN;
        let mut shading = Self {
            length: lic.length,
            still: Weights::new(&lic.kernel, lic.length)?,
            plan,
            grain: is_noise.then(|| input.correlation_length()),
            independence: Vec::new(),
        };
        let furthest = shading.travel().ceil() as usize + 1;
        shading.independence = match shading.grain {
            Some(grain) => {
                let covariances = shading.still.covariances(grain, furthest);
                covariances
                    .iter()
                    .map(|covariance| (1.0 - covariance / covariances[0]) as f32)
                    .collect()
            }
            None => vec![0.0; furthest + 1],
        };
        Ok(shading)
    }

    /// How far the kernel as a whole moves along its line in one loop.
    fn travel(&self) -> f64 {
        self.plan.filter(|plan| plan.motion == Motion::Blend).map_or(0.0, |plan| plan.travel)
    }

    /// How far from its pixel any sample lies. A loop's own kernels all span the same interval.
    fn reach(&self) -> Result<usize, Error> {
        let per_side = self.frame(0.0)?.weights.per_side() + 1;
        Ok((per_side as f64 * SPACING + self.travel()).ceil() as usize)
    }

    /// The frame at a phase from 0 to 1.
    pub(crate) fn frame(&self, phase: f64) -> Result<Frame, Error> {
        let own_kernel = self.plan.map(|plan| plan.kernel(phase)).transpose()?.flatten();
        let (weights, gain) = match own_kernel {
            Some(kernel) => {
                // This length leaves one unit of the kernel's x as long as a streak.
                let weights = Weights::new(&kernel, self.length / kernel.variance())?;
                let gain = self.grain.map_or(1.0, |grain| {
                    (self.still.covariances(grain, 0)[0] / weights.covariances(grain, 0)[0]).sqrt()
                });
                (weights, gain as f32)
            }
            None => (self.still.clone(), 1.0),
        };
        Ok(Frame {
            tables: [weights.values(), &self.independence].concat(),
            weights,
            gain,
            travel: self.travel() as f32,
            phase: phase as f32,
        })
    }
}

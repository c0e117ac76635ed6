//! Tiles that are drawn on the device and copied back.

use std::sync::{Arc, OnceLock};

use flowtex::ndarray::{ArrayView3, ArrayViewMut3, Axis, s};
use flowtex::raster::{self, Area, Counts, Levels, TileRenderer, View};
use wgpu::BufferUsages;

use crate::Error;
use crate::job::{Frame, Job};
use crate::part::Part;

/// Draws one or more frames, whose channels follow one another. A tile's field is uploaded once for
/// all of them.
pub(crate) struct Renderer<'a> {
    job: Arc<Job<'a>>,
    frames: Vec<Frame>,
    failure: OnceLock<raster::Error>,
}

impl<'a> Renderer<'a> {
    pub(crate) fn new(
        job: Arc<Job<'a>>,
        phases: impl IntoIterator<Item = f64>,
    ) -> Result<Self, Error> {
        let frames = phases.into_iter().map(|phase| job.shading.frame(phase));
        Ok(Self { frames: frames.collect::<Result<_, _>>()?, job, failure: OnceLock::new() })
    }

    fn draw(&self, area: Area, mut out: ArrayViewMut3<'_, f32>) -> Result<(), Error> {
        let gpu = &self.job.gpu;
        let (part, _) = Part::upload(&self.job, area);
        // All frames are submitted before the first is awaited, so the device does not idle.
        let submit = |frame| {
            let bytes = part.intensities.size();
            let copy = gpu.buffer(bytes, BufferUsages::MAP_READ | BufferUsages::COPY_DST);
            let submission = gpu.submit(|encoder| {
                part.convolve(gpu, frame, encoder);
                encoder.copy_buffer_to_buffer(&part.intensities, 0, &copy, 0, bytes);
            });
            (copy, submission)
        };
        let pending: Vec<_> = self.frames.iter().map(submit).collect();

        let outputs = out.axis_chunks_iter_mut(Axis(0), self.job.channels());
        for ((copy, submission), mut out) in pending.iter().zip(outputs) {
            let bytes = gpu.read(copy, submission.as_ref())?;
            let values = ArrayView3::from_shape(out.dim(), bytemuck::cast_slice(&bytes));
            out.assign(&values.expect("the buffer was sized for the area"));
        }
        Ok(())
    }
}

impl TileRenderer for Renderer<'_> {
    fn view(&self) -> &View {
        &self.job.view
    }

    fn channels(&self) -> usize {
        self.frames.len() * self.job.channels()
    }

    fn levels(&self) -> Levels {
        self.job.levels()
    }

    fn render_tile(&self, tile: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        for area in self.job.parts(tile) {
            let [rows, columns] = tile.place_of(&area);
            let out = out.slice_mut(s![.., rows, columns]);
            if self.failure.get().is_none()
                && let Err(cause) = self.job.gpu.guarded(|| self.draw(area, out))
            {
                self.failure.get_or_init(|| cause.into_raster());
            }
        }
        if self.failure.get().is_some() {
            out.fill(f32::NAN);
        }

        // The lengths of the lines stay on the device, so `samples` is not counted.
        let mut counts = Counts::default();
        counts.lines =
            out.slice(s![0, .., ..]).iter().filter(|value| !value.is_nan()).count() as u64;
        counts.hits = counts.lines;
        counts
    }

    fn status(&self) -> Result<(), raster::Error> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }
}

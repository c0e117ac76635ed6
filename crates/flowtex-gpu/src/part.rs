//! A rectangle of the picture on the device, and its convolution.

use bytemuck::{Pod, Zeroable};
use flowtex::lic::Quality;
use flowtex::ode::Continuation;
use flowtex::raster::Area;
use flowtex::raster::patch::Texels;
use wgpu::{Buffer, BufferUsages};

use crate::Gpu;
use crate::job::{Frame, Job};
use crate::patch::{self, Cell};

/// The side of a workgroup, as in `lic.wgsl`.
const WORKGROUP_SIDE: u32 = 8;

/// The twin of the struct of this name in `lic.wgsl`. The flags are 0 or 1.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Uniforms {
    size: [u32; 2],
    margin: u32,
    channels: u32,
    is_signed: u32,
    keeps_variance: u32,
    passes_border: u32,
    passes_zeros: u32,
    samples_per_side: u32,
    samples_per_step: u32,
    mean: f32,
    power: f32,
    gain: f32,
    travel: f32,
    phase: f32,
    padding: u32,
}

/// The field and the texture over an area and its margin, and room for the area's intensities.
#[derive(Debug)]
pub(crate) struct Part {
    cells: Buffer,
    texels: Buffer,
    /// As `[channel, row, column]`.
    pub(crate) intensities: Buffer,
    uniforms: Uniforms,
}

impl Part {
    /// Reads the field and the texture, and uploads them. Also returns the cells, margin included.
    pub(crate) fn upload(job: &Job<'_>, area: Area) -> (Self, Vec<Cell>) {
        let Job { gpu, lic, field, view, .. } = job;
        let padded = area.grown(job.margin);
        let cells = patch::sample(&**field, view, padded, job.top_speed);

        let mean = job.levels().mean();
        let wraps = view.wraps(&field.domain());
        let mut plane = Texels::default();
        let mut texels = Vec::with_capacity(job.channels() * cells.len());
        for channel in 0..job.channels() {
            plane.load_area(padded, wraps, &*lic.texture, view, channel, mean);
            texels.extend_from_slice(plane.plain());
        }

        let bytes = job.channels() * area.width() * area.height() * size_of::<f32>();
        let part = Self {
            cells: gpu.upload(&cells, BufferUsages::STORAGE),
            texels: gpu.upload(&texels, BufferUsages::STORAGE),
            intensities: gpu.buffer(bytes as u64, BufferUsages::STORAGE | BufferUsages::COPY_SRC),
            uniforms: Uniforms {
                size: area.size().map(|side| side as u32),
                margin: job.margin as u32,
                channels: job.channels() as u32,
                is_signed: field.is_signed().into(),
                keeps_variance: job.input.is_dense_noise().into(),
                passes_border: (lic.at_border == Continuation::Straight).into(),
                passes_zeros: (lic.at_zero == Continuation::Straight).into(),
                samples_per_step: samples_per_step(lic.quality),
                mean,
                ..Uniforms::zeroed()
            },
        };
        (part, cells)
    }

    /// Records the commands that write one frame into [`intensities`](Self::intensities).
    pub(crate) fn convolve(&self, gpu: &Gpu, frame: &Frame, encoder: &mut wgpu::CommandEncoder) {
        let uniforms = Uniforms {
            samples_per_side: frame.weights.per_side() as u32,
            power: frame.weights.power() as f32,
            gain: frame.gain,
            travel: frame.travel,
            phase: frame.phase,
            ..self.uniforms
        };
        let uniforms = gpu.upload(&[uniforms], BufferUsages::UNIFORM);
        let tables = gpu.upload(&frame.tables, BufferUsages::STORAGE);
        let buffers = [&uniforms, &self.cells, &self.texels, &tables, &self.intensities];
        let bindings = gpu.bind(&gpu.convolution.get_bind_group_layout(0), &buffers);

        let [columns, rows] = self.uniforms.size.map(|side| side.div_ceil(WORKGROUP_SIDE));
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&gpu.convolution);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(columns, rows, 1);
    }
}

/// Every quality samples twice in a pixel. They differ in how often a line reads the field.
fn samples_per_step(quality: Quality) -> u32 {
    match quality {
        Quality::Draft => 4,
        Quality::Standard => 2,
        _ => 1,
    }
}

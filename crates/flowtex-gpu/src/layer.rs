//! A picture that stays on the device.

use std::collections::HashMap;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use flowtex::anim::Loop;
use flowtex::field::{VectorField, check_range};
use flowtex::paint::Paint;
use flowtex::raster::{Area, View};
use wgpu::{Buffer, BufferUsages, TextureFormat};

use crate::colors::RampPainter;
use crate::job::{Job, Shading};
use crate::part::Part;
use crate::{Error, Gpu, GpuLic};

/// The formats that hold sRGB values, each also with the suffix `Srgb` where there is one.
const FORMATS: [TextureFormat; 3] =
    [TextureFormat::Rgba8Unorm, TextureFormat::Bgra8Unorm, TextureFormat::Rgb10a2Unorm];

/// The twin of the struct of this name in `paint.wgsl`.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Uniforms {
    corner: [u32; 2],
    size: [u32; 2],
    channels: u32,
    is_y_down: u32,
    tone_range: [f32; 2],
}

/// A field, a texture and their colours on the device, to be drawn into textures of your own.
///
/// They are uploaded once, and take about 40 bytes for each pixel. A frame then uploads only its
/// kernel, and copies nothing back. Make a new layer when the field or the view changes.
///
/// ```
/// use flowtex::prelude::*;
/// use flowtex_gpu::{Error, Gpu, GpuLic, Layer, wgpu};
///
/// fn play(device: &wgpu::Device, queue: &wgpu::Queue, target: &wgpu::Texture) -> Result<(), Error> {
///     let field = Example::Dipole;
///     let view = View::new(field.window(), target.width() as usize, target.height() as usize)?;
///     let lic = GpuLic::new(&Gpu::from_device(device, queue)?, &Lic::new())?;
///     let paint = Paint::new().color_by(Speed::of(field));
///     let mut layer = Layer::looped(&lic, &Loop::new(60), field, &view, &paint)?;
///     (0..60).try_for_each(|frame| layer.draw(target, f64::from(frame) / 60.0))
/// }
/// ```
#[derive(Debug)]
pub struct Layer {
    gpu: Gpu,
    size: [u32; 2],
    shading: Shading,
    parts: Vec<PaintedPart>,
    pipelines: HashMap<TextureFormat, wgpu::RenderPipeline>,
}

#[derive(Debug)]
struct PaintedPart {
    part: Part,
    ramps: Buffer,
    uniforms: Uniforms,
}

impl Layer {
    /// Uploads a still picture.
    ///
    /// # Errors
    ///
    /// [`Error::Unsupported`] if the paint has relief or equalisation, [`Error::Target`] if no
    /// texture of the device could hold the view, [`Error::Input`] for what the processor would
    /// refuse too, and the failures of the device.
    pub fn new<'a>(
        lic: &GpuLic<'a>,
        field: impl VectorField + 'a,
        view: &View,
        paint: &Paint<'_>,
    ) -> Result<Self, Error> {
        Self::upload(&lic.job(None, Arc::new(field), view)?, paint)
    }

    /// Uploads a picture whose streaks move. It can be drawn at any phase, so the loop's number of
    /// frames only sets how far they travel.
    ///
    /// # Errors
    ///
    /// The same as for [`new`](Self::new).
    pub fn looped<'a>(
        lic: &GpuLic<'a>,
        movement: &Loop,
        field: impl VectorField + 'a,
        view: &View,
        paint: &Paint<'_>,
    ) -> Result<Self, Error> {
        Self::upload(&lic.job(Some(movement.plan()?), Arc::new(field), view)?, paint)
    }

    fn upload(job: &Job<'_>, paint: &Paint<'_>) -> Result<Self, Error> {
        let Job { gpu, view, .. } = job;
        let limit = gpu.device().limits().max_texture_dimension_2d;
        if view.width().max(view.height()) > limit as usize {
            let requirement = format!(
                "be as large as the view, {}x{}, but the device allows {limit} pixels on a side",
                view.width(),
                view.height()
            );
            return Err(Error::Target { requirement });
        }
        let tone_range = paint.painter(view)?.tone_range(job.levels(), job.channels());
        let tone_range = tone_range
            .ok_or(Error::Unsupported { setting: "relief or equalisation in a layer" })?;
        let painter = RampPainter::new(paint, view)?;

        let upload = |area: Area| {
            let (part, cells) = Part::upload(job, area);
            let ramps =
                gpu.upload(&painter.paint(area, &cells, job.margin)?, BufferUsages::STORAGE);
            let rows = area.range(1);
            let top = if view.is_y_down() { rows.start } else { view.height() as i64 - rows.end };
            let uniforms = Uniforms {
                corner: [area.corner()[0] as u32, top as u32],
                size: area.size().map(|side| side as u32),
                channels: job.channels() as u32,
                is_y_down: view.is_y_down().into(),
                tone_range,
            };
            // Submitting frees the staging memory of this part before the next is read.
            gpu.submit(|_| {});
            Ok(PaintedPart { part, ramps, uniforms })
        };
        let parts = job.parts(view.area()).map(|area| gpu.guarded(|| upload(area)));
        Ok(Self {
            gpu: gpu.clone(),
            size: view.area().size().map(|side| side as u32),
            shading: job.shading.clone(),
            parts: parts.collect::<Result<_, _>>()?,
            pipelines: HashMap::new(),
        })
    }

    /// Submits the drawing of one frame to the device's queue, and returns without waiting for it.
    ///
    /// `phase` counts loops, so 0.25 and 1.25 give the same frame. A still picture is the same at
    /// every phase.
    ///
    /// `target` is a plain 2-D render attachment of the view's size, such as a surface's texture.
    /// Its format is `Rgba8Unorm` or `Bgra8Unorm`, with or without `Srgb`, or `Rgb10a2Unorm`. Every
    /// pixel is replaced by the sRGB colour that [`Paint`] gives it, with straight alpha.
    ///
    /// # Errors
    ///
    /// [`Error::Target`] for any other texture, [`Error::Input`] if the phase is not finite, and
    /// the failures of the device.
    pub fn draw(&mut self, target: &wgpu::Texture, phase: f64) -> Result<(), Error> {
        self.check_target(target)?;
        let phase = check_range("phase", phase, -1e15, 1e15)?;
        let frame = self.shading.frame(phase.rem_euclid(1.0))?;
        let pipeline = self.pipeline(target.format())?;
        self.gpu.guarded(|| {
            let target = target.create_view(&wgpu::TextureViewDescriptor {
                mip_level_count: Some(1),
                ..Default::default()
            });
            for painted in &self.parts {
                self.gpu.submit(|encoder| {
                    painted.part.convolve(&self.gpu, &frame, encoder);
                    painted.paint(&self.gpu, &pipeline, &target, encoder);
                });
            }
            Ok(())
        })
    }

    fn check_target(&self, target: &wgpu::Texture) -> Result<(), Error> {
        let [width, height] = self.size;
        let is_plain = target.dimension() == wgpu::TextureDimension::D2
            && target.depth_or_array_layers() == 1
            && target.sample_count() == 1;
        let requirement = if [target.width(), target.height()] != self.size {
            format!("be {width}x{height} like the view, not {}x{}", target.width(), target.height())
        } else if !FORMATS.contains(&target.format().remove_srgb_suffix()) {
            format!(
                "have one of the formats {FORMATS:?} or its Srgb twin, not {:?}",
                target.format()
            )
        } else if !target.usage().contains(wgpu::TextureUsages::RENDER_ATTACHMENT) {
            "have the usage RENDER_ATTACHMENT".to_owned()
        } else if !is_plain {
            "be 2-D, with one layer and one sample".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::Target { requirement })
    }

    /// The pipeline for targets of a format, which is compiled when it is first needed.
    fn pipeline(&mut self, format: TextureFormat) -> Result<wgpu::RenderPipeline, Error> {
        if !self.pipelines.contains_key(&format) {
            let pipeline = self.gpu.guarded(|| Ok(compile(self.gpu.device(), format)))?;
            self.pipelines.insert(format, pipeline);
        }
        Ok(self.pipelines[&format].clone())
    }
}

impl PaintedPart {
    fn paint(
        &self,
        gpu: &Gpu,
        pipeline: &wgpu::RenderPipeline,
        target: &wgpu::TextureView,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let uniforms = gpu.upload(&[self.uniforms], BufferUsages::UNIFORM);
        let buffers = [&uniforms, &self.part.intensities, &self.ramps];
        let bindings = gpu.bind(&pipeline.get_bind_group_layout(0), &buffers);
        let attachment = wgpu::RenderPassColorAttachment {
            view: target,
            depth_slice: None,
            resolve_target: None,
            // The other parts are already there.
            ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
        };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            ..Default::default()
        });
        let Uniforms { corner: [left, top], size: [width, height], .. } = self.uniforms;
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.set_scissor_rect(left, top, width, height);
        pass.draw(0..3, 0..1);
    }
}

fn compile(device: &wgpu::Device, format: TextureFormat) -> wgpu::RenderPipeline {
    let module = device.create_shader_module(wgpu::include_wgsl!("paint.wgsl"));
    let options = wgpu::PipelineCompilationOptions {
        constants: &[("target_encodes", format.has_srgb_suffix().into())],
        ..Default::default()
    };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("flowtex paint"),
        layout: None,
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: None,
            compilation_options: options.clone(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: None,
            compilation_options: options,
            targets: &[Some(format.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    })
}

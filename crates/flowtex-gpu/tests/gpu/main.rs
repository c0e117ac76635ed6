//! The shaders against known answers, the oracle and the processor. A missing adapter fails them.

mod failures;
mod fields;
mod films;
mod known_answers;
mod layers;
mod parts;

use std::sync::LazyLock;

use flowtex::ndarray::Array2;
use flowtex::prelude::*;
use flowtex_gpu::{Gpu, GpuLic, wgpu};

static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::new().unwrap());

/// A device of its own, with the lowest limits that are supported and buffers of at most `bytes`.
fn small_gpu(bytes: u64) -> Gpu {
    let adapter = wgpu::Instance::default().request_adapter(&Default::default());
    let required_limits = wgpu::Limits {
        max_storage_buffer_binding_size: bytes,
        ..wgpu::Limits::downlevel_defaults()
    };
    let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
    let adapter = pollster::block_on(adapter).unwrap();
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    Gpu::from_device(&device, &queue).unwrap()
}

fn on_gpu<'a>(lic: &Lic<'a>) -> GpuLic<'a> {
    GpuLic::new(&GPU, lic).unwrap()
}

/// The whole of a bounded field, `width` pixels wide.
fn view_of(field: &dyn VectorField, width: usize) -> View {
    View::fit(field.domain().bounds().unwrap(), width).unwrap()
}

/// The intensities of a technique over [`view_of`].
fn values(technique: &dyn Technique, field: &dyn VectorField, width: usize) -> Array2<f32> {
    technique.render(field, &view_of(field, width)).unwrap().values().to_owned()
}

fn smearing(texture: &Array2<f32>) -> Lic<'_> {
    Lic::new().texture(Bitmap::new(texture).unwrap())
}

fn bits(image: &Image) -> Vec<u32> {
    image.channels().iter().map(|value| value.to_bits()).collect()
}

/// Painting divides by the predicted deviation, so this is the contrast that is seen.
fn contrast(image: &Image) -> f64 {
    flowtex_testkit::deviation(image.values()) / f64::from(image.levels().deviation())
}

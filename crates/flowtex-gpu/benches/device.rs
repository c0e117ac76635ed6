//! Times the standard scene on your graphics device and on your processor:
//!
//! ```sh
//! cargo bench -p flowtex-gpu --features wgpu
//! ```

use criterion::{Criterion, Throughput};
use flowtex::prelude::*;
use flowtex_gpu::{Gpu, GpuLic, Layer, wgpu};
use flowtex_testkit::{Scene, correlation, exact_lic, inner, white_noise};

const SIDE: usize = 1024;
const LENGTH: f64 = 60.0;
/// Fidelity is measured this far in from the border.
const BORDER: usize = 40;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let gpu = Gpu::new()?;
    let adapter = gpu.device().adapter_info();
    println!("device: {} ({:?}, {})", adapter.name, adapter.device_type, adapter.backend);

    let scene = Scene::standard(SIDE);
    let field = scene.field();
    let view = View::of(&field).and_then(|view| View::fit(view.window(), SIDE))?;
    let noise = white_noise(SIDE, SIDE, 1);
    let oracle = exact_lic(&scene, &noise, LENGTH);
    let lic = Lic::new().length(LENGTH).texture(Bitmap::new(&noise)?);
    let on_device = GpuLic::new(&gpu, &lic)?;

    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("standard scene");
    group.throughput(Throughput::Elements((SIDE * SIDE) as u64));

    for (name, technique) in [("processor", &lic as &dyn Technique), ("device", &on_device)] {
        let image = technique.render(&field, &view)?;
        let fidelity = correlation(inner(image.values(), BORDER), inner(oracle.view(), BORDER));
        println!("fidelity on the {name}: {fidelity:.3}");
        group.bench_function(format!("image on the {name}"), |bencher| {
            bencher.iter(|| technique.render(&field, &view).expect("it was drawn before"));
        });
    }

    let paint = Paint::new().color_by(Speed::of(&field));
    let upload = || Layer::looped(&on_device, &Loop::new(25), &field, &view, &paint);
    let wait = || gpu.device().poll(wgpu::PollType::wait_indefinitely()).expect("the device works");
    let mut layer = upload()?;
    group.bench_function("upload of a layer", |bencher| {
        bencher.iter(|| (upload().expect("it was uploaded before"), wait()));
    });
    let target = target(gpu.device());
    group.bench_function("frame of a layer", |bencher| {
        bencher.iter(|| (layer.draw(&target, 0.5).expect("the target suits the layer"), wait()));
    });
    group.finish();
    criterion.final_summary();
    Ok(())
}

fn target(device: &wgpu::Device) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
        format: wgpu::TextureFormat::Bgra8UnormSrgb,
        dimension: wgpu::TextureDimension::D2,
        size: wgpu::Extent3d { width: SIDE as u32, height: SIDE as u32, ..Default::default() },
        sample_count: 1,
        mip_level_count: 1,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

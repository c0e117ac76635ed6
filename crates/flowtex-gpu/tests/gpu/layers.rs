use std::sync::atomic::{AtomicUsize, Ordering};

use flowtex::field::Domain;
use flowtex::ndarray::Array3;
use flowtex::paint::{Blend, Color, Equalize};
use flowtex::prelude::*;
use flowtex_gpu::wgpu::{self, TextureFormat, TextureUsages};
use flowtex_gpu::{Error, Gpu, GpuLic, Layer};

use crate::{GPU, on_gpu, small_gpu};

/// A row of this width needs no padding to be copied.
const WIDTH: u32 = 128;
const HEIGHT: u32 = 80;

pub(crate) fn view() -> View {
    View::new(Example::Cylinder.window(), WIDTH as usize, HEIGHT as usize).unwrap()
}

pub(crate) fn target(gpu: &Gpu, format: TextureFormat) -> wgpu::Texture {
    texture(gpu, WIDTH, format, TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC)
}

fn texture(gpu: &Gpu, width: u32, format: TextureFormat, usage: TextureUsages) -> wgpu::Texture {
    gpu.device().create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width, height: HEIGHT, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

/// Draws a frame, and returns its pixels as 8-bit red, green, blue and alpha.
fn drawn(gpu: &Gpu, layer: &mut Layer, format: TextureFormat, phase: f64) -> Vec<u8> {
    let target = target(gpu, format);
    layer.draw(&target, phase).unwrap();
    let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
    let size = u64::from(4 * WIDTH * HEIGHT);
    let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
    let buffer = gpu.device().create_buffer(&descriptor);
    let layout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(4 * WIDTH),
        rows_per_image: None,
    };
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    let copy = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(target.as_image_copy(), copy, target.size());
    let (sender, mapped) = std::sync::mpsc::channel();
    gpu.queue().submit([encoder.finish()]);
    buffer.map_async(wgpu::MapMode::Read, .., move |outcome| sender.send(outcome).unwrap());
    gpu.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
    mapped.recv().unwrap().unwrap();

    let bytes = buffer.get_mapped_range(..).unwrap();
    let rgba = |&[a, b, c, d]: &[u8; 4]| match format.remove_srgb_suffix() {
        TextureFormat::Bgra8Unorm => [c, b, a, d],
        TextureFormat::Rgb10a2Unorm => {
            let channel = |shift: u32| (u32::from_le_bytes([a, b, c, d]) >> shift >> 2) as u8;
            [channel(0), channel(10), channel(20), (d >> 6) * 85]
        }
        _ => [a, b, c, d],
    };
    bytes.as_chunks().0.iter().flat_map(rgba).collect()
}

fn assert_within_a_level(found: &[u8], expected: &Picture) {
    assert_eq!(found.len(), expected.bytes().len());
    let worst = found.iter().zip(expected.bytes()).map(|(a, b)| a.abs_diff(*b)).max();
    assert!(worst <= Some(1), "{worst:?}");
}

#[test]
fn every_paint_gives_the_colours_of_the_processor_across_parts() {
    let field = Example::Cylinder;
    let gpu = small_gpu(64 << 10);
    let lic = GpuLic::new(&gpu, &Lic::new().length(16.0)).unwrap();
    let image = lic.render(&field, &view()).unwrap();
    let colored = Paint::new().color_by(Speed::of(field));
    for paint in [
        Paint::new(),
        colored.clone(),
        colored.clone().strength(1.0).contrast(2.0).background(Color([10, 90, 200, 255])),
        colored.clone().blend(Blend::Multiply).stretch(false),
        colored.blend(Blend::Mix).smooth_edges(field),
        Paint::new().coloring(Coloring::by_direction(field)),
    ] {
        let mut layer = Layer::new(&lic, field, &view(), &paint).unwrap();
        let found = drawn(&gpu, &mut layer, TextureFormat::Rgba8Unorm, 0.0);
        assert_within_a_level(&found, &paint.apply(&image).unwrap());
    }
}

#[test]
fn every_format_holds_the_same_picture_of_a_colour_texture_with_y_down() {
    let field = from_fn(|x, y| [1.0 - y, x]).within(Domain::default().y_down(true));
    let photo = Array3::from_shape_fn((3, 20, 32), |(channel, row, column)| {
        ((channel + 1) * row + 5 * column) as f32 % 11.0 / 10.0
    });
    let lic = on_gpu(&Lic::new().length(8.0).texture(Bitmap::from_channels(photo).unwrap()));
    let expected = Paint::new().apply(&lic.render(&field, &view()).unwrap()).unwrap();
    let mut layer = Layer::new(&lic, field, &view(), &Paint::new()).unwrap();
    for format in [
        TextureFormat::Rgba8Unorm,
        TextureFormat::Rgba8UnormSrgb,
        TextureFormat::Bgra8Unorm,
        TextureFormat::Bgra8UnormSrgb,
        TextureFormat::Rgb10a2Unorm,
    ] {
        assert_within_a_level(&drawn(&GPU, &mut layer, format, 0.3), &expected);
    }
}

#[test]
fn a_loop_plays_without_reading_the_field_again() {
    let reads = AtomicUsize::new(0);
    let field = from_fn(|x, y| {
        reads.fetch_add(1, Ordering::Relaxed);
        Example::Cylinder.at([x, y])
    });
    let lic = on_gpu(&Lic::new().length(16.0));
    let paint = Paint::new().color_by(Speed::of(&field));
    let frames = lic.animate(&Loop::new(4), field, &view(), &Schedule::new()).unwrap();
    let expected: Vec<_> = frames.map(|frame| paint.apply(&frame.unwrap()).unwrap()).collect();
    assert_ne!(expected[0], expected[1]);

    let mut layer = Layer::looped(&lic, &Loop::new(4), field, &view(), &paint).unwrap();
    reads.store(0, Ordering::Relaxed);
    for (phase, frame) in [(0.0, 0), (0.25, 1), (1.5, 2), (-0.25, 3)] {
        let found = drawn(&GPU, &mut layer, TextureFormat::Rgba8Unorm, phase);
        assert_within_a_level(&found, &expected[frame]);
    }
    assert_eq!(reads.load(Ordering::Relaxed), 0);
}

#[test]
fn a_target_or_a_paint_that_does_not_suit_is_refused() {
    let lic = on_gpu(&Lic::new());
    let layer = |view: &View, paint| Layer::new(&lic, Example::Dipole, view, &paint);
    for paint in [Paint::new().relief(1.0), Paint::new().equalize(Equalize::Global)] {
        assert!(matches!(layer(&view(), paint), Err(Error::Unsupported { .. })));
    }
    let vast = View::fit(Example::Dipole.window(), 1 << 20).unwrap();
    assert!(matches!(layer(&vast, Paint::new()), Err(Error::Target { .. })));

    let mut layer = layer(&view(), Paint::new()).unwrap();
    let usual = TextureFormat::Rgba8Unorm;
    for (target, words) in [
        (texture(&GPU, 64, usual, TextureUsages::RENDER_ATTACHMENT), "128x80"),
        (texture(&GPU, WIDTH, usual, TextureUsages::COPY_DST), "RENDER_ATTACHMENT"),
        (target(&GPU, TextureFormat::R8Unorm), "R8Unorm"),
    ] {
        let message = layer.draw(&target, 0.0).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let destroyed = target(&GPU, usual);
    assert!(matches!(layer.draw(&destroyed, f64::NAN), Err(Error::Input(_))));
    destroyed.destroy();
    assert!(matches!(layer.draw(&destroyed, 0.0), Err(Error::Refused { .. })));
}

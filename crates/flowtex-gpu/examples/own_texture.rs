//! Draws a loop into a texture of the application's own, on the application's own device.
//!
//! A program with a window would pass its surface's texture instead. This one has none, so it saves
//! the last frame as `own_texture.png` to show what was drawn.

use std::error::Error;

use flowtex::paint::Depth;
use flowtex::prelude::*;
use flowtex_gpu::{Gpu, GpuLic, Layer, wgpu};

/// A row of this width is a multiple of 256 bytes, as a copy from a texture requires.
const WIDTH: u32 = 640;
const HEIGHT: u32 = 400;
const FRAMES: usize = 6;

fn main() -> Result<(), Box<dyn Error>> {
    // What an application already has.
    let adapter =
        pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let target = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("target"),
        size: wgpu::Extent3d { width: WIDTH, height: HEIGHT, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8UnormSrgb,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    });

    // The field is uploaded once.
    let field = Example::Cylinder;
    let view = View::new(Window::new(-4.0, 4.0, -2.5, 2.5)?, WIDTH as usize, HEIGHT as usize)?;
    let lic = GpuLic::new(&Gpu::from_device(&device, &queue)?, &Lic::new())?;
    let paint = Paint::new().color_by(Speed::of(field)).smooth_edges(field);
    let mut layer = Layer::looped(&lic, &Loop::new(FRAMES), field, &view, &paint)?;

    // Each frame stays on the device.
    for frame in 0..FRAMES {
        layer.draw(&target, frame as f64 / FRAMES as f64)?;
    }

    screenshot(&device, &queue, &target)?.save("own_texture.png")?;
    println!("wrote own_texture.png, drawn on {}", adapter.get_info().name);
    Ok(())
}

fn screenshot(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    texture: &wgpu::Texture,
) -> Result<Picture, Box<dyn Error>> {
    let buffer = device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("screenshot"),
        size: u64::from(4 * WIDTH * HEIGHT),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * WIDTH), ..Default::default() };
    let mut encoder = device.create_command_encoder(&Default::default());
    let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    queue.submit([encoder.finish()]);

    // If the mapping fails, so does `get_mapped_range`.
    buffer.map_async(wgpu::MapMode::Read, .., drop);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    let bytes = buffer.get_mapped_range(..)?.to_vec();
    Ok(Picture::from_bytes(WIDTH as usize, HEIGHT as usize, Depth::Eight, bytes)?)
}

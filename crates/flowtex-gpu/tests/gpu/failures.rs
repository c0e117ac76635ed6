use std::sync::Arc;

use flowtex::aniso::Weave;
use flowtex::field::Orientation;
use flowtex::lic::{LineLength, SeedOrder, Tracing};
use flowtex::prelude::*;
use flowtex::raster;
use flowtex_gpu::{Error, Gpu, GpuLic, Layer, wgpu};

use crate::layers::{target, view};
use crate::{GPU, on_gpu, small_gpu};

/// The device's error within that of a technique.
fn cause(error: &raster::Error) -> &Error {
    let raster::Error::Technique(cause) = error else { panic!("{error}") };
    cause.downcast_ref().unwrap()
}

#[test]
fn a_setting_that_the_shader_lacks_is_named() {
    for (lic, words) in [
        (Lic::new().passes(2), "passes"),
        (Lic::new().exact(true), "exact"),
        (Lic::new().warp(0.1), "warp"),
        (Lic::new().length_by(Speed::of(Example::Dipole)), "length that varies"),
        (Lic::new().tracing(Tracing::new().coverage(1.0)), "coverage"),
        (Lic::new().tracing(Tracing::new().seed_order(SeedOrder::Block)), "seed order"),
        (Lic::new().tracing(Tracing::new().line_length(LineLength::Fixed(9))), "line length"),
    ] {
        let error = GpuLic::new(&GPU, &lic).unwrap_err();
        assert!(matches!(error, Error::Unsupported { setting } if setting.contains(words)));
    }
}

#[test]
fn what_the_processor_refuses_is_refused_in_the_same_words() {
    for lic in [Lic::new().length(f64::NAN), Lic::new().texture(Noise::white().grain(-1.0))] {
        let error = on_gpu(&lic).render(&Example::Dipole, &view()).unwrap_err();
        let expected = lic.render(&Example::Dipole, &view()).unwrap_err();
        assert_eq!(error.to_string(), expected.to_string());
    }
    let signless = Orientation::from_doubled(Example::Dipole);
    let frames = on_gpu(&Lic::new()).animate(&Loop::new(4), signless, &view(), &Schedule::new());
    assert_eq!(frames.err().unwrap().to_string(), flowtex::anim::Error::NoSign.to_string());
}

#[test]
fn streaks_too_long_for_any_buffer_are_refused() {
    let lic = GpuLic::new(&small_gpu(64 << 10), &Lic::new().length(100.0)).unwrap();
    let error = lic.render(&Example::Dipole, &view()).unwrap_err();
    assert!(matches!(cause(&error), Error::Reach { limit: 65_536, .. }));
}

#[test]
fn the_longest_streak_is_drawn_whole() {
    // Software devices end a shader's loops after a fixed number of rounds.
    let texture = texture_from_fn(|x, _| f32::from(x < -500.0));
    let view = View::fit(Window::new(0.0, 1.0, 0.0, 1.0).unwrap(), 1).unwrap();
    let lic = on_gpu(&Lic::new().length(2000.0).quality(Quality::High).texture(texture));
    let image = lic.render(&from_fn(|_, _| [1.0, 0.0]), &view).unwrap();
    assert!((image.values()[[0, 0]] - 0.25).abs() < 1e-3);
}

#[test]
fn a_device_that_is_lost_gives_errors_and_no_picture() {
    let gpu = small_gpu(1 << 20);
    let lic = GpuLic::new(&gpu, &Lic::new()).unwrap();
    let mut layer = Layer::new(&lic, Example::Dipole, &view(), &Paint::new()).unwrap();
    let target = target(&gpu, wgpu::TextureFormat::Rgba8Unorm);
    layer.draw(&target, 0.0).unwrap();

    // The loss comes between the first tile and the second.
    let wide = View::new(Example::Dipole.window(), 300, 8).unwrap();
    let renderer = lic.prepare(Arc::new(Example::Dipole), &wide).unwrap();
    let schedule = Schedule::with_threads(1).unwrap().observe(|tile| {
        if tile.corner()[0] > 0 {
            gpu.device().destroy();
        }
        true
    });
    assert!(matches!(cause(&schedule.render(&*renderer).unwrap_err()), Error::Lost));

    let weave = Weave::crossing(&lic, Example::Dipole, &view()).unwrap();
    assert!(matches!(cause(&Schedule::new().render(&weave).unwrap_err()), Error::Lost));
    let mut frames =
        lic.animate(&Loop::new(2), Example::Dipole, &view(), &Schedule::new()).unwrap();
    assert!(frames.next().unwrap().unwrap_err().to_string().contains("was lost"));
    assert!(matches!(layer.draw(&target, 0.0), Err(Error::Lost)));
    assert!(matches!(Layer::new(&lic, Example::Dipole, &view(), &Paint::new()), Err(Error::Lost)));
    assert!(matches!(Gpu::from_device(gpu.device(), gpu.queue()), Err(Error::Lost)));
}

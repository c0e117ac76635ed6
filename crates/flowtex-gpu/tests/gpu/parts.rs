use std::sync::Arc;

use flowtex::ndarray::s;
use flowtex::prelude::*;
use flowtex::raster::Area;
use flowtex_gpu::GpuLic;
use flowtex_testkit::*;

use crate::{bits, on_gpu, small_gpu, view_of};

#[test]
fn a_picture_over_the_limits_of_its_device_has_the_same_bits() {
    let scene = Scene::masked(300);
    let field = scene.field();
    let view = view_of(&field, 280);
    let lic = Lic::new().length(24.0);
    // The picture's field alone takes ten times this.
    let small = GpuLic::new(&small_gpu(64 << 10), &lic).unwrap();
    let whole = on_gpu(&lic).render(&field, &view).unwrap();
    assert!(bits(&small.render(&field, &view).unwrap()) == bits(&whole));
}

#[test]
fn a_strip_on_any_number_of_threads_has_the_bits_of_the_whole() {
    let view = View::fit(Example::Dipole.window(), 520).unwrap();
    let renderer =
        on_gpu(&Lic::new().length(10.0)).prepare(Arc::new(Example::Dipole), &view).unwrap();
    let whole = Schedule::with_threads(1).unwrap().render(&*renderer).unwrap();
    let strip = Area::new([0, 240], [520, 40]);
    let strip = Schedule::with_threads(6).unwrap().render_area(&*renderer, strip).unwrap();
    assert_eq!(strip.values(), whole.values().slice(s![240..280, ..]));
}

#[test]
fn moving_the_borders_of_the_tiles_changes_no_pixel() {
    let field = from_fn(|_, _| [0.05, 1.0]);
    let texture = || texture_from_fn(|x, y| ((12.9 * x + 78.2 * y).sin() * 437.0).fract() as f32);
    let [here, moved] = [0.0, 128.0].map(|left| {
        let view = View::fit(Window::new(left, left + 300.0, 0.0, 20.0).unwrap(), 300).unwrap();
        on_gpu(&Lic::new().texture(texture())).render(&field, &view).unwrap()
    });
    let difference = &here.values().slice(s![.., 128..]) - &moved.values().slice(s![.., ..172]);
    assert!(difference.iter().all(|error| error.abs() < 1e-5));
}

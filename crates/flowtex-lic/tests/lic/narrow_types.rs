//! The engine's fixed-point numbers and coarse lattice must not show.

use flowtex_field::{Window, from_fn};
use flowtex_lic::{Lic, Quality};
use flowtex_raster::{Bitmap, Noise, Texture, View};
use flowtex_testkit::*;
use ndarray::{Array2, Array3, Axis, s};

use crate::{draw, on};

fn view(width: usize, height: usize) -> View {
    View::new(Window::new(0.0, width as f64, 0.0, height as f64).unwrap(), width, height).unwrap()
}

#[test]
fn a_smooth_texture_keeps_steps_finer_than_16_bits() {
    // The ramp runs across the flow, so LIC must return it as it is. One bright row makes its
    // steps a millionth of the texture's range.
    let ramp = |row: usize| if row == 0 { 1.0 } else { 0.25 + 1e-6 * row as f32 };
    for channels in [1, 3] {
        let texture = Array3::from_shape_fn((channels, 300, 300), |(_, row, _)| ramp(row));
        let lic = Lic::new().texture(Bitmap::from_channels(texture.view()).unwrap());
        let image = lic.render(&from_fn(|_, _| [1.0, 0.0]), &view(300, 300)).unwrap();
        let error = &image.channels().slice(s![.., 1.., ..]) - &texture.slice(s![.., 1.., ..]);
        assert!(error.iter().all(|error| error.abs() < 3e-7), "{channels} channels");
    }
}

#[test]
fn noise_with_a_patch_far_outside_its_range_is_not_clipped() {
    let mut texture = white_noise(200, 200, 3);
    texture.slice_mut(s![101..103, 60..140]).fill(1.0);
    let image = on(&texture).render(&from_fn(|_, _| [1.0, 0.0]), &view(200, 200)).unwrap();
    assert!((image.values()[[102, 100]] - 1.0).abs() < 0.005);
}

#[test]
fn hashed_noise_draws_what_the_same_noise_in_an_array_does() {
    let field = Scene::standard(64);
    let field = field.field();
    let noise = Noise::white().seed(9);
    let stored = noise.to_array(&crate::whole(&field, 300)).unwrap().remove_axis(Axis(0));
    let hashed = draw(&Lic::new().texture(noise), &field, 300);
    assert!(correlation(&hashed, &draw(&on(&stored), &field, 300)) > 0.999);
}

#[test]
fn a_streak_of_2000_pixels_stays_on_its_line() {
    // Stripes along a slanting flow come back unchanged only if lines do not drift off them.
    let stripes = |x: f64, y: f64| ((y - 0.3 * x) / 8.0).sin() as f32;
    let lic = Lic::new().length(2000.0).texture(flowtex_raster::texture_from_fn(stripes));
    let image = lic.render(&from_fn(|_, _| [1.0, 0.3]), &view(100, 100)).unwrap();
    for ((row, column), value) in image.values().indexed_iter() {
        assert!((value - stripes(column as f64 + 0.5, row as f64 + 0.5)).abs() < 0.06);
    }
}

#[test]
fn no_line_steps_over_a_small_eddy() {
    // Potential flow round a cylinder, with a rotation inside it. No streamline enters.
    for (radius, center) in [(3.0, [60.3, 50.0]), (4.5, [71.0, 49.6]), (7.0, [64.5, 50.5])] {
        let field = from_fn(move |x, y| {
            let [x, y] = [x - center[0], y - center[1]];
            let share = radius * radius / (x * x + y * y).powi(2);
            match x.hypot(y) < radius {
                true => [-y, x],
                false => [1.0 - share * (x * x - y * y), -2.0 * share * x * y],
            }
        });
        let distance = |(row, column): (usize, usize)| {
            (column as f64 + 0.5 - center[0]).hypot(row as f64 + 0.5 - center[1])
        };
        let core = Array2::from_shape_fn((100, 130), |at| f32::from(distance(at) < radius - 1.5));
        for &quality in Quality::ALL {
            let image = on(&core).quality(quality).render(&field, &view(130, 100)).unwrap();
            let outside = image.values().into_iter().zip(ndarray::indices((100, 130)));
            let outside = outside.filter(|&(_, at)| distance(at) > radius + 3.0);
            let leaked = outside.fold(0.0_f32, |most, (value, _)| most.max(*value));
            // A line across the core would read twice this many of its texels, among 40.
            assert!(
                f64::from(leaked) < (radius - 1.5) / 40.0,
                "{radius} px at {quality}: {leaked}"
            );
        }
    }
}

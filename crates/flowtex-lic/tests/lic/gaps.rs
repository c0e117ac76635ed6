use crate::{both, draw, on};
use flowtex_kernel::Kernel;
use flowtex_lic::{Lic, Quality};
use flowtex_testkit::*;
use ndarray::{Array2, Zip};

#[test]
fn an_island_is_missing_and_the_constant_round_it_is_kept() {
    let scene = tabulate(60, 60, |x, y| {
        [if (x - 30.0).hypot(y - 30.0) < 9.0 { f64::NAN } else { 1.0 }, 0.0]
    });
    let texture = Array2::from_elem((60, 60), 0.8);
    for lic in both(on(&texture)) {
        let picture = draw(&lic, &scene.field(), 60);
        assert!(Zip::from(&picture).and(&scene.u).all(|&p, u| if u.is_nan() {
            p.is_nan()
        } else {
            p == 0.8
        }));
    }
}

#[test]
fn the_rim_of_a_gap_has_the_brightness_and_contrast_of_the_open_flow() {
    let scene = tabulate(1000, 1000, |x, _| [if x % 200.0 < 10.0 { f64::NAN } else { 1.0 }, 0.3]);
    for kernel in [Kernel::boxcar(), Kernel::bspline(4).unwrap()] {
        let picture = draw(&Lic::new().kernel(kernel), &scene.field(), 1000);
        let columns = |at: usize| picture.slice(ndarray::s![.., at..;200]);
        for rim in [10, 15, 199] {
            assert!((mean(columns(rim)) - 0.5).abs() < 0.004);
            assert!((deviation(columns(rim)) / deviation(columns(100)) - 1.0).abs() < 0.07);
        }
    }
}

#[test]
fn nothing_leaks_through_a_wall_one_cell_thick() {
    let walls: [fn(f64, f64) -> f64; 3] = [|x, _| x - 48.0, |x, y| x - y, |x, y| x + y - 95.0];
    for (wall, flow) in walls.into_iter().zip([[1.0, 0.2], [1.0, -1.0], [1.0, 0.8]]) {
        let scene = tabulate(96, 96, |x, y| if wall(x, y) == 0.0 { [f64::NAN; 2] } else { flow });
        // At a third of the resolution, the wall is thinner than a pixel.
        for width in [96, 192, 288, 32] {
            let scale = 96.0 / width as f64;
            let side = tabulate(width, width, |x, y| {
                [wall((x + 0.5) * scale - 0.5, (y + 0.5) * scale - 0.5), 0.0]
            })
            .u;
            let texture = side.mapv(|s| f32::from(s > 0.0));
            let lic = on(&texture).length(150.0);
            let exact = (width <= 96).then(|| lic.clone().exact(true));
            for lic in [lic.clone().quality(Quality::Draft), lic.quality(Quality::High)]
                .into_iter()
                .chain(exact)
            {
                let picture = draw(&lic, &scene.field(), width);
                // A pixel that holds the wall has parts on both sides.
                let clean = |p: &f32, t: &f32, s: &f32| {
                    p.is_nan() || s.abs() < scale as f32 - 1.0 || (p - t).abs() < 1e-5
                };
                assert!(
                    Zip::from(&picture).and(&texture).and(&side).all(clean),
                    "{flow:?} at {width}"
                );
            }
        }
    }
}

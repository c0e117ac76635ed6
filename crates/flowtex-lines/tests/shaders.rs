//! The engine as a technique from another crate sees it.

use flowtex_field::{Window, from_fn};
use flowtex_lines::{Line, LineShader, LineTechnique};
use flowtex_raster::{Levels, Schedule, TILE_SIZE, Technique, View};
use flowtex_testkit::{border_loss, deviation};
use proptest::prelude::*;

/// A closure as a shader.
#[derive(Clone)]
struct Shade<F> {
    reach: usize,
    depends_on_seed: bool,
    function: F,
}

fn technique<F>(reach: usize, depends_on_seed: bool, function: F) -> impl Technique
where
    F: Fn(&Line<'_>, usize) -> f32 + Clone + Send + Sync,
{
    LineTechnique::new(Shade { reach, depends_on_seed, function })
}

impl<F: Fn(&Line<'_>, usize) -> f32 + Send + Sync> LineShader for Shade<F> {
    fn reach(&self) -> usize {
        self.reach
    }

    fn levels(&self) -> Levels {
        Levels::new(0.0, 1.0)
    }

    fn depends_on_seed(&self) -> bool {
        self.depends_on_seed
    }

    fn shade(&self, line: &Line<'_>, values: &mut [f32]) {
        for (index, value) in values.iter_mut().enumerate() {
            *value = (self.function)(line, index);
        }
    }
}

fn view(width: usize, height: usize) -> View {
    View::new(Window::new(0.0, width as f64, 0.0, height as f64).unwrap(), width, height).unwrap()
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(12))]

    #[test]
    fn every_pixel_takes_its_value_from_points_within_it(
        [a, b, c, d] in prop::array::uniform4(-1.0..1.0),
        width in 1_usize..300,
        height in 1_usize..300,
        axis in 0_usize..2,
    ) {
        let field = from_fn(|x, y| [a * (x - 90.0) + b * (y - 70.0), c * (x - 90.0) + d * (y - 70.0)]);
        let position = technique(0, false, move |line, index| line.points()[index][axis] as f32);
        let image = position.render(&field, &view(width, height)).unwrap();
        for ((row, column), value) in image.values().indexed_iter() {
            prop_assert!((value - [column, row][axis] as f32 - 0.5).abs() < 0.501);
        }
    }

    #[test]
    fn a_line_keeps_to_its_circle_for_the_whole_reach(reach in 1_usize..150) {
        let rotation = from_fn(|x, y| [-40.0 - y, x + 40.0]);
        let drift = technique(reach, false, move |line, index| {
            let radius = |index: usize| line.points().get(index).map(|[x, y]| (x + 40.0).hypot(y + 40.0));
            radius(index + reach).map_or(f64::MAX, |end| end - radius(index).unwrap()).min(9.0) as f32
        });
        let image = drift.render(&rotation, &view(60, 60)).unwrap();
        prop_assert!(image.values().iter().all(|drift| drift.abs() < 0.35));
    }
}

#[test]
fn lines_end_at_a_gap_and_leave_it_missing() {
    let field = from_fn(|x, _| if (50.0..51.0).contains(&x) { [f64::NAN; 2] } else { [1.0, 0.1] });
    let end = technique(200, false, |line, _| line.points().last().unwrap()[0] as f32);
    let image = end.render(&field, &view(100, 20)).unwrap();
    for ((_, column), &end) in image.values().indexed_iter() {
        match column {
            ..50 => assert!((48.0..50.0).contains(&end), "{end}"),
            50 => assert!(end.is_nan()),
            _ => assert!(end > 250.0, "{end}"),
        }
    }
}

#[test]
fn random_values_keep_their_deviation_and_show_no_tiles_on_any_threads() {
    let sign = technique(0, true, |line, _| if line.random_bits() % 2 == 0 { 1.0 } else { -1.0 });
    let draw = |threads| {
        let schedule = Schedule::with_threads(threads).unwrap();
        schedule.draw(&sign, from_fn(|_, _| [1.0, 0.04]), &view(800, 512)).unwrap()
    };
    let image = draw(1);
    assert_eq!(image.values(), draw(3).values());
    assert!((deviation(image.values()) - 1.0).abs() < 0.05);
    assert!(border_loss(image.values(), TILE_SIZE).abs() < 0.03);
}

#[test]
fn too_long_a_reach_is_refused() {
    let refused =
        technique(5000, false, |_, _| 0.0).render(&from_fn(|_, _| [1.0, 0.0]), &view(4, 4));
    assert!(refused.unwrap_err().to_string().contains("reach"));
}

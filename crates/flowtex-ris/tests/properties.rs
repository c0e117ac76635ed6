//! What holds for any field and settings.

use flowtex_field::{Window, from_fn};
use flowtex_raster::{Schedule, View};
use flowtex_ris::{Increments, Overlap, Ris};
use proptest::prelude::*;

fn view() -> View {
    View::fit(Window::new(-1.0, 1.0, -0.2, 0.2).unwrap(), 300).unwrap()
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(24))]

    #[test]
    fn every_pixel_is_drawn_and_stays_within_the_range(
        [a, b, c, d] in prop::array::uniform4(-1.0..1.0),
        range in 0.01..0.5,
        overlap in prop::sample::select(Overlap::ALL),
    ) {
        let field = from_fn(|x, y| [a * x + b * y, c * x + d * y]);
        let image = Ris::simplified(range).overlap(overlap).render(&field, &view()).unwrap();
        let offsets = image.values().mapv(|value| f64::from(value - 0.5).abs());
        prop_assert!(offsets.iter().all(|&offset| offset < range + 0.001));
        // A pixel with no line would hold the mean, as only a few others do by chance.
        let at_mean = offsets.iter().filter(|&&offset| offset == 0.0).count();
        prop_assert!(overlap != Overlap::Average || at_mean < offsets.len() / 200);
    }

    #[test]
    fn lines_with_no_increments_keep_one_value(seed: u64, length in 2.0..400.0) {
        let ris = Ris::new().increments(Increments::None).length(length).seed(seed);
        let view = View::fit(Window::new(0.0, 1.0, 0.0, 1.0).unwrap(), 40).unwrap();
        let image = ris.render(&from_fn(|_, _| [1.0, 0.0]), &view).unwrap();
        let alike = flowtex_testkit::shifted_correlation(image.values(), image.values(), [1, 0]);
        prop_assert!(alike > 0.95);
    }
}

#[test]
fn particles_have_both_black_and_white() {
    let east = from_fn(|_, _| [1.0, 0.0]);
    let mut frames = Ris::new().particles(east, &view(), 10, 2.0, &Schedule::new()).unwrap();
    let frame = frames.next().unwrap().unwrap();
    let [black, white] = frame.levels().span(2.5);
    let share = |is_counted: &dyn Fn(f32) -> bool| {
        frame.values().iter().filter(|&&value| is_counted(value)).count() as f64 / 18_000.0
    };
    assert!(share(&|value| value < black) > 0.005 && share(&|value| value > white) > 0.005);
}

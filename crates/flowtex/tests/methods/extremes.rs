//! Every technique, on values that are missing, infinite, huge, tiny or zero.

use std::sync::Arc;

use flowtex::aniso::{Sampler, Sizes};
use flowtex::field::{Series, Unsteady, Voxels};
use flowtex::surface::{Surface, SurfaceLic, VolumeLic};
use proptest::prelude::{Strategy, prop, proptest};

use super::*;

const VALUES: [f64; 13] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.3,
    3e38,
    -1e-44,
    1e-310,
    1e200,
    -f64::MAX,
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
];

fn values(count: usize) -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(prop::sample::select(&VALUES[..]), count)
}

/// 4 × 4 samples, of which those around the first cell are ordinary so that something is drawn.
fn field(values: &[f64]) -> GridField<'static> {
    let [u, v] = [0, 16].map(|first| {
        Array2::from_shape_fn((4, 4), |(row, column)| {
            if row < 2 && column < 2 { 1.0 } else { values[first + 4 * row + column] }
        })
    });
    GridField::from_arrays(u, v).unwrap()
}

fn view_of(field: &GridField<'_>, width: usize) -> View {
    View::new(field.domain().bounds().unwrap(), width, 23).unwrap()
}

/// Whether nothing is infinite, and something is drawn.
fn is_bounded<'a>(values: impl IntoIterator<Item = &'a f32>) -> bool {
    let mut drawn = values.into_iter().filter(|value| !value.is_nan()).peekable();
    drawn.peek().is_some() && drawn.all(|value| value.is_finite())
}

#[test]
fn a_picture_of_nothing_but_gaps_is_not_bounded() {
    assert!(is_bounded(&[f32::NAN, 0.5]));
    assert!(!is_bounded(&[f32::NAN; 2]) && !is_bounded(&[0.5, f32::INFINITY]));
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(32))]

    #[test]
    fn every_method_gives_finite_values_and_the_same_gaps(values in values(32), width in 2..40_usize) {
        let field = field(&values);
        let view = view_of(&field, width);
        let mut all = every_method(&field, &view);
        all.push(("exact", Lic::new().length(5.0).exact(true).renderer(&field, &view).unwrap()));
        all.push(("olic", Lic::oriented().passes(2).length_by(Speed::of(&field)).renderer(&field, &view).unwrap()));
        let mut images: Vec<_> = all.iter().map(|(name, renderer)| (*name, draw(&**renderer, 1))).collect();
        images.extend(Loop::new(2).render(Lic::new(), &field, &view, &Schedule::new()).unwrap().map(|frame| ("loop", frame.unwrap().values().to_owned())));
        for (name, values) in &images {
            assert!(is_bounded(values), "{name}");
            assert!(values.iter().zip(&images[0].1).all(|(value, lic)| value.is_nan() == lic.is_nan()), "{name}");
        }
    }

    #[test]
    fn films_and_paint_hold(values in values(64)) {
        let (steps, schedule) = ([field(&values[..32]), field(&values[32..])].map(Arc::new), Schedule::new());
        let (first, view) = (steps[0].clone(), view_of(&steps[0], 30));
        let flow: Arc<dyn Unsteady> = Arc::new(Series::new(vec![0.0, 1.0], move |step| Ok(Some(steps[step].clone()))).unwrap());
        let mut frames: Vec<Image> = Vec::new();
        frames.extend(Advection::new(3, [0.0, 1.0]).render(Lic::new(), flow, &view, &schedule).unwrap().map(Result::unwrap));
        frames.extend(Zoom::new(3, Window::new(0.0, 1.0, 0.0, 1.0).unwrap()).render(Lic::new(), first.clone(), &view, &schedule).unwrap().map(Result::unwrap));
        frames.extend(Ris::new().particles(first.clone(), &view, 2, 2.0, &schedule).unwrap().map(Result::unwrap));
        frames.extend(SpotNoise::new().fraction(0.2).animate(first.clone(), &view, 2, 2.0, &schedule).unwrap().map(Result::unwrap));
        let painter = Paint::new().color_by(Speed::of(first)).relief(1.0).painter(&view).unwrap();
        for frame in &frames {
            assert!(is_bounded(frame.values()));
            let shown = painter.apply(frame).bytes().chunks(4).filter(|pixel| pixel[3] == 255).count();
            assert_eq!(shown, frame.values().iter().filter(|value| !value.is_nan()).count());
        }
    }

    #[test]
    fn lines_and_ellipses_stay_in_the_window(values in values(32)) {
        let field = field(&values);
        let window = field.domain().bounds().unwrap();
        for seed in [[0.0, 0.0], [1.4, 2.2], [2.9, 0.7]] {
            let line = Tracer::new().trace(&field, seed, 10.0).unwrap();
            assert!(line.points().flatten().all(|c| (-0.51..3.51).contains(&c)));
        }
        let metric = Sizes::new(0.1, 0.3, 3.0).unwrap().vectors(&field, window);
        let samples = Sampler::new().relax(1).sample(&metric, window).unwrap();
        assert!(samples.ellipses().iter().all(|e| window.contains(e.center()) && e.semi_axes()[1] > 0.0));
    }

    #[test]
    fn surfaces_and_volumes_hold(values in values(24)) {
        let mut vectors: Vec<[f64; 3]> = values.as_chunks().0.to_vec();
        vectors[..3].fill([1.0, 0.5, 0.0]);
        let points = (0..8).map(|i| [f64::from(i / 2), f64::from(i % 2), f64::from(i / 4)]).collect();
        let strip = Surface::new(points, (0..6).map(|i| [i, i + 1, i + 2])).unwrap();
        assert!(is_bounded(SurfaceLic::new().resolution(40).render(&strip, &vectors).unwrap().image().values()));
        let at = |[x, y, z]: [f64; 3]| (x / 6.0) as usize + 2 * (y / 6.0) as usize + 4 * (z / 6.0) as usize;
        let flow = [0, 1, 2].map(|i| Voxels::from_fn([0.0; 3], [1.0; 3], [12; 3], |point| vectors[at(point)][i]).unwrap());
        for exact in [false, true] {
            assert!(is_bounded(VolumeLic::new().length(6.0).exact(exact).render(&flow).unwrap().values()));
        }
    }
}

//! Streamlines against known curves.

use flowtex_field::{GridField, from_fn};
use flowtex_ode::{Continuation, End, Flow, Integrator, Tracer};
use ndarray::Array2;

/// The error after an arc length of 1 on the spiral r = e^(θ/2), where r grows by 1/√5 a unit.
fn spiral_error(tracer: Tracer) -> (f64, usize) {
    let spiral = from_fn(|x, y| [0.5 * x - y, x + 0.5 * y]);
    let line = tracer.trace(&spiral, [1.0, 0.0], 1.0).unwrap();
    let r = 1.0 + 0.2_f64.sqrt();
    let ([x, y], angle) = (line.at(1.0), 2.0 * r.ln());
    ((x - r * angle.cos()).hypot(y - r * angle.sin()), line.points().len())
}

#[test]
fn each_integrator_converges_at_its_order() {
    use Integrator::*;
    for (integrator, order) in [(Euler, 1.0), (Midpoint, 2.0), (Rk4, 4.0), (Rk43, 4.0)] {
        let tracer = Tracer::new().integrator(integrator).tolerance(1.0);
        let error = |step| spiral_error(tracer.step(step)).0;
        let measured = (error(1.0 / 32.0) / error(1.0 / 64.0)).log2();
        assert!((measured - order).abs() < 0.1, "{integrator}: {measured}");
    }
}

#[test]
fn the_adaptive_method_spends_steps_to_meet_its_tolerance() {
    let run = |tolerance| spiral_error(Tracer::new().step(1.0).tolerance(tolerance));
    let ((coarse, few), (fine, many)) = (run(1e-4), run(1e-8));
    assert!(coarse < 1e-4 && fine < 1e-8, "{coarse} {fine}");
    // The estimate is of fourth order in the step, so 10,000 times finer takes 10 times the steps.
    assert!((5 * few..15 * few).contains(&many), "{few} {many}");
}

#[test]
fn the_adaptive_method_sees_a_field_that_changes_only_along_the_flow() {
    let waves = from_fn(|x, _| [1.0, 0.05 * x.cos()]);
    let line = Tracer::new().step(20.0).tolerance(1e-6).trace(&waves, [0.0, 0.0], 40.0).unwrap();
    assert!(line.samples(0.1).all(|[x, y]| (y - 0.05 * x.sin()).abs() < 1e-4));
}

#[test]
fn samples_between_long_steps_are_on_the_curve_and_equidistant() {
    let tracer = Tracer::new().integrator(Integrator::Rk4).step(0.25);
    let line = tracer.trace(&from_fn(|x, y| [-y, x]), [1.0, 0.0], -2.0).unwrap();
    assert_eq!(line.samples(0.01).count(), 201);
    for (i, [x, y]) in line.samples(0.01).enumerate() {
        let angle = -0.01 * i as f64;
        assert!((x - angle.cos()).hypot(y - angle.sin()) < 2e-4, "sample {i}");
    }
}

#[test]
fn a_line_ends_at_a_sink_or_runs_straight_through() {
    let sink = from_fn(|x, y| [-x, -y]);
    for &integrator in Integrator::ALL {
        let tracer = Tracer::new().integrator(integrator).step(0.3);
        let line = tracer.trace(&sink, [0.6, 0.8], 3.0).unwrap();
        assert_eq!(line.end(), End::CriticalPoint);
        assert!((line.arc_length() - 1.0).abs() < 1e-3);
        let line = tracer.at_zero(Continuation::Straight).trace(&sink, [0.6, 0.8], 3.0).unwrap();
        assert!((line.at(3.0)[0] + 1.2).hypot(line.at(3.0)[1] + 1.6) < 1e-9);
    }
    assert_eq!(Tracer::new().trace(&sink, [0.0, 0.0], 1.0).unwrap().arc_length(), 0.0);
}

#[test]
fn a_line_ends_at_the_border_or_runs_straight_on() {
    let field = GridField::from_arrays(Array2::<f32>::ones((4, 4)), Array2::<f32>::zeros((4, 4)));
    let field = field.unwrap();
    let line = Tracer::new().trace(&field, [0.0, 1.0], 10.0).unwrap();
    assert_eq!(line.end(), End::Border);
    assert!((line.arc_length() - 3.5).abs() < 1e-3);
    let line = Tracer::new().at_border(Continuation::Straight).trace(&field, [0.0, 1.0], 10.0);
    assert!((line.unwrap().at(10.0)[0] - 10.0).abs() < 1e-9);
}

#[test]
fn no_step_crosses_a_thin_wall() {
    let walls: [fn(usize, usize) -> bool; 2] = [|_, c| c == 100, |r, c| r + c == 199];
    for wall in walls {
        let u = Array2::from_shape_fn((200, 200), |(r, c)| if wall(r, c) { f32::NAN } else { 1.0 });
        let field = GridField::from_arrays(&u, &u).unwrap();
        for &integrator in Integrator::ALL {
            // This line aims at the very corner between two samples of the diagonal wall.
            let tracer = Tracer::new().integrator(integrator).step(170.0);
            let line = tracer.trace(&field, [20.0, 20.0], 200.0).unwrap();
            assert_eq!(line.end(), End::Gap);
            assert!((99.0..=99.5).contains(&line.at(200.0)[0]), "{:?}", line.at(200.0));
        }
    }
}

#[test]
fn a_helix_is_traced_in_three_dimensions() {
    struct Helix;
    impl Flow<3> for Helix {
        fn heading(&self, [x, y, _]: [f64; 3]) -> [f64; 3] {
            [-y, x, 1.0]
        }
    }
    let turn = std::f64::consts::TAU;
    let [x, y, z] =
        Tracer::new().trace(&Helix, [1.0, 0.0, 0.0], turn * 2_f64.sqrt()).unwrap().at(99.0);
    assert!((x - 1.0).abs() + y.abs() + (z - turn).abs() < 1e-4);
}

#[test]
fn unusable_settings_are_errors() {
    let field = from_fn(|_, _| [1.0, 0.0]);
    for tracer in
        [Tracer::new().step(0.0), Tracer::new().tolerance(f64::NAN), Tracer::new().step(1e-12)]
    {
        assert!(tracer.trace(&field, [0.0, 0.0], 1.0).is_err());
    }
    assert!(Tracer::new().trace(&field, [0.0, 0.0], f64::INFINITY).is_err());
}

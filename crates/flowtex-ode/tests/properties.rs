//! What holds for any streamline.

use flowtex_field::from_fn;
use flowtex_ode::Tracer;
use proptest::prelude::*;

proptest! {
    #![proptest_config(flowtex_testkit::properties(64))]

    #[test]
    fn a_line_traced_back_returns_to_its_seed(
        [a, b, c, x, y] in prop::array::uniform5(-1.0..1.0_f64),
        length in -3.0..3.0_f64,
    ) {
        // The flow never stops, so no line ends early.
        let field = from_fn(|x, y| [1.5 + a * (2.0 * y).sin(), b * x.cos() + c]);
        let end = Tracer::new().trace(&field, [x, y], length).unwrap().at(length.abs());
        let back = Tracer::new().trace(&field, end, -length).unwrap().at(length.abs());
        prop_assert!((back[0] - x).hypot(back[1] - y) < 1e-5);
    }

    #[test]
    fn a_line_keeps_its_stream_function_at_any_speed(
        [x, y] in prop::array::uniform2(0.3..1.2_f64),
        exponent in -200..200,
    ) {
        let scale = 10_f64.powi(exponent);
        let field = from_fn(|x, y| [scale * x.sin() * y.cos(), -scale * x.cos() * y.sin()]);
        let line = Tracer::new().trace(&field, [x, y], 4.0).unwrap();
        for [a, b] in line.samples(0.1) {
            prop_assert!((a.sin() * b.sin() - x.sin() * y.sin()).abs() < 1e-4);
        }
    }
}

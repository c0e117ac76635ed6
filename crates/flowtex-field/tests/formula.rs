//! Formulas and the built-in examples.

use flowtex_field::{Example, Formula, Lattice, VectorField};

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-1", 0.5),
        ("x - y - 1", -2.0),
        ("x / y / 3", 0.25),
        ("1 + 2*x^2", 19.0),
        ("1.5e1 + .5 + 2E-1", 15.7),
        ("r", 5.0),
        ("max(x, min(y, 10))", 4.0),
        ("cos(pi) * ln(e)", -1.0),
    ];
    for (text, expected) in cases {
        let [u, v] = format!("{text}, 7").parse::<Formula>().unwrap().at([3.0, 4.0]);
        assert!((u - expected).abs() < 1e-12 && v == 7.0, "{text} gave {u}");
    }
}

#[test]
fn errors_give_the_place_and_the_cause() {
    let deep = format!("{}x, y", "(".repeat(500));
    let cases = [
        ("x", "character 2 of the formula: expected an operator, or a comma"),
        ("2x, y", "character 2"),
        ("x, é", "character 4 of the formula: unknown name \"é\"; use x, y"),
        ("x, y, x", "expected an operator or the end"),
        ("atan2(x), y", "second argument"),
        ("1.2.3, y", "\"1.2.3\" is not a number"),
        (&deep, "nests deeper"),
    ];
    for (text, expected) in cases {
        let message = text.parse::<Formula>().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_value_that_is_not_finite_is_a_gap_in_both_components() {
    let field: Formula = "1/x, 1".parse().unwrap();
    assert!(field.at([0.0, 0.0]).iter().all(|value| value.is_nan()));
}

#[test]
fn rows_equal_points() {
    let formula: Formula = "sin(x*y) - r, theta".parse().unwrap();
    let fields: [&dyn VectorField; 3] = [&formula, &Example::Turbulence, &Example::Dipole];
    let lattice = Lattice::new([-1.0, 0.3], [0.21, 0.17], [9, 5]);
    for field in fields {
        field.sample(&lattice, &mut |row, u, v| {
            for column in 0..9 {
                let expected = field.at([lattice.x(column), lattice.y(row)]);
                assert!((u[column] - expected[0]).hypot(v[column] - expected[1]) < 1e-12);
            }
        });
    }
}

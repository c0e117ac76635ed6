//! The configuration that every property test shares.

use proptest::test_runner::{Config, RngSeed};

/// The variable that asks for fresh seeds, and for this many times the usual number of cases.
const VARIABLE: &str = "FLOWTEX_PROPTEST";

/// The configuration of a property test with `cases` cases, which are the same on every run.
///
/// With `FLOWTEX_PROPTEST=20` in the environment, a test runs 20 times as many cases, from a
/// fresh seed. A failure prints its smallest input.
///
/// ```
/// proptest::proptest! {
///     #![proptest_config(flowtex_testkit::properties(64))]
///     fn doubling_gives_an_even_number(number in 0..1000) {
///         assert_eq!(2 * number % 2, 0);
///     }
/// }
/// doubling_gives_an_even_number();
/// ```
///
/// # Panics
/// If the variable is set to anything but a positive whole number.
pub fn properties(cases: u32) -> Config {
    configuration(cases, std::env::var(VARIABLE).ok().as_deref())
}

fn configuration(cases: u32, factor: Option<&str>) -> Config {
    let usual = Config { failure_persistence: None, ..Config::default() };
    let Some(factor) = factor else {
        return Config { cases, rng_seed: RngSeed::Fixed(1), ..usual };
    };
    let Ok(factor @ 1..) = factor.parse::<u32>() else {
        panic!("{VARIABLE} is {factor:?}, but must be a positive whole number");
    };
    Config {
        cases: cases.saturating_mul(factor),
        max_global_rejects: usual.max_global_rejects.saturating_mul(factor),
        rng_seed: RngSeed::Random,
        ..usual
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_variable_asks_for_more_cases_from_a_fresh_seed() {
        let usual = configuration(30, None);
        assert_eq!((usual.cases, usual.rng_seed), (30, RngSeed::Fixed(1)));
        let longer = configuration(30, Some("20"));
        assert_eq!((longer.cases, longer.rng_seed), (600, RngSeed::Random));
    }
}

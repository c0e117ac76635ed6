//! Known answers for each kind of film.

mod loops;
mod uflic;
mod unsteady;
mod zoom;

use flowtex_anim::{Error, Frames};
use flowtex_field::Window;
use flowtex_raster::{Image, View};
use ndarray::ArrayView2;

/// One pixel to a unit.
fn view(width: usize, height: usize) -> View {
    View::new(Window::new(0.0, width as f64, 0.0, height as f64).unwrap(), width, height).unwrap()
}

fn all(frames: Result<Frames<'_>, Error>) -> Vec<Image> {
    frames.unwrap().map(Result::unwrap).collect()
}

/// The shift among `candidates` that best lays `a` on `b`.
fn best_shift(
    a: ArrayView2<'_, f32>,
    b: ArrayView2<'_, f32>,
    candidates: impl Iterator<Item = [isize; 2]>,
) -> [isize; 2] {
    let scored = candidates.map(|shift| (flowtex_testkit::shifted_correlation(a, b, shift), shift));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1
}

/// How far the values stray from their mean, as a share of it.
fn spread(values: impl Iterator<Item = f64>) -> f64 {
    let values: Vec<f64> = values.collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value / mean - 1.0).abs()).fold(0.0, f64::max)
}

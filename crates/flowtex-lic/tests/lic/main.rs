//! Fast and exact LIC against known answers and the oracle.

mod arrays;
mod gaps;
mod grids;
mod known_answers;
mod narrow_types;
mod properties;
mod seams;
mod techniques;

use flowtex_field::VectorField;
use flowtex_lic::Lic;
use flowtex_raster::{Bitmap, View};
use ndarray::Array2;

/// The whole of a bounded field, `width` pixels wide.
fn whole(field: &dyn VectorField, width: usize) -> View {
    View::fit(field.domain().bounds().unwrap(), width).unwrap()
}

fn draw(lic: &Lic<'_>, field: &dyn VectorField, width: usize) -> Array2<f32> {
    lic.render(field, &whole(field, width)).unwrap().values().to_owned()
}

fn on(texture: &Array2<f32>) -> Lic<'_> {
    Lic::new().texture(Bitmap::new(texture).unwrap())
}

/// The fast method and the exact one.
fn both(lic: Lic<'_>) -> [Lic<'_>; 2] {
    [lic.clone(), lic.exact(true)]
}

fn bits(values: &Array2<f32>) -> Array2<u32> {
    values.mapv(|value| if value.is_nan() { u32::MAX } else { value.to_bits() })
}

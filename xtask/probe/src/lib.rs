//! What `cargo xtask wasm` and `cargo xtask arm` run both here and on the other processor.

mod pictures;

use flowtex::ndarray::ArrayView2;
use flowtex::prelude::*;
#[cfg(target_family = "wasm")]
use wasm_bindgen::prelude::wasm_bindgen;

/// The name of the SIMD instructions that pictures are drawn with, in lower case.
#[cfg_attr(target_family = "wasm", wasm_bindgen)]
pub fn instructions() -> String {
    let level = format!("{:?}", flowtex_simd::SimdLevel::best().token());
    level.split('(').next().unwrap_or_default().to_lowercase()
}

/// A line for each picture, with its name and a hash of its bits.
///
/// # Errors
///
/// The message of a picture that could not be drawn.
#[cfg_attr(target_family = "wasm", wasm_bindgen)]
pub fn fingerprints() -> Result<String, String> {
    let pictures = pictures::draw().map_err(|cause| cause.to_string())?;
    let line = |(name, bytes): &(String, Vec<u8>)| format!("{name}: {:016x}", fnv1a(bytes));
    Ok(pictures.iter().map(line).collect::<Vec<_>>().join("\n"))
}

/// The standard library's hashes promise no stable value.
fn fnv1a(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}

/// A square scene to be timed.
#[cfg_attr(target_family = "wasm", wasm_bindgen)]
#[derive(Debug)]
pub struct Timed(Vec<f32>);

#[cfg_attr(target_family = "wasm", wasm_bindgen)]
impl Timed {
    /// Takes u, v and the texture, one after another.
    pub fn new(planes: Vec<f32>) -> Self {
        Self(planes)
    }

    /// Draws streaks of `length` pixels, from the arrays to the raw image. Returns the first value.
    ///
    /// # Errors
    ///
    /// A message, if the planes are not three squares.
    pub fn draw(&self, length: f64) -> Result<f32, String> {
        let draw = || -> Result<_, Box<dyn std::error::Error>> {
            let side = (self.0.len() / 3).isqrt();
            let plane =
                |index: usize| ArrayView2::from_shape((side, side), &self.0[index * side * side..]);
            let field = GridField::from_arrays(plane(0)?, plane(1)?)?;
            let view = View::fit(View::of(&field)?.window(), side)?;
            let lic = Lic::new().length(length).texture(Bitmap::new(plane(2)?)?);
            Ok(lic.render(&field, &view)?.values()[[0, 0]])
        };
        draw().map_err(|cause| cause.to_string())
    }
}

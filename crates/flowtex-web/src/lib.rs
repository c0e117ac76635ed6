//! The Rust half of an example page, which draws a typed formula and plays its loop.
//!
//! `cargo xtask wasm` builds the page into `target/web/page`.

use flowtex::anim::Frames;
use flowtex::paint::Painter;
use flowtex::prelude::*;
#[cfg(target_family = "wasm")]
use wasm_bindgen::prelude::wasm_bindgen;

/// The frames of a loop, in colour.
#[cfg_attr(target_family = "wasm", wasm_bindgen)]
pub struct Film {
    frames: Frames<'static>,
    painter: Painter<'static>,
}

#[cfg_attr(target_family = "wasm", wasm_bindgen)]
impl Film {
    /// A loop of `frames` frames of `width` × `height` pixels, with x from `-extent` to `extent`.
    /// Its first frame is the still picture.
    ///
    /// # Errors
    ///
    /// A message for the user, which JavaScript receives as an exception.
    #[cfg_attr(target_family = "wasm", wasm_bindgen(constructor))]
    pub fn new(
        formula: &str,
        extent: f64,
        width: usize,
        height: usize,
        frames: usize,
    ) -> Result<Self, String> {
        let film = || -> flowtex::Result<Self> {
            let field: Formula = formula.parse()?;
            let top = extent * height as f64 / width as f64;
            let view = View::new(Window::new(-extent, extent, -top, top)?, width, height)?;
            Ok(Self {
                painter: Paint::new().color_by(Speed::of(field.clone())).painter(&view)?,
                frames: Loop::new(frames).render(Lic::new(), field, &view, &Schedule::new())?,
            })
        };
        film().map_err(|cause| cause.to_string())
    }

    /// The next frame as `ImageData` holds it, or nothing after the last.
    ///
    /// # Errors
    ///
    /// A message for the user.
    #[cfg_attr(target_family = "wasm", wasm_bindgen(js_name = nextFrame))]
    pub fn next_frame(&mut self) -> Result<Option<Vec<u8>>, String> {
        let image = self.frames.next().transpose().map_err(|cause| cause.to_string())?;
        Ok(image.map(|image| self.painter.apply(&image).into_bytes()))
    }
}

impl std::fmt::Debug for Film {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Film").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_film_has_its_frames_and_then_ends() {
        let mut film = Film::new("-y, x", 2.0, 40, 30, 3).unwrap();
        let frames: Vec<_> = std::iter::from_fn(|| film.next_frame().unwrap()).collect();
        assert_eq!(frames.iter().map(Vec::len).collect::<Vec<_>>(), [4 * 40 * 30; 3]);
        assert_ne!(frames[0], frames[1]);
    }

    #[test]
    fn a_fault_in_the_formula_is_told_in_words() {
        assert!(Film::new("y, wobble(x)", 2.0, 40, 30, 3).unwrap_err().contains("wobble"));
    }
}

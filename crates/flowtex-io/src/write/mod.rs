//! Writers. None of them leaves a partial file under the final name.

mod atomic;
mod deflate;
mod film;
#[cfg(feature = "gltf")]
mod glb;
mod npy;
mod png;
mod still;
#[cfg(feature = "tiff")]
mod tiff;
mod vti;

pub use atomic::AtomicFile;
pub use film::FilmWriter;
#[cfg(feature = "gltf")]
pub use glb::write_glb;
pub use npy::write_npy;
pub use png::write_png;
pub use still::StillWriter;
pub use vti::write_vti;

use crate::Error;
use crate::error::fault;
use flowtex_paint::Picture;
use flowtex_raster::Image;
use std::path::Path;

/// Writes a file in the format that its extension names.
pub trait Save {
    /// A [`Picture`] is saved as `.png`. An [`Image`] is saved as raw intensities: in `.npy` with
    /// row 0 at the smallest y, or in a `.tif` of floats that is the right way up.
    fn save(&self, path: impl AsRef<Path>) -> Result<(), Error>;
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn owned(text: &[(&str, &str)]) -> Vec<(String, String)> {
    text.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect()
}

fn missing_strip() -> std::io::Error {
    std::io::Error::other("a strip is missing")
}

impl Save for Picture {
    fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        if extension(path) != "png" {
            return Err(Error::at(path, fault!(Unsupported, "a picture is saved as .png")));
        }
        AtomicFile::create(path)?.write(|out| write_png(out, self, &[]))
    }
}

impl Save for Image {
    fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        match extension(path).as_str() {
            "npy" => AtomicFile::create(path)?.write(|out| write_npy(out, npy::layout(self))),
            #[cfg(feature = "tiff")]
            "tif" | "tiff" | "btf" => {
                let (channels, height, width) = self.channels().dim();
                let rows = std::iter::once(Ok(npy::bytes(self, !self.view().is_y_down())));
                AtomicFile::create(path)?
                    .write(|out| tiff::write(out, path, [width, height, channels], &[], rows))
            }
            _ => Err(Error::at(
                path,
                fault!(
                    Unsupported,
                    "raw intensities are saved as .npy or, with the tiff feature, .tif; paint them for a .png"
                ),
            )),
        }
    }
}

//! Films, written a frame at a time.

#[cfg(feature = "gif")]
mod gif;
mod video;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flowtex_paint::Picture;
use flowtex_raster::Image;

use super::{AtomicFile, extension, npy, png, write_png};
use crate::Error;
use crate::error::fault;

/// Saves frames in the format that a path names. Only one frame is held in memory.
///
/// | Path | Format |
/// |---|---|
/// | `film.png`, `film.apng` | Animated PNG |
/// | `film.gif` | GIF with one palette, with the `gif` feature |
/// | `film.mp4`, `film.webm` | Video, through `ffmpeg` |
/// | `frame%04d.png` | A PNG for each frame, numbered from 0 |
/// | `film.npy` | Raw intensities, as `[frame, row, column]` |
#[derive(Clone, Debug)]
pub struct FilmWriter {
    path: PathBuf,
    frames: usize,
    rate: f64,
    text: Vec<(String, String)>,
    swatch: Option<Picture>,
}

impl FilmWriter {
    /// A writer of this many frames, at 25 a second.
    pub fn new(path: impl AsRef<Path>, frames: usize) -> Self {
        Self { path: path.as_ref().to_owned(), frames, rate: 25.0, text: Vec::new(), swatch: None }
    }

    /// Sets the frames in a second, from 0.1 to 240.
    #[must_use]
    pub fn rate(self, rate: f64) -> Self {
        Self { rate, ..self }
    }

    /// Sets the keywords of a PNG, and their values.
    #[must_use]
    pub fn text(self, text: &[(&str, &str)]) -> Self {
        Self { text: super::owned(text), ..self }
    }

    /// Gives colours that a GIF's palette needs besides those of the first frame.
    #[must_use]
    pub fn swatch(self, swatch: Picture) -> Self {
        Self { swatch: Some(swatch), ..self }
    }

    /// Every file that will be written: the path itself, or one for each frame if it is numbered.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        let whole = self.numbered(0).is_none().then(|| self.path.clone());
        whole.into_iter().chain((0..self.frames).map_while(|frame| self.numbered(frame)))
    }

    /// The frames in a second at which the file will play. A GIF shows each frame for a whole
    /// number of hundredths of a second, so its rate may differ from the one that was set.
    pub fn stored_rate(&self) -> f64 {
        match extension(&self.path).as_str() {
            "gif" => 100.0 / (100.0 / self.rate).round(),
            _ => self.rate,
        }
    }

    /// Saves finished pictures, which must all be of one size and depth.
    ///
    /// # Errors
    ///
    /// The first error among the pictures; or an [`Error`] if the format is not supported, the
    /// frame rate is not from 0.1 to 240, the pictures differ in size, or the file cannot be
    /// written.
    pub fn pictures<E: From<Error>>(
        &self,
        pictures: impl Iterator<Item = Result<Picture, E>>,
    ) -> Result<(), E> {
        flowtex_field::check_range("frame rate", self.rate, 0.1, 240.0)
            .map_err(|cause| Error::at(&self.path, cause))?;
        let text: Vec<(&str, &str)> =
            self.text.iter().map(|(key, value)| (&**key, &**value)).collect();
        if self.numbered(0).is_some() {
            for (path, picture) in self.paths().zip(pictures) {
                let picture = picture?;
                AtomicFile::create(path)?.write(|out| write_png(out, &picture, &text))?;
            }
            return Ok(());
        }
        let shape = |picture: &Picture| [picture.width(), picture.height(), picture.stride()];
        let (file, format) = (AtomicFile::create(&self.path)?, extension(&self.path));
        let temporary = file.temporary().to_owned();
        self.feed(file, pictures, shape, |out, frames| match format.as_str() {
            "png" | "apng" => png::write_frames(out, frames, self.frames, self.rate, &self.text),
            #[cfg(feature = "gif")]
            "gif" => gif::write(out, frames, self.rate, self.swatch.as_ref()),
            "mp4" | "webm" => video::write(&temporary, &format, frames, self.rate),
            _ => Err(io::Error::other(
                "a film is saved as .png, .mp4, .webm or, with the gif feature, .gif",
            )),
        })
    }

    /// Saves raw intensities, in a `.npy`.
    ///
    /// # Errors
    ///
    /// The first error among the images; or an [`Error`] if the name does not end in `.npy`, the
    /// images differ in size, or the file cannot be written.
    pub fn images<E: From<Error>>(
        &self,
        images: impl Iterator<Item = Result<Image, E>>,
    ) -> Result<(), E> {
        if extension(&self.path) != "npy" {
            return Err(
                Error::at(&self.path, fault!(Unsupported, "raw frames are saved as .npy")).into()
            );
        }
        self.feed(
            AtomicFile::create(&self.path)?,
            images,
            |image| image.channels().dim().into(),
            |out, frames| {
                for (index, image) in frames.enumerate() {
                    let image = image?;
                    let values = npy::layout(&image);
                    if index == 0 {
                        npy::header(out, &[&[self.frames], values.shape()].concat())?;
                    }
                    npy::body(out, values)?;
                }
                Ok(())
            },
        )
    }

    /// Hands `encode` just the promised number of frames, all of one shape, or else an error.
    fn feed<T, E: From<Error>>(
        &self,
        file: AtomicFile,
        mut frames: impl Iterator<Item = Result<T, E>>,
        shape: impl Fn(&T) -> [usize; 3],
        encode: impl FnOnce(&mut dyn Write, &mut dyn Iterator<Item = io::Result<T>>) -> io::Result<()>,
    ) -> Result<(), E> {
        let (mut failure, mut first) = (None, None);
        let mut checked = (0..self.frames.max(1)).map(|index| {
            match frames.next().filter(|_| index < self.frames) {
                Some(Ok(frame)) if *first.get_or_insert(shape(&frame)) == shape(&frame) => {
                    Ok(frame)
                }
                Some(Ok(_)) => {
                    Err(io::Error::other(format!("frame {index} differs in size from the first")))
                }
                Some(Err(cause)) => {
                    failure = Some(cause);
                    Err(io::Error::other("a frame failed"))
                }
                None => Err(io::Error::other(format!("there is no frame {index}"))),
            }
        });
        let written = file.write(|out| encode(out, &mut checked));
        failure.map_or(written.map_err(E::from), Err)
    }

    /// The path of one frame, if the name has a `%d` or the like.
    fn numbered(&self, frame: usize) -> Option<PathBuf> {
        let (before, rest) = self.path.file_name()?.to_str()?.rsplit_once('%')?;
        let (digits, after) = rest.split_once('d').filter(|_| extension(&self.path) == "png")?;
        let width = usize::from(if digits.is_empty() { 0 } else { digits.parse::<u8>().ok()? });
        Some(self.path.with_file_name(format!("{before}{frame:0width$}{after}")))
    }
}

/// Red, green, blue and opacity, in 8 bits each.
fn pixels(picture: &Picture) -> impl Iterator<Item = [u8; 4]> {
    let size = picture.depth().pixel_bytes();
    picture.bytes().chunks_exact(size).map(move |pixel| [0, 1, 2, 3].map(|i| pixel[i * size / 4]))
}

//! Pictures of any size, drawn and written a strip at a time.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::sync_channel;
use std::time::{Duration, Instant};

use flowtex_paint::Painter;
use flowtex_raster::{Area, Counts, Image, Schedule, TILE_SIZE, TileRenderer};
use rayon::prelude::*;

use super::{AtomicFile, extension, npy, owned, png};
use crate::Error;
use crate::error::fault;

/// A strip has at least this many tiles for each thread, so that few wait for its last one.
const TILES_PER_THREAD: usize = 16;
/// Rows that are painted and compressed together. It divides a tile, so the file is the same
/// however it is cut into strips.
const BAND_ROWS: usize = 32;

/// Saves what a renderer draws, holding only a few rows of tiles in memory. One strip is written
/// while the next is drawn.
///
/// | Path | Holds |
/// |---|---|
/// | `.png` | The painted picture |
/// | `.npy` | Raw intensities, with row 0 at the smallest y |
/// | `.tif`, `.tiff` | The same, the right way up; as BigTIFF past 2 GiB. Needs the `tiff` feature |
/// | `.btf` | The same, always as BigTIFF |
///
/// With the `geotiff` feature, a TIFF is a GeoTIFF if the painter has a
/// [`Basemap`](flowtex_paint::Basemap) of the Earth.
///
/// ```
/// # use flowtex_field::Example;
/// # use flowtex_io::StillWriter;
/// # use flowtex_paint::Paint;
/// # use flowtex_raster::{Schedule, View};
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("poster.png");
/// let view = View::fit(Example::Dipole.window(), 600)?;
/// let renderer = flowtex_lic::Lic::new().renderer(Example::Dipole, &view)?;
/// let painter = Paint::new().painter(&view)?;
/// StillWriter::new(&path, &*renderer, &painter)?.save(&Schedule::new())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct StillWriter<'a> {
    path: PathBuf,
    format: Format,
    renderer: &'a dyn TileRenderer,
    painter: &'a Painter<'a>,
    text: Vec<(String, String)>,
}

impl std::fmt::Debug for StillWriter<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("StillWriter").field("path", &self.path).finish_non_exhaustive()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Png,
    Npy,
    #[cfg(feature = "tiff")]
    Tiff,
}

impl<'a> StillWriter<'a> {
    /// The most pixels along a side.
    pub const MAX_SIDE: usize = 1 << 19;
    /// The most pixels in all.
    pub const MAX_PIXELS: u64 = 1 << 35;

    /// A writer in the format that `path` names. Only a PNG is painted.
    ///
    /// # Errors
    ///
    /// If the extension is not `.png`, `.npy` or, with the `tiff` feature, `.tif`, `.tiff` or
    /// `.btf`; if a PNG is to be equalised, which needs the whole image; or if the picture fails
    /// [`check_size`](Self::check_size).
    pub fn new(
        path: impl AsRef<Path>,
        renderer: &'a dyn TileRenderer,
        painter: &'a Painter<'a>,
    ) -> Result<Self, Error> {
        let (path, [width, height]) = (path.as_ref().to_owned(), renderer.view().area().size());
        let format = match extension(&path).as_str() {
            "png" if painter.needs_whole_image() => Err(fault!(
                Unsupported,
                "equalisation needs the whole image, so it cannot be written in strips"
            )),
            "png" => Ok(Format::Png),
            "npy" => Ok(Format::Npy),
            #[cfg(feature = "tiff")]
            "tif" | "tiff" | "btf" => Ok(Format::Tiff),
            _ => Err(fault!(
                Unsupported,
                "a still is saved as .png, .npy or, with the tiff feature, .tif"
            )),
        };
        let format = format.map_err(|kind| Error::at(&path, kind))?;
        Self::check_size([width, height]).map_err(|cause| Error::at(&path, cause))?;
        Ok(Self { path, format, renderer, painter, text: Vec::new() })
    }

    /// Checks that a picture of this width and height can be saved.
    ///
    /// # Errors
    ///
    /// [`TooLargeToSave`](flowtex_raster::Error::TooLargeToSave) above [`MAX_SIDE`](Self::MAX_SIDE)
    /// or [`MAX_PIXELS`](Self::MAX_PIXELS).
    pub fn check_size([width, height]: [usize; 2]) -> Result<(), flowtex_raster::Error> {
        let (side, pixels) = (Self::MAX_SIDE, Self::MAX_PIXELS);
        if width.max(height) > side || width as u64 * height as u64 > pixels {
            return Err(flowtex_raster::Error::TooLargeToSave { width, height, side, pixels });
        }
        Ok(())
    }

    /// Whether the file is a TIFF of a map of the Earth whose projection GeoTIFF cannot state, such
    /// as a rotated pole. It then has its coordinates, but no reference system.
    #[cfg(feature = "geotiff")]
    pub fn loses_projection(&self) -> bool {
        let map = self.painter.basemap().map(|basemap| basemap.map()).filter(|map| !map.is_sky());
        self.format == Format::Tiff
            && map.is_some_and(|map| crate::geokeys::write(map.projection()).is_none())
    }

    /// Sets the keywords of a PNG, and their values.
    #[must_use]
    pub fn text(self, text: &[(&str, &str)]) -> Self {
        Self { text: owned(text), ..self }
    }

    /// Draws and writes the file. Returns the counts of the work, and the time spent drawing.
    ///
    /// # Errors
    ///
    /// If the drawing fails or is cancelled, or if the file cannot be written.
    pub fn save(&self, schedule: &Schedule<'_>) -> Result<(Counts, Duration), Error> {
        let (mut counts, mut time, mut last) = (Counts::default(), Duration::ZERO, None);
        self.write(self.strips(schedule.threads()).into_iter().map(|strip| {
            let start = Instant::now();
            let image = self.draw(strip, schedule, last.take());
            let image = last.insert(image.map_err(|cause| Error::at(&self.path, cause))?);
            counts += image.counts();
            time += start.elapsed();
            Ok::<_, Error>(schedule.install(|| self.rows(image, strip)))
        }))?;
        Ok((counts, time))
    }

    fn is_reversed(&self) -> bool {
        self.format != Format::Npy && !self.renderer.view().is_y_down()
    }

    fn is_opaque(&self) -> bool {
        self.painter.background().0[3] == 255
    }

    /// Divides the picture into strips of whole rows of tiles, each with work for `threads`
    /// threads, in the order of the file.
    ///
    /// To share a picture among processes, pass each strip through [`draw`](Self::draw) and
    /// [`rows`](Self::rows) anywhere, and give the results to [`write`](Self::write) in this order.
    pub fn strips(&self, threads: usize) -> Vec<Area> {
        let view = self.renderer.view();
        let wanted = (TILES_PER_THREAD * threads).div_ceil(view.width().div_ceil(TILE_SIZE));
        let mut strips = view.area().strips(wanted);
        if self.is_reversed() {
            strips.reverse();
        }
        strips
    }

    /// Draws a strip, with the margin that painting it needs. The memory of `spare` is reused.
    ///
    /// # Errors
    ///
    /// Those of [`Schedule::render`].
    pub fn draw(
        &self,
        strip: Area,
        schedule: &Schedule<'_>,
        spare: Option<Image>,
    ) -> Result<Image, flowtex_raster::Error> {
        let margin = if self.format == Format::Png { self.painter.margin() } else { 0 };
        schedule.render_over(self.renderer, strip.grown(margin), spare)
    }

    /// Encodes a strip of `image` for [`write`](Self::write). Only the same version of this crate
    /// can write the bytes.
    pub fn rows(&self, image: &Image, strip: Area) -> Vec<u8> {
        if self.format != Format::Png {
            return npy::bytes(image, self.is_reversed());
        }
        let [left, first] = strip.corner();
        let band = |row| Area::new([left, first + row as i64], [strip.width(), BAND_ROWS]);
        let mut bands: Vec<_> = (0..strip.height()).step_by(BAND_ROWS).map(band).collect();
        if self.is_reversed() {
            bands.reverse();
        }
        let encode = |band: Area| {
            let picture = self.painter.apply_within(image, band.intersection(&strip));
            png::compress(&picture, self.is_opaque())
        };
        bands.into_par_iter().map(encode).collect::<Vec<_>>().concat()
    }

    /// Writes the encoded strips on a thread of its own, while the iterator makes the next.
    ///
    /// # Errors
    ///
    /// The first error among the strips, or an [`Error`] if the file cannot be written. No file is
    /// left in either case.
    pub fn write<E: From<Error>>(
        &self,
        strips: impl Iterator<Item = Result<Vec<u8>, E>>,
    ) -> Result<(), E> {
        let file = AtomicFile::create(&self.path)?;
        let (sender, receiver) = sync_channel(0);
        std::thread::scope(|scope| {
            let writer = scope.spawn(|| file.write(|out| self.encode(out, receiver.into_iter())));
            // A strip that cannot be sent means that the writer has failed, and will say why.
            let mut drawn = Ok(());
            for strip in strips {
                match strip.map(|rows| sender.send(rows)) {
                    Ok(Ok(())) => continue,
                    stopped => drawn = stopped.map(drop),
                }
                break;
            }
            drop(sender);
            let written = writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            drawn.and(written.map_err(E::from))
        })
    }

    fn encode(
        &self,
        out: &mut (impl io::Write + io::Seek),
        strips: impl Iterator<Item = Vec<u8>>,
    ) -> io::Result<()> {
        let ([width, height], channels) =
            (self.renderer.view().area().size(), self.renderer.channels());
        let raw_bytes = 4 * width * height * channels;
        match self.format {
            Format::Png => {
                let depth = self.painter.depth();
                png::write_strips(out, [width, height], depth, self.is_opaque(), &self.text, strips)
            }
            Format::Npy => {
                npy::header(out, &[height, width, channels][..if channels == 1 { 2 } else { 3 }])?;
                exactly(raw_bytes, strips).try_for_each(|rows| out.write_all(&rows?))
            }
            #[cfg(feature = "tiff")]
            Format::Tiff => {
                let strips = exactly(raw_bytes, strips);
                #[cfg(feature = "geotiff")]
                let placement = self.painter.basemap().map_or(Vec::new(), |basemap| {
                    super::tiff::placement(basemap.map(), self.renderer.view())
                });
                #[cfg(not(feature = "geotiff"))]
                let placement = Vec::new();
                super::tiff::write(out, &self.path, [width, height, channels], &placement, strips)
            }
        }
    }
}

/// Ends with an error unless the strips hold this many bytes.
fn exactly(
    mut bytes: usize,
    mut strips: impl Iterator<Item = Vec<u8>>,
) -> impl Iterator<Item = io::Result<Vec<u8>>> {
    std::iter::from_fn(move || {
        (bytes > 0).then(|| {
            let rows = strips.next().filter(|rows| rows.len() <= bytes);
            rows.inspect(|rows| bytes -= rows.len()).ok_or_else(super::missing_strip)
        })
    })
}

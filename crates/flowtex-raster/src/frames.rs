//! Films whose frames are the channels of one renderer.

use std::ops::Range;

use flowtex_field::check_range;
use ndarray::s;

use crate::{Counts, Error, Image, Schedule, TileRenderer, View};

/// The most frames in a film.
pub const MAX_FRAMES: usize = 100_000;
/// A batch of frames holds at most this many pixels, which for grey ones is 256 MiB.
const BATCH_PIXELS: usize = 1 << 26;
/// More than this would crowd a tile out of the cache.
const BATCH_FRAMES: usize = 32;

/// Passes on a number of frames that a film may have.
///
/// # Errors
///
/// [`Error::Field`] unless it is from 1 to [`MAX_FRAMES`].
pub fn check_frames(frames: usize) -> Result<usize, Error> {
    check_range("number of frames", frames as f64, 1.0, MAX_FRAMES as f64)?;
    Ok(frames)
}

impl<'a> Schedule<'a> {
    /// Draws frames a batch at a time, as they are asked for. `batch` gives the renderer whose
    /// channels are those of a range of frames, one frame after another.
    pub fn frames<'r, E: From<Error>, B>(
        &self,
        frames: usize,
        view: &View,
        batch: B,
    ) -> impl Iterator<Item = Result<Image, E>> + use<'a, 'r, E, B>
    where
        B: Fn(Range<usize>) -> Result<Box<dyn TileRenderer + 'r>, E>,
    {
        let [width, height] = self.area_of(view).size();
        let most = (BATCH_PIXELS / width.saturating_mul(height).max(1)).clamp(1, BATCH_FRAMES);
        let size = frames.div_ceil(frames.div_ceil(most).max(1));
        let (schedule, mut drawn) = (self.clone(), None::<(Range<usize>, Image)>);
        (0..frames).map(move |frame| {
            let (range, all) = match drawn.take().filter(|(range, _)| range.contains(&frame)) {
                Some(drawn) => drawn,
                None => {
                    let range = frame..frames.min(frame + size);
                    (range.clone(), schedule.render(&*batch(range)?)?)
                }
            };
            let (index, channels) = (frame - range.start, all.values.dim().0 / range.len());
            let values =
                all.values.slice(s![index * channels..(index + 1) * channels, .., ..]).to_owned();
            let image = Image {
                values,
                counts: if index == 0 { all.counts } else { Counts::default() },
                ..all
            };
            drawn = Some((range, all));
            Ok(image)
        })
    }
}

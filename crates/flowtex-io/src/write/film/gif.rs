use std::io::{self, Write};

use color_quant::NeuQuant;
use flowtex_paint::Picture;

use super::pixels;

const TRANSPARENT: u8 = 255;

/// A palette for each frame would make the colours flicker.
struct Palette {
    colors: NeuQuant,
    /// The index of each colour of 6 bits a channel, once it has been needed.
    nearest: Vec<Option<u8>>,
}

impl Palette {
    fn new(first: &Picture, swatch: Option<&Picture>) -> Self {
        let thinned =
            |picture| pixels(picture).step_by((picture.width() * picture.height() / 50_000) | 1);
        let mut sample: Vec<_> =
            std::iter::once(first).chain(swatch).flat_map(thinned).filter(|p| p[3] > 127).collect();
        // The network needs this many to settle.
        sample = sample.into_iter().chain([[0, 0, 0, 255]]).cycle().take(100_003).collect();
        Self {
            colors: NeuQuant::new(1, TRANSPARENT.into(), sample.as_flattened()),
            nearest: vec![None; 1 << 18],
        }
    }

    fn index(&mut self, [r, g, b, opacity]: [u8; 4]) -> u8 {
        let key =
            [r, g, b].into_iter().fold(0, |key, channel| key << 6 | usize::from(channel >> 2));
        let middle = [r & !3 | 2, g & !3 | 2, b & !3 | 2, 255];
        if opacity > 127 {
            *self.nearest[key].get_or_insert_with(|| self.colors.index_of(&middle) as u8)
        } else {
            TRANSPARENT
        }
    }
}

pub(super) fn write(
    out: &mut dyn Write,
    frames: &mut dyn Iterator<Item = io::Result<Picture>>,
    rate: f64,
    swatch: Option<&Picture>,
) -> io::Result<()> {
    let Some(first) = frames.next().transpose()? else { return Ok(()) };
    let (Ok(width), Ok(height), ..=50.0) =
        (first.width().try_into(), first.height().try_into(), rate)
    else {
        return Err(io::Error::other(
            "a GIF has at most 65535 pixels on a side and 50 frames a second; use .png or .mp4",
        ));
    };
    let mut palette = Palette::new(&first, swatch);
    let colors = [palette.colors.color_map_rgb(), vec![0; 3]].concat();
    let mut encoder = gif::Encoder::new(out, width, height, &colors).map_err(io::Error::other)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
    for picture in std::iter::once(Ok(first)).chain(frames) {
        let indices: Vec<u8> = pixels(&picture?).map(|pixel| palette.index(pixel)).collect();
        let mut frame = gif::Frame::from_indexed_pixels(width, height, indices, Some(TRANSPARENT));
        (frame.delay, frame.dispose) =
            ((100.0 / rate).round() as u16, gif::DisposalMethod::Background);
        encoder.write_frame(&frame).map_err(io::Error::other)?;
    }
    encoder.into_inner().map(drop).map_err(io::Error::other)
}

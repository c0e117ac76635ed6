use std::cell::Cell;
use std::io::{self, Write};

use flowtex_paint::{Depth, Picture};

/// Writes a picture as a PNG, with `text` as keywords and their values.
pub fn write_png(out: &mut impl Write, picture: &Picture, text: &[(&str, &str)]) -> io::Result<()> {
    let (size, rows) = ([picture.width(), picture.height()], std::iter::once(Ok(picture.bytes())));
    write_strips(out, size, picture.depth(), picture.is_opaque(), &super::owned(text), rows)
}

/// Writes whole rows of four channels, and drops the last channel if the picture is opaque.
pub(super) fn write_strips(
    out: &mut dyn Write,
    size: [usize; 2],
    depth: Depth,
    is_opaque: bool,
    text: &[(String, String)],
    strips: impl Iterator<Item = io::Result<impl AsRef<[u8]>>>,
) -> io::Result<()> {
    let failure = Cell::new(None);
    let check = || failure.take().map_or(Ok(()), Err);
    let out = Deferring { out, failure: &failure };
    let mut writer = encoder(out, size, depth, is_opaque, text)?.write_header()?;
    let (mut stream, mut row) = (writer.stream_writer_with_size(1 << 18)?, Vec::new());
    for rows in strips {
        for pixels in rows?.as_ref().chunks(size[0] * depth.pixel_bytes()) {
            stream.write_all(match (is_opaque, depth) {
                (false, _) => pixels,
                (true, Depth::Eight) => without_alpha::<4, 3>(pixels, &mut row),
                (true, _) => without_alpha::<8, 6>(pixels, &mut row),
            })?;
            check()?;
        }
    }
    stream.finish()?;
    writer.finish()?;
    check()
}

/// Keeps a failure to write from the compressor, which would panic on some.
struct Deferring<'a> {
    out: &'a mut dyn Write,
    failure: &'a Cell<Option<io::Error>>,
}

impl Write for Deferring<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.failure.set(self.failure.take().or_else(|| self.out.write_all(bytes).err()));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes an animated PNG that repeats for ever.
pub(super) fn write_frames(
    out: &mut dyn Write,
    frames: &mut dyn Iterator<Item = io::Result<Picture>>,
    count: usize,
    rate: f64,
    text: &[(String, String)],
) -> io::Result<()> {
    let Some(first) = frames.next().transpose()? else { return Ok(()) };
    // Gaps may come and go, so every frame keeps its opacity.
    let mut encoder = encoder(out, [first.width(), first.height()], first.depth(), false, text)?;
    encoder.set_animated(count as u32, 0)?;
    encoder.set_frame_delay(100, (100.0 * rate).round() as u16)?;
    let mut writer = encoder.write_header()?;
    for picture in std::iter::once(Ok(first)).chain(frames) {
        writer.write_image_data(picture?.bytes())?;
    }
    Ok(writer.finish()?)
}

fn encoder<W: Write>(
    out: W,
    [width, height]: [usize; 2],
    depth: Depth,
    is_opaque: bool,
    text: &[(String, String)],
) -> io::Result<png::Encoder<'static, W>> {
    let mut encoder = png::Encoder::new(out, width as u32, height as u32);
    encoder.set_color(if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_depth(if depth == Depth::Eight {
        png::BitDepth::Eight
    } else {
        png::BitDepth::Sixteen
    });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    // Noise leaves a slower setting little to find.
    encoder.set_compression(png::Compression::Fast);
    for (keyword, value) in text.iter().cloned() {
        match value.is_ascii() {
            true => encoder.add_text_chunk(keyword, value)?,
            false => encoder.add_itxt_chunk(keyword, value)?,
        }
    }
    Ok(encoder)
}

fn without_alpha<'o, const FROM: usize, const TO: usize>(
    pixels: &[u8],
    out: &'o mut Vec<u8>,
) -> &'o [u8] {
    out.resize(pixels.len() / FROM * TO, 0);
    for (out, pixel) in out.as_chunks_mut::<TO>().0.iter_mut().zip(pixels.as_chunks::<FROM>().0) {
        out.copy_from_slice(&pixel[..TO]);
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn running_out_of_room_at_any_byte_is_an_error() {
        let picture = Picture::from_bytes(8, 8, Depth::Eight, (0..=255).collect()).unwrap();
        let mut whole = Vec::new();
        write_png(&mut whole, &picture, &[]).unwrap();
        for room in 0..whole.len() {
            let written = write_png(&mut &mut vec![0; room][..], &picture, &[]);
            assert_eq!(written.unwrap_err().kind(), io::ErrorKind::WriteZero, "{room}");
        }
    }
}

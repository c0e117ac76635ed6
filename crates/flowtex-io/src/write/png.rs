use flowtex_paint::{Depth, Picture};
use std::io::{self, Write};

/// Writes a picture as a PNG, with `text` as keywords and their values.
pub fn write_png(out: &mut impl Write, picture: &Picture, text: &[(&str, &str)]) -> io::Result<()> {
    let is_opaque = picture.is_opaque();
    let mut writer = encoder(out, picture, is_opaque, text)?.write_header()?;
    if is_opaque {
        writer.write_image_data(&without_alpha(picture))?;
    } else {
        writer.write_image_data(picture.bytes())?;
    }
    Ok(writer.finish()?)
}

/// Writes an animated PNG that repeats for ever.
pub(super) fn write_frames(
    out: &mut dyn Write,
    frames: &mut dyn Iterator<Item = io::Result<Picture>>,
    count: usize,
    rate: f64,
    text: &[(&str, &str)],
) -> io::Result<()> {
    let Some(first) = frames.next().transpose()? else { return Ok(()) };
    // Gaps may come and go, so every frame keeps its opacity.
    let mut encoder = encoder(out, &first, false, text)?;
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
    picture: &Picture,
    is_opaque: bool,
    text: &[(&str, &str)],
) -> io::Result<png::Encoder<'static, W>> {
    let mut encoder = png::Encoder::new(out, picture.width() as u32, picture.height() as u32);
    encoder.set_color(if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_depth(if picture.depth() == Depth::Eight {
        png::BitDepth::Eight
    } else {
        png::BitDepth::Sixteen
    });
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    // Noise leaves a slower setting little to find.
    encoder.set_compression(png::Compression::Fast);
    for &(keyword, value) in text {
        match value.is_ascii() {
            true => encoder.add_text_chunk(keyword.to_owned(), value.to_owned())?,
            false => encoder.add_itxt_chunk(keyword.to_owned(), value.to_owned())?,
        }
    }
    Ok(encoder)
}

fn without_alpha(picture: &Picture) -> Vec<u8> {
    fn strip<const FROM: usize, const TO: usize>(bytes: &[u8]) -> Vec<u8> {
        bytes
            .as_chunks::<FROM>()
            .0
            .iter()
            .map(|pixel| std::array::from_fn::<u8, TO, _>(|i| pixel[i]))
            .collect::<Vec<_>>()
            .into_flattened()
    }
    if picture.depth() == Depth::Eight {
        strip::<4, 3>(picture.bytes())
    } else {
        strip::<8, 6>(picture.bytes())
    }
}

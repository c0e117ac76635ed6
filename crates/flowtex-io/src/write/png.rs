use std::io::{self, Write};

use flowtex_paint::{Depth, Picture};
use rayon::prelude::*;

use super::deflate::{self, Checksum};

/// Rows are compressed in bands of about this size, which stay in the cache.
const BAND_BYTES: usize = 1 << 19;
/// The filter that takes away the pixel to the left. On streaks the others do no better.
const SUB: u8 = 1;

/// Writes a picture as a PNG, with `text` as keywords and their values.
///
/// # Errors
///
/// Those of writing to `out`.
pub fn write_png(out: &mut impl Write, picture: &Picture, text: &[(&str, &str)]) -> io::Result<()> {
    let (size, is_opaque) = ([picture.width(), picture.height()], picture.is_opaque());
    let strips = std::iter::once_with(|| compress(picture, is_opaque));
    write_strips(out, size, picture.depth(), is_opaque, &super::owned(text), strips)
}

/// Compresses rows on rayon's threads, without their last channel if the file is opaque.
pub(super) fn compress(strip: &Picture, is_opaque: bool) -> Vec<u8> {
    let stride = strip.stride().max(1);
    let filter = match (strip.depth(), is_opaque) {
        (Depth::Eight, true) => filter::<4, 3>,
        (Depth::Eight, false) => filter::<4, 4>,
        (_, true) => filter::<8, 6>,
        (_, false) => filter::<8, 8>,
    };
    let bands = strip.bytes().par_chunks(BAND_BYTES.next_multiple_of(stride));
    let mut packed: Vec<_> = bands.map(|rows| pack(&filter(rows, stride))).collect();
    if packed.len() == 1 { packed.remove(0) } else { packed.concat() }
}

fn filter<const FROM: usize, const TO: usize>(rows: &[u8], stride: usize) -> Vec<u8> {
    let (mut out, mut differences) =
        (Vec::with_capacity(rows.len() + rows.len() / stride), vec![0; stride]);
    for row in rows.chunks(stride) {
        differences[..FROM].copy_from_slice(&row[..FROM]);
        for (difference, (byte, left)) in
            differences[FROM..].iter_mut().zip(row[FROM..].iter().zip(row))
        {
            *difference = byte.wrapping_sub(*left);
        }
        out.push(SUB);
        let start = out.len();
        out.resize(start + stride / FROM * TO, 0);
        let pixels = differences.as_chunks::<FROM>().0;
        for (out, pixel) in out[start..].as_chunks_mut::<TO>().0.iter_mut().zip(pixels) {
            out.copy_from_slice(&pixel[..TO]);
        }
    }
    out
}

/// A band travels as bytes, since it may come from another process.
fn pack(filtered: &[u8]) -> Vec<u8> {
    let (checksum, blocks) = (Checksum::of(filtered), deflate::compress(filtered));
    let head = [checksum.value.into(), checksum.len, blocks.len() as u64].map(u64::to_le_bytes);
    [head.as_flattened(), &blocks].concat()
}

fn unpack<'b>(bytes: &mut &'b [u8]) -> Option<(Checksum, &'b [u8])> {
    let mut number = || Some(u64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?));
    let (checksum, len) = (Checksum { value: number()? as u32, len: number()? }, number()?);
    Some((checksum, bytes.split_off(..len as usize)?))
}

/// Writes strips that come from [`compress`].
pub(super) fn write_strips(
    out: &mut dyn Write,
    [width, height]: [usize; 2],
    depth: Depth,
    is_opaque: bool,
    text: &[(String, String)],
    strips: impl Iterator<Item = Vec<u8>>,
) -> io::Result<()> {
    let mut writer =
        encoder(out, [width, height], depth, is_opaque, text)?.write_header().map_err(cause)?;
    let mut total = Checksum::of(&[]);
    writer.write_chunk(png::chunk::IDAT, &deflate::HEADER).map_err(cause)?;
    for strip in strips {
        let mut rest = &*strip;
        while let Some((checksum, blocks)) = unpack(&mut rest) {
            writer.write_chunk(png::chunk::IDAT, blocks).map_err(cause)?;
            total = total.then(checksum);
        }
    }
    let pixel = depth.pixel_bytes() / 4 * if is_opaque { 3 } else { 4 };
    if total.len != height as u64 * (1 + width * pixel) as u64 {
        return Err(super::missing_strip());
    }
    writer.write_chunk(png::chunk::IDAT, &total.trailer()).map_err(cause)?;
    writer.finish().map_err(cause)
}

/// The crate's own conversion would lose the kind of a failure to write.
fn cause(error: png::EncodingError) -> io::Error {
    match error {
        png::EncodingError::IoError(cause) => cause,
        other => other.into(),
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
    // Noise leaves a slower setting little to find.
    encoder.set_compression(png::Compression::Fast);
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
    for (keyword, value) in text.iter().cloned() {
        match value.is_ascii() {
            true => encoder.add_text_chunk(keyword, value)?,
            false => encoder.add_itxt_chunk(keyword, value)?,
        }
    }
    Ok(encoder)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(file: &[u8]) -> Vec<u8> {
        let mut decoder = png::Decoder::new(io::Cursor::new(file));
        decoder.ignore_checksums(false);
        decoder.set_transformations(png::Transformations::ALPHA);
        let mut reader = decoder.read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        reader.finish().unwrap();
        pixels
    }

    #[test]
    fn every_layout_decodes_to_its_pixels() {
        for [width, height] in [[1, 1], [1, 600], [333, 301], [70_000, 3]] {
            for (depth, is_opaque) in
                [Depth::Eight, Depth::Sixteen].into_iter().flat_map(|d| [(d, true), (d, false)])
            {
                let size = depth.pixel_bytes();
                let byte = |i: usize| match is_opaque && i % size >= size / 4 * 3 {
                    true => 255,
                    false => (i as u64 * i as u64 % 251) as u8,
                };
                let bytes = (0..width * height * size).map(byte).collect();
                let picture = Picture::from_bytes(width, height, depth, bytes).unwrap();
                let mut file = Vec::new();
                write_png(&mut file, &picture, &[]).unwrap();
                assert!(decode(&file) == picture.bytes(), "{width} {depth:?} {is_opaque}");
            }
        }
    }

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

//! The container of Blosc 1: blocks that are shuffled, perhaps split, and compressed one by one.

use super::codec::{self, REWRITE};
use crate::error::{Result, bail, fault};

const HEADER: usize = 16;
const BYTE_SHUFFLE: u8 = 0x01;
const COPIED: u8 = 0x02;
const BIT_SHUFFLE: u8 = 0x04;
const UNSPLIT: u8 = 0x10;

pub(super) fn decompress(frame: &[u8], limit: usize) -> Result<Vec<u8>> {
    let short = || fault!(Damaged, "a Blosc chunk ends early");
    let word = |at: usize| {
        let bytes = frame.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(short)?;
        Ok::<_, crate::ErrorKind>(u32::from_le_bytes(*bytes) as usize)
    };
    let [size, block_size] = [word(4)?, word(8)?];
    let (flags, type_size) = (frame[2], usize::from(frame[3]));
    if (3..=5).contains(&frame[0]) {
        bail!(Unsupported, "Blosc 2 is not read; {REWRITE}");
    } else if frame[0] > 5 || size > limit || block_size == 0 || type_size == 0 {
        bail!(Damaged, "a Blosc chunk states {size} bytes in blocks of {block_size}");
    } else if flags & COPIED != 0 {
        return Ok(frame.get(HEADER..HEADER + size).ok_or_else(short)?.to_vec());
    }
    let mut all = Vec::new();
    for index in 0..size.div_ceil(block_size) {
        let length = block_size.min(size - all.len());
        // A whole block of small elements is compressed as one stream for each of their bytes.
        let is_split = flags & UNSPLIT == 0
            && length == block_size
            && type_size <= 16
            && length / type_size >= 128;
        let streams = if is_split { type_size } else { 1 };
        let mut at = word(HEADER + 4 * index)?;
        let mut block = Vec::new();
        for _ in 0..streams {
            let packed_length = word(at)?;
            let packed = frame[at + 4..].get(..packed_length).ok_or_else(short)?;
            block.extend(stream(flags >> 5, packed, length / streams)?);
            at += 4 + packed_length;
        }
        if block.len() != length {
            bail!(Damaged, "a Blosc block has {} bytes, not {length}", block.len());
        }
        all.extend(match flags {
            _ if flags & BYTE_SHUFFLE != 0 => unshuffle(&block, type_size),
            _ if flags & BIT_SHUFFLE != 0 => unshuffle_bits(block, type_size),
            _ => block,
        });
    }
    Ok(all)
}

fn stream(compressor: u8, packed: &[u8], size: usize) -> Result<Vec<u8>> {
    match compressor {
        _ if packed.len() == size => Ok(packed.to_vec()),
        0 => blosclz(packed, size)
            .ok_or_else(|| fault!(Damaged, "a BloscLZ block cannot be unpacked")),
        1 => codec::lz4(packed, size),
        2 => bail!(Unsupported, "Blosc's compressor snappy is not read; {REWRITE}"),
        3 => codec::zlib(packed, size),
        4 => codec::zstd(packed, size),
        _ => bail!(Damaged, "a Blosc chunk names compressor {compressor}"),
    }
}

/// The inverse of storing the first bytes of all elements, then the second, and so on.
pub(super) fn unshuffle(shuffled: &[u8], type_size: usize) -> Vec<u8> {
    let mut bytes = shuffled.to_vec();
    let count = shuffled.len() / type_size.max(1);
    for (position, plane) in
        shuffled.chunks_exact(count.max(1)).take(type_size).enumerate().filter(|_| count > 0)
    {
        bytes[position..]
            .iter_mut()
            .step_by(type_size)
            .zip(plane)
            .for_each(|(byte, &value)| *byte = value);
    }
    bytes
}

/// The same for bits. Blosc leaves a block as it is unless its elements are a multiple of eight.
fn unshuffle_bits(shuffled: Vec<u8>, type_size: usize) -> Vec<u8> {
    let count = shuffled.len() / type_size;
    if count == 0 || !count.is_multiple_of(8) {
        return shuffled;
    }
    let mut bytes = shuffled.clone();
    for (position, planes) in shuffled.chunks_exact(count).take(type_size).enumerate() {
        for group in 0..count / 8 {
            let rows = std::array::from_fn(|bit| planes[bit * (count / 8) + group]);
            for (element, byte) in
                transposed(u64::from_le_bytes(rows)).to_le_bytes().into_iter().enumerate()
            {
                bytes[(8 * group + element) * type_size + position] = byte;
            }
        }
    }
    bytes
}

/// Transposes 8 × 8 bits by swapping ever larger blocks across the diagonal.
fn transposed(bits: u64) -> u64 {
    let swaps =
        [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0x0000_0000_f0f0_f0f0)];
    swaps.into_iter().fold(bits, |bits, (shift, mask)| {
        let difference = (bits ^ (bits >> shift)) & mask;
        bits ^ difference ^ (difference << shift)
    })
}

/// Blosc's own variant of FastLZ: runs of literal bytes, and copies of what came before.
fn blosclz(packed: &[u8], size: usize) -> Option<Vec<u8>> {
    const NEAR: usize = 8191;
    let mut input = packed.iter().map(|&byte| usize::from(byte));
    let mut out = Vec::new();
    let mut next = input.next().map(|first| first & 31);
    while let Some(control) = next {
        if control < 32 {
            for _ in 0..=control {
                out.push(input.next()? as u8);
            }
        } else {
            let mut length = (control >> 5) + 2;
            let mut more = if control >> 5 == 7 { 255 } else { 0 };
            while more == 255 {
                more = input.next()?;
                length += more;
            }
            let mut distance = (control & 31) << 8 | input.next()?;
            if distance == NEAR {
                distance += input.next()? << 8 | input.next()?;
            }
            let start =
                out.len().checked_sub(distance + 1).filter(|_| out.len() + length <= size)?;
            (start..start + length).for_each(|index| out.push(out[index]));
        }
        next = input.next();
    }
    Some(out)
}

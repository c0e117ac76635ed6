use crate::error::{Result, bail};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// The text of a file in UTF-8, UTF-16 or a Windows code page, with `\n` ending each line.
///
/// Digits and separators are the same in every code page, so one stands for them all.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let head = &bytes[..bytes.len().min(400)];
    let is_wide = |odd: usize| {
        3 * head.iter().skip(odd).step_by(2).filter(|&&byte| byte == 0).count() > head.len()
    };
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, len)) => encoding.decode_without_bom_handling(&bytes[len..]).0,
        None if is_wide(1) => UTF_16LE.decode_without_bom_handling(bytes).0,
        None if is_wide(0) => UTF_16BE.decode_without_bom_handling(bytes).0,
        None => str::from_utf8(bytes)
            .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed),
    };
    if text.chars().take(2000).any(|c| c < '\u{8}') {
        bail!(
            Unsupported,
            "this is not a format that is read: NetCDF, HDF5, GRIB, Zarr, GeoTIFF, MATLAB, NumPy, VTK, FITS, NIfTI, .flo, a workbook or a text table"
        );
    }
    let has_lone_return =
        text.match_indices('\r').any(|(at, _)| text.as_bytes().get(at + 1) != Some(&b'\n'));
    Ok(if has_lone_return { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text })
}

/// The text with each quoted cell on one line.
///
/// The line breaks move to the end of their row, so that later lines keep their numbers.
pub(super) fn unbroken(text: &str) -> Cow<'_, str> {
    let mut mended = String::new();
    let mut done = 0;
    let mut breaks = 0;
    let mut row_end = 0;
    let mut at = 0;
    while let Some(open) = text[at..].find('"').map(|offset| at + offset) {
        at = open + 1;
        let starts_cell = text[..open].trim_end_matches(' ').bytes().last().is_none_or(is_boundary);
        if !starts_cell {
            continue;
        }
        let Some(cell) = quoted(&text[at..]) else { break };
        let close = at + cell.len();
        let ends_cell =
            text[close + 1..].trim_start_matches(' ').bytes().next().is_none_or(is_boundary);
        // A lone quote, such as a ditto mark, must not swallow the rows up to the next one.
        if cell.contains('\n') && (!ends_cell || cell.lines().skip(1).any(is_like_a_row)) {
            continue;
        }
        if cell.contains('\n') {
            if open > row_end {
                mended.push_str(&text[done..row_end]);
                mended.push_str(&"\n".repeat(std::mem::take(&mut breaks)));
                done = row_end;
            }
            mended.push_str(&text[done..at]);
            mended.push_str(&cell.replace(['\r', '\n'], " "));
            breaks += cell.matches('\n').count();
            done = close;
            row_end = text[close..].find('\n').map_or(text.len(), |offset| close + offset);
        }
        at = close + 1;
    }
    if done == 0 {
        return text.into();
    }
    [&mended, &text[done..row_end], &"\n".repeat(breaks), &text[row_end..]].concat().into()
}

fn is_boundary(byte: u8) -> bool {
    b"\r\n\t,;|".contains(&byte)
}

/// The text up to the quote that closes it. Two quotes stand for one.
fn quoted(text: &str) -> Option<&str> {
    let mut at = 0;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(&text[..at]);
        }
        at += 2;
    }
}

fn is_like_a_row(line: &str) -> bool {
    let cells = line.split(['\t', ',', ';', '|']);
    cells.filter(|cell| cell.trim().parse::<f64>().is_ok()).count() >= 3
}

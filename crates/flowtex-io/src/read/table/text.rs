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
            "this is not a format that is read: NetCDF, HDF5, NumPy, VTK, FITS, NIfTI, .flo or a text table"
        );
    }
    let has_lone_return =
        text.match_indices('\r').any(|(at, _)| text.as_bytes().get(at + 1) != Some(&b'\n'));
    Ok(if has_lone_return { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text })
}

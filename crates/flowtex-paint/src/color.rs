use crate::Error;
use std::str::FromStr;

/// Red, green, blue and opacity in sRGB, 8 bits each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Color(pub [u8; 4]);

impl Color {
    /// No colour at all.
    pub const TRANSPARENT: Self = Self([0; 4]);
    /// Opaque black.
    pub const BLACK: Self = Self([0, 0, 0, 255]);
    /// Opaque white.
    pub const WHITE: Self = Self([255; 4]);

    /// The four channels from 0 to 1.
    pub fn to_floats(self) -> [f32; 4] {
        self.0.map(|channel| f32::from(channel) / 255.0)
    }
}

/// Reads `#rgb`, `#rrggbb` or `#rrggbbaa`, with or without the `#`, or one of a few names.
impl FromStr for Color {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let word = text.trim().trim_start_matches('#').to_ascii_lowercase();
        let digits: Option<Vec<u8>> = word.chars().map(|c| Some(c.to_digit(16)? as u8)).collect();
        match (word.as_str(), digits.as_deref()) {
            ("black", _) => Ok(Self::BLACK),
            ("white", _) => Ok(Self::WHITE),
            ("grey" | "gray", _) => Ok(Self([128, 128, 128, 255])),
            ("transparent" | "none", _) => Ok(Self::TRANSPARENT),
            (_, Some(&[r, g, b])) => Ok(Self([17 * r, 17 * g, 17 * b, 255])),
            (_, Some(digits)) if matches!(digits.len(), 6 | 8) => {
                Ok(Self(std::array::from_fn(|i| {
                    digits.get(2 * i..2 * i + 2).map_or(255, |pair| 16 * pair[0] + pair[1])
                })))
            }
            _ => Err(Error::ColorSyntax { text: text.to_owned() }),
        }
    }
}

use crate::{Color, Error};

/// The bits in each channel of a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// One byte.
    #[default]
    Eight,
    /// Two bytes, the high one first.
    Sixteen,
}

flowtex_field::named!(Depth, "bit depth", { Eight => "8", Sixteen => "16" });

impl Depth {
    /// The bytes in a pixel's four channels.
    pub fn pixel_bytes(self) -> usize {
        if self == Self::Eight { 4 } else { 8 }
    }
}

/// Finished pixels: red, green, blue and alpha in sRGB, not premultiplied, with the top row first.
///
/// `flowtex_io::Save` writes one as a PNG. With the `image` feature, `TryFrom` converts one to an
/// `RgbaImage` or a `DynamicImage`.
///
/// ```
/// use flowtex_paint::{Color, Depth, Picture};
///
/// let mut picture = Picture::filled(2, 1, Depth::Eight, Color::WHITE);
/// picture.cover(1, 0, [0.0, 0.0, 0.0, 0.5]);
/// assert_eq!(picture.bytes(), [255, 255, 255, 255, 128, 128, 128, 255]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    width: usize,
    height: usize,
    depth: Depth,
    bytes: Vec<u8>,
}

impl Picture {
    /// A picture of one colour.
    pub fn filled(width: usize, height: usize, depth: Depth, color: Color) -> Self {
        let bytes = match depth {
            _ if color == Color::TRANSPARENT => vec![0; width * height * depth.pixel_bytes()],
            Depth::Eight => color.0.repeat(width * height),
            Depth::Sixteen => {
                color.0.map(|channel| [channel; 2]).as_flattened().repeat(width * height)
            }
        };
        Self { width, height, depth, bytes }
    }

    /// A picture of one colour, with the size of `view`.
    ///
    /// # Errors
    ///
    /// [`Error::Raster`] if it would have more than
    /// [`Image::MAX_VALUES`](flowtex_raster::Image::MAX_VALUES) pixels.
    pub fn blank(view: &flowtex_raster::View, depth: Depth, color: Color) -> Result<Self, Error> {
        let [width, height] = view.area().size();
        if width.saturating_mul(height) > flowtex_raster::Image::MAX_VALUES {
            return Err(flowtex_raster::Error::TooLarge { width, height, channels: 1 }.into());
        }
        Ok(Self::filled(width, height, depth, color))
    }

    /// Wraps pixels that are laid out as [`bytes`](Self::bytes) returns them.
    ///
    /// # Errors
    ///
    /// [`Error::PictureSize`] if the number of bytes does not match the size and the depth.
    pub fn from_bytes(
        width: usize,
        height: usize,
        depth: Depth,
        bytes: Vec<u8>,
    ) -> Result<Self, Error> {
        if width.saturating_mul(height).saturating_mul(depth.pixel_bytes()) != bytes.len() {
            return Err(Error::PictureSize { len: bytes.len(), width, height });
        }
        Ok(Self { width, height, depth, bytes })
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The bits in each channel.
    pub fn depth(&self) -> Depth {
        self.depth
    }

    /// The four channels of every pixel, row by row from the top.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Returns the [`bytes`](Self::bytes) without a copy.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// The part with these rows and columns.
    pub(crate) fn cropped(self, [rows, columns]: [std::ops::Range<usize>; 2]) -> Self {
        if [columns.len(), rows.len()] == [self.width, self.height] {
            return self;
        }
        let (size, mut bytes) = (self.depth.pixel_bytes(), Vec::new());
        for row in rows.clone() {
            bytes.extend(
                &self.bytes[row * self.stride()..][columns.start * size..columns.end * size],
            );
        }
        Self { width: columns.len(), height: rows.len(), bytes, ..self }
    }

    pub(crate) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    /// The bytes in a row.
    pub fn stride(&self) -> usize {
        self.width * self.depth.pixel_bytes()
    }

    /// Whether every pixel is fully opaque.
    pub fn is_opaque(&self) -> bool {
        let opaque = |bytes: &[u8]| match self.depth {
            Depth::Eight => {
                bytes.as_chunks().0.iter().fold(!0, |all, &p| all & u32::from_le_bytes(p)) >> 24
                    == 0xff
            }
            Depth::Sixteen => bytes.as_chunks::<8>().0.iter().all(|pixel| pixel[6..] == [255; 2]),
        };
        self.bytes.chunks(1 << 16).all(opaque)
    }

    /// The four channels of a pixel, from 0 to 1; `None` outside the picture.
    pub fn get(&self, column: usize, row: usize) -> Option<[f32; 4]> {
        let bytes = &self.bytes[self.place(column, row)?];
        Some(std::array::from_fn(|i| match self.depth {
            Depth::Eight => f32::from(bytes[i]) / 255.0,
            Depth::Sixteen => {
                f32::from(u16::from_be_bytes([bytes[2 * i], bytes[2 * i + 1]])) / 65_535.0
            }
        }))
    }

    /// Composites a colour, with channels from 0 to 1, over a pixel. A pixel outside the picture is
    /// ignored.
    pub fn cover(&mut self, column: usize, row: usize, color: [f32; 4]) {
        let Some(under) = self.get(column, row).filter(|_| color[3] > 0.0) else { return };
        let through = under[3] * (1.0 - color[3]);
        let opacity = color[3] + through;
        let [r, g, b] = [0, 1, 2].map(|i| (color[i] * color[3] + under[i] * through) / opacity);
        self.set(column, row, [r, g, b, opacity]);
    }

    /// Replaces a pixel, unless it is outside the picture.
    pub(crate) fn set(&mut self, column: usize, row: usize, color: [f32; 4]) {
        let Some(place) = self.place(column, row) else { return };
        let bytes = &mut self.bytes[place];
        match self.depth {
            Depth::Eight => bytes.copy_from_slice(&color.map(|c| (c * 255.0 + 0.5) as u8)),
            Depth::Sixteen => {
                let words = color.map(|c| ((c * 65_535.0 + 0.5) as u16).to_be_bytes());
                bytes.copy_from_slice(words.as_flattened());
            }
        }
    }

    /// Composites another picture over this one, with its top left corner at `[column, row]`.
    pub fn overlay(&mut self, other: &Self, [left, top]: [usize; 2]) {
        for (row, column) in ndarray::indices((other.height, other.width)) {
            if let Some(color) = other.get(column, row) {
                self.cover(left + column, top + row, color);
            }
        }
    }

    fn place(&self, column: usize, row: usize) -> Option<std::ops::Range<usize>> {
        let size = self.depth.pixel_bytes();
        (column < self.width && row < self.height).then(|| {
            let start = (row * self.width + column) * size;
            start..start + size
        })
    }
}

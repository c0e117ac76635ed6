use crate::{Error, View};
use flowtex_field::{Domain, Window};
use std::{fmt, str::FromStr};

/// How many pixels to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Size {
    /// This wide, and as high as equal scales make it.
    Width(usize),
    /// This wide and this high.
    Exact(usize, usize),
}

impl Size {
    /// The width.
    pub fn width(self) -> usize {
        let (Self::Width(width) | Self::Exact(width, _)) = self;
        width
    }
}

/// Reads `W` or `WxH`.
impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let sides: Result<Vec<usize>, _> =
            text.split(['x', 'X', '×']).map(|s| s.trim().parse()).collect();
        match sides.as_deref() {
            Ok(&[width]) if width > 0 => Ok(Self::Width(width)),
            Ok(&[width, height]) if width > 0 && height > 0 => Ok(Self::Exact(width, height)),
            _ => Err(Error::SizeSyntax { text: text.to_owned() }),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Width(width) => write!(f, "{width}"),
            Self::Exact(width, height) => write!(f, "{width}x{height}"),
        }
    }
}

/// Chooses a [`View`] of a field from an optional window and an optional size.
///
/// By default it shows the whole field, about 1600 pixels on its longer side. Both axes have the
/// same scale unless a window and an exact size are both given.
///
/// ```
/// use flowtex_field::{Domain, Window};
/// use flowtex_raster::{Framing, Size};
///
/// let domain = Domain::new(Window::new(0.0, 4.0, 0.0, 2.0)?);
/// let view = Framing::new().size(Size::Width(800)).view(&domain)?;
/// assert_eq!(view.height(), 400);
/// # Ok::<(), flowtex_raster::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Framing {
    size: Option<Size>,
    window: Option<Window>,
    fallback: Option<Window>,
}

/// The longer side of a picture whose size is not given.
const DEFAULT_SIDE: f64 = 1600.0;
/// Finer grids than this are not drawn in full unless that is asked for.
const LARGEST_DEFAULT_SIDE: f64 = 4096.0;

impl Framing {
    /// The whole field, at a size that suits it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the size in pixels.
    #[must_use]
    pub fn size(self, size: impl Into<Option<Size>>) -> Self {
        Self { size: size.into(), ..self }
    }

    /// Sets the part of the data to show.
    #[must_use]
    pub fn window(self, window: impl Into<Option<Window>>) -> Self {
        Self { window: window.into(), ..self }
    }

    /// Sets what counts as the whole of a field that fills the plane.
    #[must_use]
    pub fn fallback(self, window: impl Into<Option<Window>>) -> Self {
        Self { fallback: window.into(), ..self }
    }

    /// The view of a field on `domain`.
    ///
    /// # Errors
    ///
    /// [`Error::Unbounded`] if there is neither a window nor bounds, [`Error::Outside`] if the
    /// window misses the data, [`Error::Extent`] if the bounds are too thin to draw, and those of
    /// [`View::new`].
    pub fn view(&self, domain: &Domain) -> Result<View, Error> {
        let window = self.window.or(domain.bounds()).or(self.fallback).ok_or(Error::Unbounded)?;
        if let Some(bounds) = domain.bounds().filter(|_| !domain.meets(window)) {
            return Err(Error::Outside { window, bounds });
        }
        let [across, up] = window.size();
        if self.window.is_none() && (across / up).max(up / across) > View::MAX_SIDE as f64 {
            return Err(Error::Extent { bounds: window });
        }
        let view = match self.size {
            Some(Size::Width(width)) => View::fit(window, width),
            Some(Size::Exact(width, height)) if self.window.is_some() => {
                View::new(window, width, height)
            }
            Some(Size::Exact(width, height)) => {
                View::new(padded(window, width, height)?, width, height)
            }
            None => View::fit(window, default_width(window, domain)),
        };
        Ok(view?.oriented(domain))
    }
}

/// Widens one side of the window until it has the shape of the picture.
fn padded(window: Window, width: usize, height: usize) -> Result<Window, Error> {
    let ([across, up], [x, y]) = (window.size(), window.center());
    let [width, height] = [width, height].map(|side| side.max(1) as f64);
    // A mismatch of under a pixel is rounding, and is not worth an empty rim.
    if (across / up * height - width).abs() < 1.0 || (up / across * width - height).abs() < 1.0 {
        return Ok(window);
    }
    let half = (across / width).max(up / height) / 2.0;
    Ok(Window::new(x - half * width, x + half * width, y - half * height, y + half * height)?)
}

/// About `DEFAULT_SIDE` on the longer side, and a whole number of pixels to each sample of a bare
/// array.
fn default_width(window: Window, domain: &Domain) -> usize {
    let [across, up] = window.size();
    let longer = across.max(up);
    let side = if domain.finest() == Some([1.0; 2]) && longer.fract() == 0.0 {
        (longer * (DEFAULT_SIDE / longer).floor().max(1.0)).min(LARGEST_DEFAULT_SIDE)
    } else {
        DEFAULT_SIDE
    };
    (side * (across / longer)).round().max(1.0) as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use flowtex_field::Grid;

    #[test]
    fn scales_are_equal_unless_both_size_and_window_are_given() {
        let window = Window::new(0.0, 2.0, 0.0, 1.0).unwrap();
        let step = |framing: Framing| framing.view(&Domain::new(window)).unwrap().step();
        assert_eq!(step(Framing::new().size(Size::Width(100))), [0.02; 2]);
        assert_eq!(step(Framing::new().size(Size::Exact(100, 100))), [0.02; 2]);
        assert_eq!(step(Framing::new().size(Size::Exact(100, 100)).window(window)), [0.02, 0.01]);
    }

    #[test]
    fn data_that_a_wild_point_has_stretched_is_refused_unless_a_window_is_given() {
        let bounds = Window::new(0.0, 2.0, 0.0, 1e30).unwrap();
        let framing = Framing::new().size(Size::Width(64));
        assert_eq!(framing.view(&Domain::new(bounds)), Err(Error::Extent { bounds }));
        let part = Window::new(0.0, 2.0, 0.0, 1.0).unwrap();
        assert_eq!(framing.window(part).view(&Domain::new(bounds)).unwrap().height(), 32);
    }

    #[test]
    fn a_bare_array_is_enlarged_by_a_whole_factor() {
        for (shape, width) in [([256, 256], 1536), ([1000, 1024], 1024), ([500, 100], 300)] {
            let view = Framing::new().view(&Grid::pixels(shape).unwrap().domain()).unwrap();
            assert_eq!(view.width(), width);
        }
    }

    #[test]
    fn a_window_beside_the_data_is_an_error_but_the_other_longitudes_are_not() {
        let map = Grid::geographic(&[230.0, 240.0], &[0.0, 10.0]).unwrap().domain();
        let view = |text: &str| Framing::new().window(text.parse::<Window>().unwrap()).view(&map);
        assert!(view("-128,-122,2,8").is_ok() && view("-180,180,-90,90").is_ok());
        assert!(view("0,20,2,8").is_err() && view("230,240,20,30").is_err());
    }
}

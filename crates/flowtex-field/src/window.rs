use crate::Error;
use std::{fmt, str::FromStr};

/// A rectangle in data coordinates. Its width and height are always finite and positive.
///
/// ```
/// use flowtex_field::Window;
///
/// let window = Window::new(-2.0, 2.0, 0.0, 1.0)?;
/// assert_eq!(window.size(), [4.0, 1.0]);
/// assert_eq!(window, "-2,2,0,1".parse()?);
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    min: [f64; 2],
    max: [f64; 2],
}

impl Window {
    /// The rectangle from `x0` to `x1` and from `y0` to `y1`.
    ///
    /// # Errors
    ///
    /// [`Error::Window`] unless all four are finite, `x0 < x1` and `y0 < y1`.
    pub fn new(x0: f64, x1: f64, y0: f64, y1: f64) -> Result<Self, Error> {
        let usable = |span: f64| span.is_normal() && span > 0.0;
        if usable(x1 - x0) && usable(y1 - y0) {
            Ok(Self { min: [x0, y0], max: [x1, y1] })
        } else {
            Err(Error::Window { x0, x1, y0, y1 })
        }
    }

    /// For corners that are already known to be in order.
    pub(crate) const fn from_corners(min: [f64; 2], max: [f64; 2]) -> Self {
        Self { min, max }
    }

    /// The corner with the smallest x and y.
    pub fn min(&self) -> [f64; 2] {
        self.min
    }

    /// The corner with the largest x and y.
    pub fn max(&self) -> [f64; 2] {
        self.max
    }

    /// The width and the height.
    pub fn size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.max[axis] - self.min[axis])
    }

    /// The centre.
    pub fn center(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.min[axis].midpoint(self.max[axis]))
    }

    /// Whether the point lies inside or on the border.
    pub fn contains(&self, point: [f64; 2]) -> bool {
        (0..2).all(|axis| (self.min[axis]..=self.max[axis]).contains(&point[axis]))
    }
}

/// Reads `x0,x1,y0,y1`.
impl FromStr for Window {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers: Result<Vec<f64>, _> = text.split(',').map(|n| n.trim().parse()).collect();
        match numbers.as_deref() {
            Ok(&[x0, x1, y0, y1]) => Self::new(x0, x1, y0, y1),
            _ => Err(Error::WindowSyntax { text: text.to_owned() }),
        }
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{},{},{}", self.min[0], self.max[0], self.min[1], self.max[1])
    }
}

use crate::Window;

/// The bounds and the coordinate system of a field. The default is the whole plane, with y up.
///
/// ```
/// use flowtex_field::{Domain, Window};
///
/// let channel = Domain::new(Window::new(0.0, 6.0, -1.0, 1.0)?).periodic([true, false]);
/// assert!(channel.contains([20.0, 0.5]) && !channel.contains([3.0, 2.0]));
/// # Ok::<(), flowtex_field::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Domain {
    bounds: Option<Window>,
    periodic: [bool; 2],
    geographic: bool,
    y_down: bool,
    resolution: Option<[f64; 2]>,
}

impl Domain {
    /// The part of the plane inside `bounds`.
    pub fn new(bounds: Window) -> Self {
        Self { bounds: Some(bounds), ..Self::default() }
    }

    /// Says along which of x and y the field repeats, with the bounds as one period.
    #[must_use]
    pub fn periodic(self, periodic: [bool; 2]) -> Self {
        Self { periodic, ..self }
    }

    /// Says that x and y are longitude and latitude in degrees, and vectors are east and north.
    #[must_use]
    pub fn geographic(self, geographic: bool) -> Self {
        Self { geographic, ..self }
    }

    /// Says that y grows down the picture, as in an image.
    #[must_use]
    pub fn y_down(self, y_down: bool) -> Self {
        Self { y_down, ..self }
    }

    /// Gives the width and height of the smallest feature, such as a grid's finest cell.
    #[must_use]
    pub fn resolution(self, resolution: [f64; 2]) -> Self {
        Self { resolution: Some(resolution), ..self }
    }

    /// The rectangle that holds the data, unless the field fills the plane.
    pub fn bounds(&self) -> Option<Window> {
        self.bounds
    }

    /// The period along x and y, where the field repeats.
    pub fn periods(&self) -> [Option<f64>; 2] {
        [0, 1].map(|axis| self.bounds.filter(|_| self.periodic[axis]).map(|b| b.size()[axis]))
    }

    /// Whether x and y are longitude and latitude.
    pub fn is_geographic(&self) -> bool {
        self.geographic
    }

    /// Whether y grows down the picture.
    pub fn is_y_down(&self) -> bool {
        self.y_down
    }

    /// The width and height of the smallest feature, where it is known.
    pub fn finest(&self) -> Option<[f64; 2]> {
        self.resolution
    }

    /// Whether the point is within the border. It may still lie in a gap.
    pub fn contains(&self, [x, y]: [f64; 2]) -> bool {
        self.spans(0, x) && self.spans(1, y)
    }

    /// Whether a coordinate on the x axis (0) or the y axis (1) is within the border.
    #[inline]
    pub fn spans(&self, axis: usize, position: f64) -> bool {
        self.overlaps(axis, position, position)
    }

    /// Whether any of the window is within the border.
    pub fn meets(&self, window: Window) -> bool {
        (0..2).all(|axis| self.overlaps(axis, window.min()[axis], window.max()[axis]))
    }

    #[inline]
    fn overlaps(&self, axis: usize, from: f64, to: f64) -> bool {
        let Some(bounds) = self.bounds.filter(|_| !self.periodic[axis]) else { return true };
        let (min, max) = (bounds.min()[axis], bounds.max()[axis]);
        let turns =
            if self.geographic && axis == 0 { 360.0 * ((to - min) / 360.0).floor() } else { 0.0 };
        from - turns <= max && to - turns >= min
    }

    /// What to multiply a vector's v by, at this y, to get its direction in data coordinates.
    ///
    /// On a map a degree of longitude shrinks with cos(latitude). Scaling v by that, rather than
    /// u by its inverse, stays finite at the poles.
    pub fn v_scale(&self, y: f64) -> f64 {
        if self.geographic { y.to_radians().cos().max(1e-9) } else { 1.0 }
    }
}

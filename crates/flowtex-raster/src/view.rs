use crate::Framing;
use crate::{Area, Error};
use flowtex_field::{Domain, Lattice, VectorField, Window};

/// A grid of pixels over a window of the data. Row 0 is at the smallest y.
///
/// ```
/// use flowtex_field::Window;
/// use flowtex_raster::{Pixel, View};
///
/// let view = View::fit(Window::new(0.0, 4.0, 0.0, 2.0)?, 400)?;
/// assert_eq!((view.width(), view.height()), (400, 200));
/// assert_eq!(view.to_data(Pixel([100.0, 50.0])), [1.0, 0.5]);
/// # Ok::<(), flowtex_raster::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    window: Window,
    size: [usize; 2],
    y_down: bool,
}

/// A position in a view. The first pixel spans 0 to 1 on both axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pixel(pub [f64; 2]);

impl View {
    /// The most pixels along a side. Views this large are drawn a part at a time.
    pub const MAX_SIDE: usize = 1 << 31;

    /// Stretches `window` over `width` × `height` pixels.
    ///
    /// # Errors
    ///
    /// [`Error::Size`] unless each side is from 1 to [`MAX_SIDE`](Self::MAX_SIDE), and
    /// [`Error::Precision`] if the pixels are too small for `f64` to tell apart.
    pub fn new(window: Window, width: usize, height: usize) -> Result<Self, Error> {
        if ![width, height].iter().all(|side| (1..=Self::MAX_SIDE).contains(side)) {
            return Err(Error::Size { width, height });
        }
        let view = Self { window, size: [width, height], y_down: false };
        let resolved = |axis: usize| {
            let furthest = window.min()[axis].abs().max(window.max()[axis].abs());
            view.step()[axis].is_normal() && view.step()[axis] > 8.0 * f64::EPSILON * furthest
        };
        if resolved(0) && resolved(1) { Ok(view) } else { Err(Error::Precision) }
    }

    /// A view of `window` that is `width` pixels wide, with the same scale on both axes.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new).
    pub fn fit(window: Window, width: usize) -> Result<Self, Error> {
        let [across, up] = window.size();
        Self::new(window, width, (width as f64 * (up / across)).round().max(1.0) as usize)
    }

    /// Shows the whole of a field at a size that suits it. [`Framing`] gives more control.
    ///
    /// # Errors
    ///
    /// [`Error::Unbounded`] if the field has no bounds, and the others of [`Framing::view`].
    pub fn of(field: &(impl VectorField + ?Sized)) -> Result<Self, Error> {
        Framing::new().view(&field.domain())
    }

    /// The same view, the right way up for fields on `domain`.
    #[must_use]
    pub fn oriented(self, domain: &Domain) -> Self {
        Self { y_down: domain.is_y_down(), ..self }
    }

    /// The part of the data in view.
    pub fn window(&self) -> Window {
        self.window
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.size[0]
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.size[1]
    }

    /// Whether a picture shows row 0 at the top, rather than at the bottom.
    pub fn is_y_down(&self) -> bool {
        self.y_down
    }

    /// All the pixels.
    pub fn area(&self) -> Area {
        Area::new([0, 0], self.size)
    }

    /// A pixel's width and height in data units.
    pub fn step(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.window.size()[axis] / self.size[axis] as f64)
    }

    /// The data coordinates of a position.
    pub fn to_data(&self, Pixel(pixel): Pixel) -> [f64; 2] {
        [0, 1].map(|axis| self.window.min()[axis] + pixel[axis] * self.step()[axis])
    }

    /// The position of a point of the data.
    pub fn to_pixel(&self, point: [f64; 2]) -> Pixel {
        Pixel([0, 1].map(|axis| (point[axis] - self.window.min()[axis]) / self.step()[axis]))
    }

    /// The centres of an area's pixels, in data coordinates.
    pub fn lattice(&self, area: Area) -> Lattice {
        Lattice::new(self.window.min(), self.step(), area.size()).shifted(area.corner())
    }

    /// The 98th percentile of the speed in the view. It is above zero even in still water, so that
    /// it can divide.
    pub fn top_speed(&self, field: &dyn VectorField) -> f64 {
        let [usual, most] =
            flowtex_field::quantiles(&flowtex_field::Speed::of(field), &self.survey(), [0.98, 1.0])
                .unwrap_or_default();
        if usual > 0.0 { usual } else { most.max(f64::MIN_POSITIVE) }
    }

    /// Whether the view spans exactly one period of fields on `domain`, along x and along y.
    /// Opposite edges of the picture should then join up.
    pub fn wraps(&self, domain: &Domain) -> [bool; 2] {
        [0, 1].map(|axis| {
            let is_side = |period: f64| (period / self.window.size()[axis] - 1.0).abs() < 1e-9;
            domain.periods()[axis].is_some_and(is_side)
        })
    }

    /// Up to 256 × 256 points spread over the view, for estimates that every tile must share.
    pub fn survey(&self) -> Lattice {
        let size = self.size.map(|side| side.min(256));
        let step = [0, 1].map(|axis| self.window.size()[axis] / size[axis] as f64);
        Lattice::new(self.window.min(), step, size)
    }
}

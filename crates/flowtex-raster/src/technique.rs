//! The traits through which any way of drawing a field is used.

use std::sync::Arc;

use flowtex_field::VectorField;

use crate::{Error, Image, Schedule, Texture, TileRenderer, View};

/// A way to draw a vector field as intensities. LIC, RIS and spot noise implement it.
///
/// A technique holds settings only. [`prepare`](Self::prepare) binds them to a field and a view,
/// and returns the [`TileRenderer`] that does the work.
///
/// ```
/// use std::sync::Arc;
///
/// use flowtex_field::{VectorField, Window, from_fn};
/// use flowtex_raster::{Area, Counts, Error, Levels, Technique, TileRenderer, View};
/// use ndarray::ArrayViewMut3;
///
/// /// Draws white where the flow goes to the right, and black where it goes to the left.
/// struct Rightward;
///
/// struct Renderer<'a> {
///     field: Arc<dyn VectorField + 'a>,
///     view: View,
/// }
///
/// impl Technique for Rightward {
///     fn prepare<'a>(
///         &self,
///         field: Arc<dyn VectorField + 'a>,
///         view: &View,
///     ) -> Result<Box<dyn TileRenderer + 'a>, Error>
///     where
///         Self: 'a,
///     {
///         Ok(Box::new(Renderer { view: view.oriented(&field.domain()), field }))
///     }
/// }
///
/// impl TileRenderer for Renderer<'_> {
///     fn view(&self) -> &View {
///         &self.view
///     }
///
///     fn levels(&self) -> Levels {
///         Levels::new(0.5, 0.5).bounded(0.0, 1.0)
///     }
///
///     fn render_tile(&self, tile: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
///         self.field.sample(&self.view.lattice(tile), &mut |row, u, _v| {
///             for (column, u) in u.iter().enumerate() {
///                 // The sign of NaN is NaN, so gaps stay gaps.
///                 out[[0, row, column]] = 0.5 + 0.5 * u.signum() as f32;
///             }
///         });
///         Counts::default()
///     }
/// }
///
/// let view = View::fit(Window::new(-1.0, 1.0, -1.0, 1.0)?, 2)?;
/// let image = Rightward.render(&from_fn(|x, y| [x, y]), &view)?;
/// assert_eq!(image.values(), ndarray::array![[0.0, 1.0], [0.0, 1.0]]);
/// # Ok::<(), Error>(())
/// ```
pub trait Technique: Send + Sync {
    /// Checks the settings, and sets up the drawing of `field` for a [`Schedule`] to run.
    ///
    /// The renderer's view should be `view.oriented(&field.domain())`, so that a field whose y
    /// increases downwards is painted the right way up. Every implementation must repeat the
    /// bound `where Self: 'a`, which lets a renderer keep data that the technique has borrowed.
    ///
    /// # Errors
    ///
    /// Whatever makes the settings unfit for this field and view. Wrap an error type of your own
    /// with [`Error::technique`].
    fn prepare<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error>
    where
        Self: 'a;

    /// Draws `field` on all cores. [`Schedule::draw`] gives control of the threads.
    ///
    /// # Errors
    ///
    /// Those of [`prepare`](Self::prepare) and of [`Schedule::render`].
    fn render(&self, field: &dyn VectorField, view: &View) -> Result<Image, Error> {
        Schedule::new().draw(self, field, view)
    }
}

/// A technique that filters an input texture, and can be given another.
///
/// Zooms and films of unsteady flow need this: they keep their frames coherent by supplying a
/// texture that moves with the view or with the flow.
pub trait Textured: Technique {
    /// Like [`prepare`](Technique::prepare), with `texture` in place of the technique's own.
    ///
    /// # Errors
    ///
    /// The same as for [`prepare`](Technique::prepare).
    fn prepare_with<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        texture: Arc<dyn Texture + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error>
    where
        Self: 'a;
}

impl<T: Technique + ?Sized> Technique for Box<T> {
    fn prepare<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error>
    where
        Self: 'a,
    {
        (**self).prepare(field, view)
    }
}

impl<T: Textured + ?Sized> Textured for Box<T> {
    fn prepare_with<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        texture: Arc<dyn Texture + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error>
    where
        Self: 'a,
    {
        (**self).prepare_with(field, texture, view)
    }
}

impl Schedule<'_> {
    /// Draws `field` by `technique`, on this schedule's threads.
    ///
    /// # Errors
    ///
    /// Those of [`Technique::prepare`] and of [`render`](Self::render).
    pub fn draw(
        &self,
        technique: &(impl Technique + ?Sized),
        field: impl VectorField,
        view: &View,
    ) -> Result<Image, Error> {
        self.render(&*technique.prepare(Arc::new(field), view)?)
    }
}

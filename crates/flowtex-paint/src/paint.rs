use std::sync::Arc;

use crate::retouch::Outline;
use crate::{
    Basemap, Blend, Color, Coloring, Depth, DirectionColors, Equalize, Error, Painter, Picture,
};
use flowtex_field::{ScalarField, VectorField};
use flowtex_raster::{Image, View};

/// Settings for turning an [`Image`] into a [`Picture`]. They are checked when they are used.
///
/// An image comes from a technique, or from an array of your own:
///
/// ```
/// use flowtex_field::Window;
/// use flowtex_paint::Paint;
/// use flowtex_raster::{Image, View};
///
/// let view = View::new(Window::new(0.0, 3.0, 0.0, 1.0)?, 3, 1)?;
/// let image = Image::from_array(ndarray::array![[10.0, f32::NAN, 20.0]], &view)?;
/// let picture = Paint::new().apply(&image)?;
/// assert_eq!(picture.get(0, 0), Some([0.0, 0.0, 0.0, 1.0]));
/// assert_eq!(picture.get(1, 0), Some([0.0; 4]));
/// assert_eq!(picture.get(2, 0), Some([1.0; 4]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Paint<'a> {
    pub(crate) coloring: Option<Coloring<'a>>,
    pub(crate) direction_colors: Option<DirectionColors<'a>>,
    pub(crate) outline: Option<Outline<'a>>,
    pub(crate) blend: Blend,
    pub(crate) strength: Option<f64>,
    pub(crate) contrast: f64,
    pub(crate) stretch: bool,
    pub(crate) equalize: Equalize,
    pub(crate) relief: f64,
    pub(crate) background: Color,
    pub(crate) depth: Depth,
    pub(crate) basemap: Option<Basemap>,
}

impl Default for Paint<'_> {
    fn default() -> Self {
        Self {
            coloring: None,
            direction_colors: None,
            outline: None,
            blend: Blend::default(),
            strength: None,
            contrast: 1.0,
            stretch: true,
            equalize: Equalize::None,
            relief: 0.0,
            background: Color::TRANSPARENT,
            depth: Depth::Eight,
            basemap: None,
        }
    }
}

impl<'a> Paint<'a> {
    /// Grey streaks, with transparent gaps.
    pub fn new() -> Self {
        Self::default()
    }

    /// Colours by a scalar, with the defaults of [`Coloring::by`].
    #[must_use]
    pub fn color_by(self, scalar: impl ScalarField + 'a) -> Self {
        self.coloring(Coloring::by(scalar))
    }

    /// Sets the colouring.
    #[must_use]
    pub fn coloring(self, coloring: impl Into<Option<Coloring<'a>>>) -> Self {
        Self { coloring: coloring.into(), direction_colors: None, ..self }
    }

    /// Colours by a direction in space, in place of a scalar.
    #[must_use]
    pub fn direction_colors(self, colors: DirectionColors<'a>) -> Self {
        Self { coloring: None, direction_colors: Some(colors), ..self }
    }

    /// Antialiases the edges of the gaps in `field`, which should be the field that was drawn. A
    /// pixel on a coast is then blended with the background, by the fraction of it that has data.
    ///
    /// The cost is nine look-ups in the field for each pixel beside an edge.
    #[must_use]
    pub fn smooth_edges(self, field: impl VectorField + 'a) -> Self {
        Self { outline: Some(Outline(Arc::new(field))), ..self }
    }

    /// Chooses how the streaks are blended with the colour.
    #[must_use]
    pub fn blend(self, blend: Blend) -> Self {
        Self { blend, ..self }
    }

    /// Sets the weight of the streaks in the blend, from 0 to 1. The default depends on the blend.
    #[must_use]
    pub fn strength(self, strength: impl Into<Option<f64>>) -> Self {
        Self { strength: strength.into(), ..self }
    }

    /// Multiplies the contrast, by a factor from 0.01 to 100. At 1, black and white are 2.5
    /// standard deviations from the mean.
    #[must_use]
    pub fn contrast(self, contrast: f64) -> Self {
        Self { contrast, ..self }
    }

    /// Sets whether the contrast is stretched to the image's levels, which is the default. With
    /// `false`, 0 is black and 1 is white, as suits a photograph.
    #[must_use]
    pub fn stretch(self, stretch: bool) -> Self {
        Self { stretch, ..self }
    }

    /// Equalises the histogram, in place of the predicted contrast. This needs the whole image.
    #[must_use]
    pub fn equalize(self, equalize: Equalize) -> Self {
        Self { equalize, ..self }
    }

    /// Lights the streaks as ridges, from the upper left. A strength of 0 is flat, 1 is bold, and
    /// the limit is 10.
    #[must_use]
    pub fn relief(self, strength: f64) -> Self {
        Self { relief: strength, ..self }
    }

    /// Sets the colour where there is no data.
    #[must_use]
    pub fn background(self, background: Color) -> Self {
        Self { background, ..self }
    }

    /// Sets the bits of each channel.
    #[must_use]
    pub fn depth(self, depth: Depth) -> Self {
        Self { depth, ..self }
    }

    /// Sets what is drawn over a picture of a map.
    #[must_use]
    pub fn basemap(self, basemap: impl Into<Option<Basemap>>) -> Self {
        Self { basemap: basemap.into(), ..self }
    }

    /// Checks the settings and fixes the colour range for `view`. The result paints any number of
    /// images alike.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] if a setting is out of range, and the errors of [`Coloring::key`].
    pub fn painter(&self, view: &View) -> Result<Painter<'a>, Error> {
        Painter::new(self.clone(), view)
    }

    /// Paints one image.
    ///
    /// # Errors
    ///
    /// The same as for [`painter`](Self::painter).
    pub fn apply(&self, image: &Image) -> Result<Picture, Error> {
        Ok(self.painter(image.view())?.apply(image))
    }
}

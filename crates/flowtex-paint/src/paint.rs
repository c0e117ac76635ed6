use crate::{Blend, Color, Coloring, Depth, Equalize, Error, Painter, Picture};
use flowtex_field::ScalarField;
use flowtex_raster::{Image, View};

/// Settings for turning an [`Image`] into a [`Picture`]. They are checked when they are used.
#[derive(Clone)]
pub struct Paint<'a> {
    pub(crate) coloring: Option<Coloring<'a>>,
    pub(crate) blend: Blend,
    pub(crate) strength: Option<f64>,
    pub(crate) contrast: f64,
    pub(crate) stretch: bool,
    pub(crate) equalize: Equalize,
    pub(crate) relief: f64,
    pub(crate) background: Color,
    pub(crate) depth: Depth,
}

impl Default for Paint<'_> {
    fn default() -> Self {
        Self {
            coloring: None,
            blend: Blend::default(),
            strength: None,
            contrast: 1.0,
            stretch: true,
            equalize: Equalize::None,
            relief: 0.0,
            background: Color::TRANSPARENT,
            depth: Depth::Eight,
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
        Self { coloring: coloring.into(), ..self }
    }

    /// Chooses how streaks and colour are put together.
    #[must_use]
    pub fn blend(self, blend: Blend) -> Self {
        Self { blend, ..self }
    }

    /// Sets how much the streaks count in the blend, from 0 to 1.
    #[must_use]
    pub fn strength(self, strength: impl Into<Option<f64>>) -> Self {
        Self { strength: strength.into(), ..self }
    }

    /// Multiplies the contrast. At 1, black and white are 2.5 standard deviations from the mean.
    #[must_use]
    pub fn contrast(self, contrast: f64) -> Self {
        Self { contrast, ..self }
    }

    /// With `false`, 0 is black and 1 is white whatever the image's levels, as suits a photograph.
    #[must_use]
    pub fn stretch(self, stretch: bool) -> Self {
        Self { stretch, ..self }
    }

    /// Equalises the histogram, in place of the predicted contrast. This needs the whole image.
    #[must_use]
    pub fn equalize(self, equalize: Equalize) -> Self {
        Self { equalize, ..self }
    }

    /// Lights the streaks as ridges, from the upper left. 0 is flat and 1 is bold.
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

    /// Checks the settings and settles the colour range, for any number of images.
    pub fn painter(&self, view: &View) -> Result<Painter<'a>, Error> {
        Painter::new(self.clone(), view)
    }

    /// Paints one image.
    pub fn apply(&self, image: &Image) -> Result<Picture, Error> {
        Ok(self.painter(image.view())?.apply(image))
    }
}

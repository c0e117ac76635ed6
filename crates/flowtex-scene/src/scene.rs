use std::sync::Arc;

use flowtex::prelude::*;
use flowtex::raster::{Texture, TileRenderer};

use crate::{Canvas, Input, Look, Result};

/// A field, a view of it, and the way to draw it.
#[derive(Clone)]
pub struct Scene {
    input: Input,
    look: Look,
    view: View,
    texture: Arc<dyn Texture>,
}

impl std::fmt::Debug for Scene {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scene")
            .field("input", &self.input)
            .field("look", &self.look)
            .field("view", &self.view)
            .finish_non_exhaustive()
    }
}

impl Scene {
    /// Checks the options against the field, and reads the texture.
    pub fn new(input: Input, look: Look) -> Result<Self> {
        let scene = Self::of_part(input, look)?;
        scene.check_values()?;
        let Self { input, look, view, .. } = &scene;
        if look.frame.window.is_none() {
            input.note(crate::detail::note(&*input.field(), view.window()).as_slice());
        }
        Ok(scene)
    }

    /// The same for a field of which only a part is at hand, and which may have no values there.
    pub fn of_part(input: Input, look: Look) -> Result<Self> {
        Self::unplaced(look.frame.place(&input)?, look)
    }

    /// Like [`of_part`](Self::of_part), but the input is not put on a map: it keeps its x and y.
    pub fn unplaced(input: Input, look: Look) -> Result<Self> {
        look.streaks.check()?;
        let view = look.frame.view(&input)?;
        let texture = look.streaks.input_texture(&input, &view)?;
        Ok(Self { input, look, view, texture })
    }

    /// Refuses a view of nothing but gaps.
    pub fn check_values(&self) -> Result<()> {
        self.input.check_values(&self.view, "`window`")
    }

    /// The same scene at another time.
    pub(crate) fn with_field(&self, field: Arc<dyn VectorField>) -> Self {
        Self { input: self.input.with_field(field), ..self.clone() }
    }

    /// The same scene through another view.
    pub fn with_view(&self, view: View) -> Self {
        Self { view, ..self.clone() }
    }

    /// The same scene with another texture.
    pub fn with_texture(self, texture: impl Texture + 'static) -> Self {
        Self { texture: Arc::new(texture), ..self }
    }

    /// The same scene with an array as its texture, if the options allow one.
    pub fn with_bitmap(self, bitmap: Bitmap<'static>) -> Result<Self> {
        self.look.streaks.check_texture()?;
        Ok(self.with_texture(bitmap))
    }

    /// The field.
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// The options.
    pub fn look(&self) -> &Look {
        &self.look
    }

    /// The view.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The settings as those of line integral convolution.
    pub fn lic(&self) -> Result<Lic<'static>> {
        self.look.streaks.lic(&self.input, self.texture.clone())
    }

    /// The settings as those of spot noise.
    pub(crate) fn spots(&self) -> SpotNoise<'static> {
        self.look.streaks.spots(self.texture.clone())
    }

    /// The technique, ready for a [`Schedule`].
    pub fn renderer(&self) -> Result<Box<dyn TileRenderer>> {
        self.look.streaks.renderer(&self.input, self.texture.clone(), &self.view)
    }

    /// How many pixels beyond a tile the field is read, if it can be drawn in blocks.
    pub fn margin(&self) -> Result<usize> {
        // Lines of RIS reach a little further than a box does.
        Ok(self.lic()?.margin()? + self.look.streaks.length.unwrap_or(0.0) as usize / 8)
    }

    /// The colouring. A texture in colour has none unless one is asked for.
    pub fn coloring(&self) -> Result<Option<Coloring<'static>>> {
        let usual = if self.texture.channels() == 1 { "speed" } else { "none" };
        self.look.finish.coloring(&self.input, usual)
    }

    /// The paint and the legend.
    pub fn canvas(&self) -> Result<Canvas> {
        self.look.finish.canvas(&self.input, self.coloring()?, &self.view)
    }
}

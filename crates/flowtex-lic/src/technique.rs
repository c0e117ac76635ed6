//! Line integral convolution through the traits that all techniques share.

use std::sync::Arc;

use flowtex_field::VectorField;
use flowtex_raster::{Error, Technique, Texture, Textured, TileRenderer, View};

use crate::Lic;

impl Technique for Lic<'_> {
    fn prepare<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error>
    where
        Self: 'a,
    {
        self.clone().renderer(field, view).map_err(Error::technique)
    }
}

impl Textured for Lic<'_> {
    fn prepare_with<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        texture: Arc<dyn Texture + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error>
    where
        Self: 'a,
    {
        let settings: Lic<'a> = self.clone();
        settings.texture(texture).prepare(field, view)
    }
}

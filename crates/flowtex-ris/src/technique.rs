//! Random increment streamlines through the traits that all techniques share.

use std::sync::Arc;

use flowtex_field::VectorField;
use flowtex_raster::{Error, Technique, TileRenderer, View};

use crate::Ris;

impl Technique for Ris {
    fn prepare<'a>(
        &self,
        field: Arc<dyn VectorField + 'a>,
        view: &View,
    ) -> Result<Box<dyn TileRenderer + 'a>, Error>
    where
        Self: 'a,
    {
        self.renderer(field, view).map_err(Error::technique)
    }
}

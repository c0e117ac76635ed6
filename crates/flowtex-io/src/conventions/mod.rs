//! What standards and programs mean by their names and attributes, in one module for each.
//!
//! A convention states facts about a dataset, each with its evidence. It knows nothing of files on
//! disk, of settings or of fields. To add one, implement [`Convention`] and list it in [`ALL`].

mod catalog;
pub(crate) mod cf;
mod convention;
pub(crate) mod coordinates;
mod fesom;
pub(crate) mod fits;
mod geotiff;
mod grib;
mod matlab;
mod mitgcm;
pub(crate) mod names;
mod nemo;
pub(crate) mod nifti;
mod piv;
mod pluto;
mod roms;
pub(crate) mod ugrid;
mod vtk;
mod wrf;

pub(crate) use catalog::Catalog;
pub(crate) use convention::{Blanking, Convention, Fact, GridAngle, Subject};

use crate::dataset::{Dataset, Dimension};

/// Where two conventions answer one question, the earlier wins.
pub(crate) const ALL: [&dyn Convention; 15] = [
    &grib::Grib,
    &fesom::Fesom,
    &cf::Cf,
    &wrf::Wrf,
    &nemo::Nemo,
    &roms::Roms,
    &mitgcm::Mitgcm,
    &pluto::Pluto,
    &vtk::Vtk,
    &fits::Fits,
    &nifti::Nifti,
    &piv::Piv,
    &matlab::Matlab,
    &names::Names,
    &geotiff::GeoTiff,
];

/// The first answer that any convention gives.
pub(crate) fn ask<T>(question: impl FnMut(&dyn Convention) -> Option<T>) -> Option<T> {
    ALL.into_iter().find_map(question)
}

pub(crate) fn face_offset(dimension: &Dimension) -> Option<f64> {
    ask(|convention| convention.face_offset(&dimension.name))
}

pub(crate) fn catalog(dataset: &Dataset) -> Catalog<'_> {
    Catalog::new(dataset, |file, variable| {
        coordinates::role(variable).or_else(|| ask(|convention| convention.role(file, variable)))
    })
}

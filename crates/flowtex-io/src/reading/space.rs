//! Fields in three dimensions: on a surface, or resampled to voxels.

use flowtex_field::Voxels;

use crate::assemble::{surface, volume};
use crate::dataset::Dataset;
use crate::error::{Error, Outcome};
use crate::interpret::{self, Goal};
use crate::interpretation::Interpretation;
use crate::selection::Selection;

/// Vectors on polygons in space.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurfaceReading {
    /// The positions of the points.
    pub points: Vec<[f64; 3]>,
    /// The points round each polygon.
    pub polygons: Vec<Vec<usize>>,
    /// The vector at each point.
    pub vectors: Vec<[f64; 3]>,
    /// The scalar at each point, if one was named.
    pub scalar: Option<Vec<f64>>,
    /// The notes and warnings of the interpretation, as sentences.
    pub notes: Vec<String>,
    /// Everything that was decided, with its evidence.
    pub interpretation: Interpretation,
}

/// Vectors on an even grid in space.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VolumeReading {
    /// The components along x, y and z.
    pub flow: [Voxels; 3],
    /// The scalars that were named, in order, on the same grid.
    pub scalars: Vec<Voxels>,
    /// The notes and warnings of the interpretation, as sentences.
    pub notes: Vec<String>,
    /// Everything that was decided, with its evidence.
    pub interpretation: Interpretation,
}

impl Dataset {
    /// Reads the polygons of a mesh, or the outer faces of its solid cells, with their vectors.
    ///
    /// # Errors
    ///
    /// As for [`Dataset::read`], and if the field lacks a third component or has neither cells nor
    /// a Cartesian grid in three dimensions.
    pub fn read_surface(
        &self,
        selection: &Selection,
        scalar: Option<&str>,
    ) -> Result<SurfaceReading, Error> {
        self.work(selection, |context, record| {
            let field = interpret::field(context, Goal::Space)?;
            let scalar = scalar
                .map(|name| interpret::scalar(context, name, Goal::Space, &field.precedent))
                .transpose()?;
            let surface::Surface { points, polygons, vectors, scalar } =
                surface::assemble(&field.plan, scalar.as_ref().map(|scalar| &scalar.plan), record)?;
            let interpretation = record.interpretation();
            Ok(SurfaceReading {
                points,
                polygons,
                vectors,
                scalar,
                notes: interpretation.sentences(),
                interpretation,
            })
        })
    }

    /// Reads vectors and any named scalars in 3-D, resampled to `resolution` voxels on the longest
    /// side. Without that, an even grid is kept as it is.
    ///
    /// # Errors
    ///
    /// As for [`Dataset::read_surface`], and if a mesh has no solid cells or there would be too many
    /// voxels.
    pub fn read_volume(
        &self,
        selection: &Selection,
        scalars: &[&str],
        resolution: Option<usize>,
    ) -> Result<VolumeReading, Error> {
        self.work(selection, |context, record| {
            let field = interpret::field(context, Goal::Space)?;
            let plan = |name: &&str| {
                Ok(interpret::scalar(context, name, Goal::Space, &field.precedent)?.plan)
            };
            let plans = scalars.iter().map(plan).collect::<Outcome<Vec<_>>>()?;
            let mut grids = volume::assemble(&field.plan, &plans, resolution, record)?;
            let scalars = grids.split_off(3);
            let flow = grids.try_into().expect("a vector has three components");
            let interpretation = record.interpretation();
            Ok(VolumeReading { flow, scalars, notes: interpretation.sentences(), interpretation })
        })
    }
}

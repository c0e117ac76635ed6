//! The values that the settings of a selection choose between.

use flowtex_field::named;

/// The order of an array's last two dimensions, where nothing in the file shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// `[y, x]`, as `numpy.meshgrid` makes them by default.
    Xy,
    /// `[x, y]`, as it makes them with `indexing="ij"`.
    Ij,
}

named!(Layout, "layout", { Xy => "xy", Ij => "ij" });

/// The convention for the sign of Stokes U.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stokes {
    /// The angle runs from north through east.
    Iau,
    /// The angle runs from north through west, as in Planck and HEALPix maps.
    Cosmo,
}

named!(Stokes, "Stokes convention", { Iau => "iau", Cosmo => "cosmo" });

/// Which eigenvector of a tensor's part in the plane is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Eigenvector {
    /// That of the larger eigenvalue.
    #[default]
    Major,
    /// That of the smaller eigenvalue.
    Minor,
}

named!(Eigenvector, "eigenvector", { Major => "major", Minor => "minor" });

/// The order of the six components of a symmetric tensor.
///
/// Of a plane's three or four components, the first two orders put the diagonal first, and the others
/// go row by row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TensorOrder {
    /// xx, yy, zz, xy, yz, xz.
    Vtk,
    /// xx, yy, zz, xy, xz, yz.
    Mrtrix,
    /// xx, xy, xz, yy, yz, zz, with x running from right to left.
    Fsl,
    /// xx, xy, yy, xz, yz, zz: the lower triangle, as in the NIfTI standard, ANTs and DIPY.
    Lower,
}

named!(TensorOrder, "tensor order", { Vtk => "vtk", Mrtrix => "mrtrix", Fsl => "fsl", Lower => "lower" });

/// The basis that components, tensors or angles are measured in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ComponentFrame {
    /// x and y, which on longitude and latitude are east and north. Angles run anticlockwise
    /// from x.
    Axes,
    /// The grid's own rows and columns.
    Grid,
    /// East and north, on a grid of any kind.
    EastNorth,
    /// Radial, azimuthal and axial components about the z axis, at Cartesian points.
    Polar,
    /// Radial, polar and azimuthal components at Cartesian points. The pole is on the z axis, or
    /// on the y axis if the points lie in the plane of x and y.
    Spherical,
    /// The voxel axes of a scan, in the order of storage.
    Voxel,
    /// The voxel axes, with the first reversed if the affine's determinant is positive.
    Fsl,
    /// The scanner's right, anterior and superior.
    Ras,
    /// The scanner's left, posterior and superior, as in ITK and ANTs.
    Lps,
    /// Position angles, from north through east. Without a header, north is up and east is left.
    Sky,
    /// The bearing that the flow comes from, clockwise from north, as is usual for winds.
    CompassFrom,
    /// The bearing that the flow goes to, clockwise from north, as is usual for currents.
    CompassTo,
}

named!(ComponentFrame, "frame", {
    Axes => "axes", Grid => "grid", EastNorth => "east-north", Polar => "polar",
    Spherical => "spherical", Voxel => "voxel", Fsl => "fsl", Ras => "ras", Lps => "lps",
    Sky => "sky", CompassFrom => "compass-from", CompassTo => "compass-to",
});

impl ComponentFrame {
    /// Words that complete "the components are".
    pub(crate) fn in_words(self) -> &'static str {
        match self {
            Self::Axes => "along the axes",
            Self::Grid => "along the grid",
            Self::EastNorth => "east and north",
            Self::Polar => "radial and azimuthal",
            Self::Spherical => "radial, polar and azimuthal",
            Self::Voxel => "along the voxel axes",
            Self::Fsl => "along FSL's voxel axes",
            Self::Ras => "right, anterior and superior",
            Self::Lps => "left, posterior and superior",
            Self::Sky => "from north through east on the sky",
            Self::CompassFrom => "bearings that the flow comes from",
            Self::CompassTo => "bearings that the flow goes to",
        }
    }

    pub(crate) fn is_bearing(self) -> bool {
        matches!(self, Self::CompassFrom | Self::CompassTo)
    }
}

/// The unit of angles that have none in the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AngleUnit {
    /// 360 to a turn.
    Degrees,
    /// 2π to a turn.
    Radians,
}

named!(AngleUnit, "angle unit", { Degrees => "degrees", Radians => "radians" });

/// The axis that a plane lies across. The two others, in order, become the picture's x and y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Plane {
    /// The picture shows y and z.
    X,
    /// The picture shows x and z.
    Y,
    /// The picture shows x and y.
    Z,
}

named!(Plane, "axis", { X => "x", Y => "y", Z => "z" });

impl Plane {
    /// The indices of the two axes that lie in the plane.
    pub(crate) fn others(self) -> [usize; 2] {
        [usize::from(self == Self::X), 2 - usize::from(self == Self::Z)]
    }
}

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

/// What the components on a curvilinear grid are measured along.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ComponentFrame {
    /// x and y, or east and north.
    Axes,
    /// The grid's own rows and columns.
    Grid,
}

named!(ComponentFrame, "frame", { Axes => "axes", Grid => "grid" });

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
    pub(super) fn others(self) -> [usize; 2] {
        [usize::from(self == Self::X), 2 - usize::from(self == Self::Z)]
    }
}

/// What cannot be guessed about a dataset. Each setting is the command-line option of its name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub(super) components: [Option<String>; 3],
    pub(super) vectors: Option<String>,
    pub(super) tensor: Option<String>,
    pub(super) is_metric: bool,
    pub(super) angle: Option<String>,
    pub(super) indices: Vec<(String, usize)>,
    pub(super) slice: Option<(Plane, f64)>,
    pub(super) projection: Option<Plane>,
    pub(super) layout: Option<Layout>,
    pub(super) y_down: bool,
    pub(super) periodic: Option<[bool; 2]>,
    pub(super) polar: bool,
    pub(super) frame: Option<ComponentFrame>,
    pub(super) orientation: bool,
    pub(super) stokes: Option<Stokes>,
    pub(super) eigenvector: Option<Eigenvector>,
    pub(super) tensor_order: Option<TensorOrder>,
    pub(super) rotation: Option<f64>,
}

macro_rules! setters {
    ($($(#[$doc:meta])+ $name:ident$(<$life:lifetime>)?($type:ty) => $($field:tt).+ $([$index:literal])?;)+) => {$(
        $(#[$doc])+
        #[must_use]
        pub fn $name$(<$life>)?(mut self, value: impl Into<Option<$type>>) -> Self {
            self.$($field).+$([$index])? = value.into().map(Into::into);
            self
        }
    )+};
}

impl Selection {
    /// Leaves everything to be guessed.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Names the component along x, or Stokes Q.
        u<'s>(&'s str) => components[0];
        /// Names the component along y, or Stokes U.
        v<'s>(&'s str) => components[1];
        /// Names the component along z.
        w<'s>(&'s str) => components[2];
        /// Names a variable that holds all components.
        vectors<'s>(&'s str) => vectors;
        /// Names a symmetric tensor, whose eigenvector is drawn.
        tensor<'s>(&'s str) => tensor;
        /// Names a variable of angles from the x axis, which are drawn without a sign.
        angle<'s>(&'s str) => angle;
        /// Cuts three-dimensional data where an axis has this coordinate.
        slice((Plane, f64)) => slice;
        /// Shows a curved surface as it is seen along an axis, from its positive end.
        project(Plane) => projection;
        /// Gives the order of the dimensions.
        layout(Layout) => layout;
        /// Says along which of x and y the field repeats.
        periodic([bool; 2]) => periodic;
        /// Says what the components on a curvilinear grid are measured along.
        frame(ComponentFrame) => frame;
        /// Reads u and v as Stokes Q and U, and draws the electric vector.
        stokes(Stokes) => stokes;
        /// Chooses a tensor's eigenvector.
        eigenvector(Eigenvector) => eigenvector;
        /// Gives the order of a tensor's six components.
        tensor_order(TensorOrder) => tensor_order;
        /// Turns every vector anticlockwise by this many degrees.
        rotate(f64) => rotation;
    }

    /// Picks an index on a further dimension. `time` and `level` stand for whatever the file
    /// calls those.
    #[must_use]
    pub fn select(mut self, dimension: &str, index: usize) -> Self {
        self.indices.retain(|(name, _)| name != dimension);
        self.indices.push((dimension.to_owned(), index));
        self
    }

    /// Names a tensor that must be a metric: symmetric and positive definite, or else zero.
    #[must_use]
    pub fn metric<'s>(self, name: impl Into<Option<&'s str>>) -> Self {
        let name = name.into().map(str::to_owned);
        Self { is_metric: name.is_some(), tensor: name.or(self.tensor), ..self }
    }

    /// Says that y grows down the picture, as in an image.
    #[must_use]
    pub fn y_down(self, y_down: bool) -> Self {
        Self { y_down, ..self }
    }

    /// Says that x is a radius and y an angle in radians, with components along them.
    #[must_use]
    pub fn polar(self, polar: bool) -> Self {
        Self { polar, ..self }
    }

    /// Says that the vectors have no sign.
    #[must_use]
    pub fn orientation(self, orientation: bool) -> Self {
        Self { orientation, ..self }
    }
}

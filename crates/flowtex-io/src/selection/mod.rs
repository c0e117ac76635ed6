//! The user's choices about a dataset.

mod kinds;

pub use kinds::{AngleUnit, ComponentFrame, Eigenvector, Layout, Plane, Stokes, TensorOrder};

/// What a dataset does not say, or which of its fields, times and levels to read.
///
/// Whatever is left unset is taken from the dataset. The [`Interpretation`](crate::Interpretation)
/// of a reading tells how.
///
/// ```
/// use flowtex_io::Selection;
///
/// let selection = Selection::new().u("ua").v("va").at("level", 500).at("time", "2020-01-01T12");
/// assert_ne!(selection, Selection::new());
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub(crate) components: [Option<String>; 3],
    pub(crate) vectors: Option<String>,
    pub(crate) tensor: Option<String>,
    pub(crate) is_metric: bool,
    pub(crate) angle: Option<String>,
    pub(crate) angle_unit: Option<AngleUnit>,
    pub(crate) speed: Option<String>,
    pub(crate) direction: Option<String>,
    pub(crate) values: Vec<(String, String)>,
    pub(crate) indices: Vec<(String, usize)>,
    pub(crate) slice: Option<(Plane, f64)>,
    pub(crate) projection: Option<Plane>,
    pub(crate) layout: Option<Layout>,
    pub(crate) y_down: bool,
    pub(crate) y_up: bool,
    pub(crate) geographic: bool,
    pub(crate) periodic: Option<[bool; 2]>,
    pub(crate) polar: bool,
    pub(crate) frame: Option<ComponentFrame>,
    pub(crate) orientation: bool,
    pub(crate) stokes: Option<Stokes>,
    pub(crate) eigenvector: Option<Eigenvector>,
    pub(crate) tensor_order: Option<TensorOrder>,
    pub(crate) tensor_kind: Option<flowtex_field::TensorKind>,
    /// Whether a picture also reads the component across its plane.
    pub(crate) reads_across: bool,
    pub(crate) rotation: Option<f64>,
    pub(crate) mask: Option<String>,
    pub(crate) mask_below: Option<f64>,
    pub(crate) strict: bool,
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
    /// Leaves everything to the dataset.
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
        /// Names a variable of angles. They have no sign unless they are compass bearings.
        angle<'s>(&'s str) => angle;
        /// Gives the unit of angles, directions and longitudes that have none in the file.
        angle_unit(AngleUnit) => angle_unit;
        /// Names the magnitude of a field that is given as a magnitude and a direction.
        speed<'s>(&'s str) => speed;
        /// Names the direction that goes with [`speed`](Self::speed).
        direction<'s>(&'s str) => direction;
        /// Hides the samples where this variable, from any of the files, is 0 or missing.
        mask<'s>(&'s str) => mask;
        /// Makes [`mask`](Self::mask) hide the samples where its variable is below this value.
        mask_below(f64) => mask_below;
        /// Cuts three-dimensional data where an axis has this coordinate.
        slice((Plane, f64)) => slice;
        /// Shows a curved surface as it is seen along an axis, from its positive end.
        project(Plane) => projection;
        /// Gives the order of the dimensions.
        layout(Layout) => layout;
        /// Says along which of x and y the field repeats.
        periodic([bool; 2]) => periodic;
        /// Gives the basis that the components or the angles are measured in.
        frame(ComponentFrame) => frame;
        /// Reads u and v as Stokes Q and U, and draws the electric vector.
        stokes(Stokes) => stokes;
        /// Chooses a tensor's eigenvector.
        eigenvector(Eigenvector) => eigenvector;
        /// Gives the order of a tensor's six components.
        tensor_order(TensorOrder) => tensor_order;
        /// Says what a tensor measures, which decides the shape of its ellipses.
        tensor_kind(flowtex_field::TensorKind) => tensor_kind;
        /// Turns every vector anticlockwise by this many degrees.
        rotate(f64) => rotation;
    }

    /// Picks an index on a further dimension. `time` and `level` stand for whatever the file
    /// calls those.
    #[must_use]
    pub fn select(mut self, dimension: &str, index: usize) -> Self {
        self.values.retain(|(name, _)| name != dimension);
        self.indices.retain(|(name, _)| name != dimension);
        self.indices.push((dimension.to_owned(), index));
        self
    }

    /// Picks an entry of a further dimension by its value, where [`select`](Self::select) picks
    /// by index.
    ///
    /// The value is a number, a number with units such as `500hPa`, or a date such as
    /// `2020-01-01T12`. If no entry has that value, the nearest is read with a warning.
    #[must_use]
    pub fn at(mut self, dimension: &str, value: impl std::fmt::Display) -> Self {
        self.indices.retain(|(name, _)| name != dimension);
        self.values.retain(|(name, _)| name != dimension);
        self.values.push((dimension.to_owned(), value.to_string()));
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

    /// Says that y grows up the picture, whatever the file's format suggests.
    #[must_use]
    pub fn y_up(self, y_up: bool) -> Self {
        Self { y_up, ..self }
    }

    /// Says that x and y are longitude and latitude.
    #[must_use]
    pub fn geographic(self, geographic: bool) -> Self {
        Self { geographic, ..self }
    }

    /// Makes every warning an error, of the kind [`Problem::Strict`](crate::Problem::Strict).
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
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

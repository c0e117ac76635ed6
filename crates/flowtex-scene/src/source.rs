use std::path::PathBuf;
use std::sync::Arc;

use flowtex::field::Rotated;
use flowtex::io::{
    AngleUnit, ComponentFrame, Eigenvector, File, Layout, Plane, Stokes, TensorOrder,
};
use flowtex::prelude::*;

use crate::settings::settings;
use crate::{Error, Input, Result};

settings! {
    /// Where the field comes from, and how to read it.
    pub struct Source("Field") {
        /// One file, or several that make one field. The format is detected from the content
        #[setting(placeholder("INPUT"))]
        pub inputs: Vec<PathBuf>,
        /// A built-in field, in place of a file
        #[setting(placeholder("NAME"), excludes(&["inputs", "formula"]))]
        pub example: Option<Example>,
        /// Two expressions in x and y, such as "y, -sin(x)", in place of a file
        #[setting(placeholder("U,V"), excludes(&["inputs"]), expression())]
        pub formula: Option<String>,
        /// The variable with the component along x
        #[setting(placeholder("NAME"))]
        pub u: Option<String>,
        /// The variable with the component along y
        #[setting(placeholder("NAME"))]
        pub v: Option<String>,
        /// The variable with the component along z
        #[setting(placeholder("NAME"))]
        pub w: Option<String>,
        /// A variable that holds all components
        #[setting(placeholder("NAME"))]
        pub vectors: Option<String>,
        /// A symmetric tensor, whose eigenvector is drawn
        #[setting(placeholder("NAME"))]
        pub tensor: Option<String>,
        /// A variable of angles, drawn without a sign unless they are compass bearings
        #[setting(placeholder("NAME"))]
        pub angle: Option<String>,
        /// The magnitude of a field that is given as a magnitude and a direction
        #[setting(placeholder("NAME"), requires("direction"))]
        pub speed: Option<String>,
        /// The direction that goes with `speed`
        #[setting(placeholder("NAME"), requires("speed"))]
        pub direction: Option<String>,
        /// The unit of angles, directions and longitudes that have none in the file
        #[setting(placeholder("UNIT"))]
        pub angle_unit: Option<AngleUnit>,
        /// The variables or columns with the coordinates
        #[setting(placeholder("X,Y[,Z]"))]
        pub coords: Vec<String>,
        /// An index on each further dimension, such as time=3,level=0 [default: the first]
        #[setting(placeholder("NAME=INDEX"))]
        pub select: Vec<(String, usize)>,
        /// A value on each further dimension, such as level=500,time=2020-01-01T12
        #[setting(placeholder("NAME=VALUE"))]
        pub at: Vec<(String, String)>,
        /// A plane through 3-D data, such as z=0.5
        #[setting(placeholder("AXIS=POSITION"))]
        pub slice: Option<(Plane, f64)>,
        /// Show a curved surface as it is seen along an axis
        #[setting(placeholder("AXIS"))]
        pub project: Option<Plane>,
        /// Whether arrays are [y, x] (xy) or [x, y] (ij), where the file does not show it
        pub layout: Option<Layout>,
        /// y grows down the picture, as in an image
        pub y_down: bool,
        /// y grows up the picture, whatever the file's format suggests
        #[setting(excludes(&["y_down"]))]
        pub y_up: bool,
        /// x and y are longitude and latitude
        pub geographic: bool,
        /// The axes along which the field repeats
        #[setting(placeholder("AXES"))]
        pub periodic: Option<Periodic>,
        /// x is a radius and y an angle in radians, with components along them
        pub polar: bool,
        /// The basis that the components or the angles are measured in
        pub frame: Option<ComponentFrame>,
        /// The vectors have no sign
        pub orientation: bool,
        /// u and v are Stokes Q and U in this convention; draws the electric vector
        #[setting(placeholder("CONVENTION"))]
        pub stokes: Option<Stokes>,
        /// Which eigenvector of a tensor to draw [default: major]
        #[setting(placeholder("WHICH"))]
        pub eigenvector: Option<Eigenvector>,
        /// The order of a tensor's six components
        #[setting(placeholder("ORDER"))]
        pub tensor_order: Option<TensorOrder>,
        /// What a tensor measures, which decides how its eigenvalues become ellipses [default: by its
        /// units, name, format or values]
        #[setting(placeholder("KIND"))]
        pub tensor_kind: Option<flowtex::field::TensorKind>,
        /// Turn every vector anticlockwise; 90 gives the magnetic field from `stokes`
        #[setting(placeholder("DEGREES"))]
        pub rotate: Option<f64>,
        /// Hide the samples where this variable, from any of the inputs, is 0
        #[setting(placeholder("NAME"))]
        pub mask: Option<String>,
        /// Hide the samples where `mask` is below this value
        #[setting(placeholder("VALUE"), requires("mask"))]
        pub mask_below: Option<f64>,
        /// Make every warning an error
        pub strict: bool,
    }
    unlisted {
        metric: Option<String>,
        in_memory: Vec<File>,
    }
}

/// The axes along which a field repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Periodic {
    /// Along x.
    X,
    /// Along y.
    Y,
    /// Along both.
    Both,
    /// Along neither, whatever the file suggests.
    Neither,
}

flowtex::field::named!(Periodic, "axes", { X => "x", Y => "y", Both => "xy", Neither => "none" });

impl Periodic {
    fn axes(self) -> [bool; 2] {
        [matches!(self, Self::X | Self::Both), matches!(self, Self::Y | Self::Both)]
    }
}

impl Source {
    /// Reads the named array as a metric.
    #[must_use]
    pub fn with_metric(self, metric: Option<String>) -> Self {
        Self { metric, ..self }
    }

    /// Reads files that are in memory, and that make one field, in place of any others.
    #[must_use]
    pub fn with_files(self, files: Vec<File>) -> Self {
        let inputs = files.iter().take(1).map(|file| file.path().to_owned()).collect();
        Self { inputs, in_memory: files, ..self }
    }

    /// Opens the files, unless the field is a formula or an example.
    pub fn open(&self) -> Result<Option<Arc<Dataset>>> {
        (!self.inputs.is_empty()).then(|| self.dataset(&self.inputs)).transpose()
    }

    /// Opens some of the files.
    pub fn dataset(&self, paths: &[PathBuf]) -> Result<Arc<Dataset>> {
        let dataset = match self.in_memory.is_empty() {
            true => Dataset::open(paths)?,
            false => Dataset::from_files(self.in_memory.clone())?,
        };
        Ok(Arc::new(if self.coords.is_empty() {
            dataset
        } else {
            dataset.with_coordinates(&self.coords)?
        }))
    }

    /// Opens the files of a surface or a volume, which takes no option that is about a plane.
    pub fn open_in_space(&self) -> Result<Arc<Dataset>> {
        let planar = [
            ("tensor", self.tensor.is_some()),
            ("angle", self.angle.is_some()),
            ("direction", self.direction.is_some()),
            ("slice", self.slice.is_some()),
            ("project", self.project.is_some()),
            ("y_down", self.y_down),
            ("y_up", self.y_up),
            ("periodic", self.periodic.is_some()),
            ("polar", self.polar),
            ("geographic", self.geographic),
            ("orientation", self.orientation),
            ("stokes", self.stokes.is_some()),
            ("eigenvector", self.eigenvector.is_some()),
            ("tensor_order", self.tensor_order.is_some()),
            ("tensor_kind", self.tensor_kind.is_some()),
            ("rotate", self.rotate.is_some()),
        ];
        if let Some((name, _)) = planar.iter().find(|(_, is_set)| *is_set) {
            return Err(Error::usage(format!("`{name}` is for pictures of a plane; leave it out")));
        }
        self.open()?.ok_or_else(|| Error::usage("give a file of vectors with three components"))
    }

    /// Reads the field.
    pub fn read(&self) -> Result<Input> {
        match self.open()? {
            Some(dataset) => Input::read(dataset, &self.selection()),
            None => self.built_in(),
        }
    }

    /// What the options say about the files.
    pub fn selection(&self) -> Selection {
        let selection = Selection::new()
            .u(self.u.as_deref())
            .v(self.v.as_deref())
            .w(self.w.as_deref())
            .vectors(self.vectors.as_deref())
            .tensor(self.tensor.as_deref())
            .metric(self.metric.as_deref())
            .angle(self.angle.as_deref())
            .speed(self.speed.as_deref())
            .direction(self.direction.as_deref())
            .angle_unit(self.angle_unit)
            .slice(self.slice)
            .project(self.project)
            .layout(self.layout)
            .y_down(self.y_down)
            .y_up(self.y_up)
            .geographic(self.geographic)
            .periodic(self.periodic.map(Periodic::axes))
            .polar(self.polar)
            .frame(self.frame)
            .orientation(self.orientation)
            .stokes(self.stokes)
            .eigenvector(self.eigenvector)
            .tensor_order(self.tensor_order)
            .tensor_kind(self.tensor_kind)
            .rotate(self.rotate)
            .mask(self.mask.as_deref())
            .mask_below(self.mask_below)
            .strict(self.strict);
        let selection =
            self.at.iter().fold(selection, |selection, (name, value)| selection.at(name, value));
        self.select
            .iter()
            .fold(selection, |selection, (name, index)| selection.select(name, *index))
    }

    /// A short name for the field, to name an output after.
    pub fn stem(&self) -> String {
        let file = self.inputs.first().and_then(|path| path.file_prefix());
        let name = self.example.map_or("flow", Example::name);
        file.map_or(name.to_owned(), |stem| stem.to_string_lossy().into_owned())
    }

    fn built_in(&self) -> Result<Input> {
        let (field, name, window): (Arc<dyn VectorField>, _, _) =
            match (self.example, &self.formula) {
                (Some(example), _) => (Arc::new(example), example.name(), example.window()),
                (_, Some(text)) => (
                    Arc::new(text.parse::<Formula>()?),
                    text.as_str(),
                    Window::new(-3.0, 3.0, -3.0, 3.0)?,
                ),
                _ => {
                    return Err(Error::usage(
                        "give a file, `formula` or `example`, as in `example=dipole`",
                    ));
                }
            };
        if self.selection().rotate(None).strict(false) != Selection::new()
            || !self.coords.is_empty()
        {
            return Err(Error::usage(
                "a formula or an example takes no option for reading files but `rotate`",
            ));
        }
        let field = match self.rotate {
            Some(degrees) => Arc::new(Rotated::new(field, degrees)?),
            None => field,
        };
        let mut input = Input::new(field, name).within(window);
        if matches!(self.example, Some(Example::Dipole | Example::VanDerPol | Example::Brusselator))
        {
            input.scale = flowtex::paint::Scale::Log;
        }
        Ok(input)
    }
}

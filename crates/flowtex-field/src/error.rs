/// Why a field could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text of a window is not four numbers separated by commas.
    #[error("a window is four numbers x0,x1,y0,y1, not {text:?}")]
    WindowSyntax {
        /// The text that was given.
        text: String,
    },
    /// A window is empty, reversed or not finite.
    #[error("the window {x0},{x1},{y0},{y1} needs finite numbers with x0 < x1 and y0 < y1")]
    Window {
        /// The left edge.
        x0: f64,
        /// The right edge.
        x1: f64,
        /// The lower edge.
        y0: f64,
        /// The upper edge.
        y1: f64,
    },
    /// An axis has fewer than two coordinates.
    #[error("an axis needs at least 2 samples, but has {len}")]
    ShortAxis {
        /// The number of coordinates.
        len: usize,
    },
    /// A coordinate is NaN, infinite or larger than 1e300.
    #[error("coordinate {index} is {value}; coordinates must be finite")]
    NonFiniteCoordinate {
        /// Its index along the axis.
        index: usize,
        /// Its value.
        value: f64,
    },
    /// The coordinates of an axis are not strictly monotonic.
    #[error(
        "coordinate {index} is {value} after {previous}; coordinates must only rise or only fall"
    )]
    UnorderedCoordinate {
        /// The index of the first one out of order.
        index: usize,
        /// Its value.
        value: f64,
        /// The value before it.
        previous: f64,
    },
    /// The period of an axis is not finite, or is shorter than the axis.
    #[error("a period of {period} cannot hold coordinates that span {span}")]
    Period {
        /// The period that was given.
        period: f64,
        /// The distance from the first coordinate to the last.
        span: f64,
    },
    /// Latitudes lie outside −90° to 90°.
    #[error("latitudes run from {min} to {max}, beyond the poles")]
    Latitude {
        /// The lowest latitude, in degrees.
        min: f64,
        /// The highest latitude, in degrees.
        max: f64,
    },
    /// An array has fewer than two rows or two columns.
    #[error("the arrays have shape {shape:?}, but a field needs at least 2 rows and 2 columns")]
    SmallArray {
        /// Its rows and columns.
        shape: [usize; 2],
    },
    /// The two components of a field differ in shape.
    #[error("u has shape {u:?} but v has shape {v:?}; they must be equal")]
    ComponentShapes {
        /// The rows and columns of u.
        u: [usize; 2],
        /// The rows and columns of v.
        v: [usize; 2],
    },
    /// An array does not have the shape of its grid.
    #[error("the array has shape {array:?}, but its coordinates give {grid:?} as [rows, columns]")]
    GridShape {
        /// The rows and columns of the array.
        array: [usize; 2],
        /// The rows and columns of the grid.
        grid: [usize; 2],
    },
    /// No sample has a finite value.
    #[error("every value is missing (NaN, infinite or a fill value), so there is nothing to draw")]
    AllMissing,
    /// A setting is outside its range, or is NaN.
    #[error("the {name} must be from {min} to {max}, not {value}")]
    Range {
        /// The name of the setting.
        name: &'static str,
        /// The value that was given.
        value: f64,
        /// The lowest value allowed.
        min: f64,
        /// The highest value allowed.
        max: f64,
    },
    /// A polar grid has a negative radius, or more than a full turn of angles.
    #[error(
        "a polar grid needs radii from 0 up, and angles in radians that span at most 2π; these start at {inner} and span {span}"
    )]
    Polar {
        /// The smallest radius.
        inner: f64,
        /// The range of the angles, in radians.
        span: f64,
    },
    /// A cell refers to a point that does not exist.
    #[error("cell {cell} uses point {index}, but there are only {points} points")]
    CellIndex {
        /// The index of the cell.
        cell: usize,
        /// The index of the point.
        index: usize,
        /// The number of points in the mesh.
        points: usize,
    },
    /// A polygon has too many corners, or a solid cell has the wrong number.
    #[error("cell {cell} has {corners} corners, where the limit for its kind is {limit}")]
    CellCorners {
        /// The index of the cell.
        cell: usize,
        /// Its number of corners.
        corners: usize,
        /// The number that its kind allows.
        limit: usize,
    },
    /// A mesh has too many points, cells or corners.
    #[error("the mesh has more points or corners than the limit of {limit}")]
    MeshSize {
        /// The most that there may be of each.
        limit: usize,
    },
    /// Every cell of a mesh is degenerate.
    #[error("none of the mesh's {cells} cells has an area")]
    EmptyMesh {
        /// The number of cells.
        cells: usize,
    },
    /// The number of values does not match the number of points or cells.
    #[error("there are {values} values for {expected} {what}")]
    ValueCount {
        /// The number of values.
        values: usize,
        /// The number of points or cells.
        expected: usize,
        /// What the values belong to, such as `"points"`.
        what: &'static str,
    },
    /// Scattered points cannot be triangulated, because they lie on one line.
    #[error("the {points} points lie on one line, so they cover no area")]
    Collinear {
        /// The number of points.
        points: usize,
    },
    /// The plane of a slice does not meet the data.
    #[error("the slice at {position} misses the data, which runs from {min} to {max}")]
    SliceOutside {
        /// The coordinate of the plane.
        position: f64,
        /// The lowest coordinate of the data on that axis.
        min: f64,
        /// The highest coordinate of the data on that axis.
        max: f64,
    },
    /// A series has fewer than two time steps.
    #[error("there is {count} time step, but a field that changes needs at least 2")]
    FewTimes {
        /// The number of steps.
        count: usize,
    },
    /// The times of a series are not finite and strictly increasing.
    #[error("time step {step} is at {time}, which is out of order; times must be finite and rise")]
    TimeOrder {
        /// The index of the first step out of order.
        step: usize,
        /// Its time.
        time: f64,
    },
    /// A time step could not be loaded.
    #[error("at time step {step}: {cause}")]
    Step {
        /// The index of the step.
        step: usize,
        /// The message of the loader's error.
        cause: String,
    },
    /// Two consecutive time steps have different domains.
    #[error("the steps either side of time {time} are on different grids; they must share one")]
    GridChanges {
        /// The time that was asked for.
        time: f64,
    },
    /// A volume has fewer than two samples along some axis.
    #[error(
        "the grid has the size {size:?}, but a volume needs at least 2 samples along each axis"
    )]
    FlatVolume {
        /// Its samples along x, y and z.
        size: [usize; 3],
    },
    /// A volume has more than [`Voxels::MAX_COUNT`](crate::Voxels::MAX_COUNT) samples.
    #[error(
        "a volume of {size:?} is over the limit of {} voxels; {fits} on the longest side would fit",
        crate::Voxels::MAX_COUNT
    )]
    LargeVolume {
        /// Its samples along x, y and z.
        size: [usize; 3],
        /// The longest side at which a volume of this shape would fit.
        fits: usize,
    },
    /// Strokes have no length, or have a point that is not finite.
    #[error("strokes need at least two different points, and all of them finite")]
    Strokes,
    /// A formula could not be parsed.
    #[error("at character {position} of the formula: {cause}")]
    Formula {
        /// The position of the fault in characters, counted from 1.
        position: usize,
        /// What was expected there.
        cause: String,
    },
    /// A derivative was asked of directions that have no sign.
    #[error("the field has no sign, so it has neither vorticity nor divergence")]
    Unsigned,
}

/// Why a field could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant and fields")]
pub enum Error {
    #[error("a window is four numbers x0,x1,y0,y1, not {text:?}")]
    WindowSyntax { text: String },
    #[error("the window {x0},{x1},{y0},{y1} needs finite numbers with x0 < x1 and y0 < y1")]
    Window { x0: f64, x1: f64, y0: f64, y1: f64 },
    #[error("an axis needs at least 2 samples, but has {len}")]
    ShortAxis { len: usize },
    #[error("coordinate {index} is {value}; coordinates must be finite")]
    NonFiniteCoordinate { index: usize, value: f64 },
    #[error(
        "coordinate {index} is {value} after {previous}; coordinates must only rise or only fall"
    )]
    UnorderedCoordinate { index: usize, value: f64, previous: f64 },
    #[error("a period of {period} cannot hold coordinates that span {span}")]
    Period { period: f64, span: f64 },
    #[error("latitudes run from {min} to {max}, beyond the poles")]
    Latitude { min: f64, max: f64 },
    #[error("the arrays have shape {shape:?}, but a field needs at least 2 rows and 2 columns")]
    SmallArray { shape: [usize; 2] },
    #[error("u has shape {u:?} but v has shape {v:?}; they must be equal")]
    ComponentShapes { u: [usize; 2], v: [usize; 2] },
    #[error("the array has shape {array:?}, but its coordinates give {grid:?} as [rows, columns]")]
    GridShape { array: [usize; 2], grid: [usize; 2] },
    #[error("every value is missing (NaN, infinite or a fill value), so there is nothing to draw")]
    AllMissing,
    #[error("the {name} must be from {min} to {max}, not {value}")]
    Range { name: &'static str, value: f64, min: f64, max: f64 },
    #[error(
        "a polar grid needs radii from 0 up, and angles in radians that span at most 2π; these start at {inner} and span {span}"
    )]
    Polar { inner: f64, span: f64 },
    #[error("cell {cell} uses point {index}, but there are only {points} points")]
    CellIndex { cell: usize, index: usize, points: usize },
    #[error("cell {cell} has {corners} corners, where the limit for its kind is {limit}")]
    CellCorners { cell: usize, corners: usize, limit: usize },
    #[error("the mesh has more points or corners than the limit of {limit}")]
    MeshSize { limit: usize },
    #[error("none of the mesh's {cells} cells has an area")]
    EmptyMesh { cells: usize },
    #[error("there are {values} values for {expected} {what}")]
    ValueCount { values: usize, expected: usize, what: &'static str },
    #[error("the {points} points lie on one line, so they cover no area")]
    Collinear { points: usize },
    #[error("the slice at {position} misses the data, which runs from {min} to {max}")]
    SliceOutside { position: f64, min: f64, max: f64 },
    #[error("there is {count} time step, but a field that changes needs at least 2")]
    FewTimes { count: usize },
    #[error("time step {step} is at {time}, which is out of order; times must be finite and rise")]
    TimeOrder { step: usize, time: f64 },
    #[error("at time step {step}: {cause}")]
    Step { step: usize, cause: String },
    #[error("the steps either side of time {time} are on different grids; they must share one")]
    GridChanges { time: f64 },
    #[error(
        "the grid has the size {size:?}, but a volume needs at least 2 samples along each axis"
    )]
    FlatVolume { size: [usize; 3] },
    #[error(
        "a volume of {size:?} is over the limit of {} voxels; {fits} on the longest side would fit",
        crate::Voxels::MAX_COUNT
    )]
    LargeVolume { size: [usize; 3], fits: usize },
    #[error("strokes need at least two different points, and all of them finite")]
    Strokes,
    #[error("at character {position} of the formula: {cause}")]
    Formula { position: usize, cause: String },
}

/// Passes on a number that is within its range, and names the option if it is not.
pub fn check_range(name: &'static str, value: f64, min: f64, max: f64) -> Result<f64, Error> {
    if (min..=max).contains(&value) {
        Ok(value)
    } else {
        Err(Error::Range { name, value, min, max })
    }
}

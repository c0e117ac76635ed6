use crate::sphere::{self, Vector};

/// How a grid lies against east and north at one point.
///
/// Where that is not known, as outside a projection, every result is NaN.
///
/// ```
/// use flowtex_geo::Compass;
///
/// // A grid on the equator whose x axis points north, and whose y axis points west.
/// let along_x = [[0.0, -1.0], [0.0, 1.0]];
/// let along_y = [[1.0, 0.0], [-1.0, 0.0]];
/// let compass = Compass::from_neighbors([0.0, 0.0], along_x, along_y);
/// assert!((compass.x_angle() - 90.0).abs() < 1e-9);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Compass {
    /// How far east and north a step along x leads, and the same for y.
    steps: [[f64; 2]; 2],
}

impl Compass {
    /// The compass at a node of a grid, from the nodes before and after it along x and along y.
    ///
    /// All are `[longitude, latitude]` in degrees. They may lie across the date line or a pole.
    pub fn from_neighbors(node: [f64; 2], along_x: [[f64; 2]; 2], along_y: [[f64; 2]; 2]) -> Self {
        let chord = |[before, after]: [[f64; 2]; 2]| {
            sphere::difference(sphere::to_vector(after), sphere::to_vector(before))
        };
        Self::from_chords(sphere::to_vector(node), [chord(along_x), chord(along_y)])
    }

    /// The compass of any map from the plane to the sphere, by differences over `step`.
    pub(crate) fn of_map(map: impl Fn([f64; 2]) -> Vector, [x, y]: [f64; 2], step: f64) -> Self {
        let center = map([x, y]);
        let chords = [[x + step, y], [x, y + step]].map(|to| sphere::difference(map(to), center));
        Self::from_chords(center, chords)
    }

    fn from_chords(center: Vector, chords: [Vector; 2]) -> Self {
        let directions = sphere::east_and_north(center);
        Self { steps: chords.map(|chord| directions.map(|towards| sphere::dot(chord, towards))) }
    }

    /// The same for a grid whose steps along x and y are these vectors of the present grid.
    #[must_use]
    pub fn with_steps(&self, steps: [[f64; 2]; 2]) -> Self {
        let [along_x, along_y] = self.steps;
        Self { steps: steps.map(|[x, y]| [0, 1].map(|i| x * along_x[i] + y * along_y[i])) }
    }

    /// The unit vector along the grid's x axis, as east and north.
    pub fn x_direction(&self) -> [f64; 2] {
        with_length(self.steps[0], 1.0)
    }

    /// The angle from east to the grid's x axis, anticlockwise in degrees.
    pub fn x_angle(&self) -> f64 {
        let [east, north] = self.steps[0];
        north.atan2(east).to_degrees()
    }

    /// Whether the y axis lies anticlockwise from the x axis, as north does from east.
    pub fn is_right_handed(&self) -> bool {
        self.determinant() > 0.0
    }

    /// The direction on the grid of an eastward and northward vector, with the vector's own length.
    ///
    /// The length is kept so that a speed means the same on every projection.
    pub fn to_grid(&self, [east, north]: [f64; 2]) -> [f64; 2] {
        let [[x_east, x_north], [y_east, y_north]] = self.steps;
        let determinant = self.determinant();
        let x = (y_north * east - y_east * north) / determinant;
        let y = (x_east * north - x_north * east) / determinant;
        with_length([x, y], (east * east + north * north).sqrt())
    }

    /// The matrix, row by row, that [`to_grid`](Self::to_grid) applies before it restores the length.
    ///
    /// It is scaled to keep areas, so the matrices of near points can be interpolated.
    pub fn to_grid_matrix(&self) -> [[f64; 2]; 2] {
        let [[x_east, x_north], [y_east, y_north]] = self.steps;
        let determinant = self.determinant();
        let scale = determinant.signum() / determinant.abs().sqrt();
        [[y_north * scale, -y_east * scale], [-x_north * scale, x_east * scale]]
    }

    fn determinant(&self) -> f64 {
        let [[x_east, x_north], [y_east, y_north]] = self.steps;
        x_east * y_north - y_east * x_north
    }
}

fn with_length([x, y]: [f64; 2], length: f64) -> [f64; 2] {
    if length == 0.0 {
        return [0.0; 2];
    }
    let scale = length / (x * x + y * y).sqrt();
    [x * scale, y * scale]
}

use std::fmt;
use std::sync::Arc;

use flowtex_field::{Domain, Window};

use crate::shortcut::Shortcut;
use crate::sphere::{self, wrapped};
use crate::{Error, MapKind, Projected, Projection, frame, quadtree};

/// How far a point may move on the way to the globe and back, as a fraction of the radius. Beyond
/// the outline of a map, an inverse projection gives a place that is drawn somewhere else.
const ROUND_TRIP: f64 = 1e-3;
/// The step of finite differences, as a fraction of the radius.
pub(crate) const DIFFERENCE_STEP: f64 = 1e-7;
/// The latitude beyond which that step is no longer tiny beside the distance to the pole.
const NEAR_POLE: f64 = 89.0;

/// The data of one place on the globe, laid out in one projection.
///
/// [`project`](Self::project) turns a field of the data into a field of the map, which any technique
/// can draw. The map also gives the lines to draw over it. Clones are cheap, and share a cache.
///
/// *Data coordinates* are the x and y of the original field, a *place* is a longitude and a
/// latitude in degrees, and a *point* is an x and y on the map.
///
/// ```
/// use flowtex_field::{Domain, VectorField, Window, from_fn};
/// use flowtex_geo::{Map, MapKind, Projection};
///
/// let globe = Domain::new(Window::new(-180.0, 180.0, -90.0, 90.0)?).geographic(true);
/// let north_pole = Some([0.0, 90.0]);
/// let map = Map::new(&Projection::geographic(), &globe, &MapKind::Orthographic, north_pole)?;
///
/// // A westerly circles the North Pole anticlockwise.
/// let wind = map.project(from_fn(|_, _| [10.0, 0.0]));
/// let [u, v] = wind.at(map.to_point([90.0, 60.0]));
/// assert!(u.abs() < 1e-3 && (v - 10.0).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Map {
    pub(crate) source: Projection,
    pub(crate) data: Domain,
    pub(crate) target: Projection,
    /// Whether points are data coordinates.
    pub(crate) is_native: bool,
    /// Whether the inverse projection itself refuses every point that is off the globe.
    pub(crate) is_inverse_strict: bool,
    pub(crate) shortcut: Option<Shortcut>,
    /// The x of the middle and the distance after which x repeats, on a cylindrical map.
    pub(crate) cycle: Option<[f64; 2]>,
    pub(crate) domain: Domain,
    pub(crate) cache: Arc<quadtree::Cache>,
}

/// The data coordinates of a point, and how they change around it.
#[derive(Clone, Copy)]
pub(crate) struct Local {
    pub position: [f64; 2],
    /// The vectors of the field that lead along the map's x and along its y, to a common scale.
    pub steps: [[f64; 2]; 2],
}

impl Map {
    /// The map of fields on `domain`, whose x and y are in the projection `source`.
    ///
    /// `center` is the longitude and latitude of the middle of the map. By default that is the middle
    /// of the data. Only orthographic, stereographic and Lambert maps use its latitude.
    ///
    /// # Errors
    ///
    /// - [`Error::Center`] for a centre that is not on the globe, and [`Error::FixedCenter`] for any
    ///   centre with [`MapKind::Native`] or [`MapKind::Proj`].
    /// - [`Error::Invalid`] for a PROJ string that cannot be used.
    /// - [`Error::Hidden`] if the map shows none of the data.
    pub fn new(
        source: &Projection,
        domain: &Domain,
        kind: &MapKind,
        center: Option<[f64; 2]>,
    ) -> Result<Self, Error> {
        if let Some([longitude, latitude]) = center {
            if matches!(kind, MapKind::Native | MapKind::Proj(_)) {
                return Err(Error::FixedCenter { name: kind.to_string() });
            } else if !(longitude.abs() <= 360.0 && latitude.abs() <= 90.0) {
                return Err(Error::Center { longitude, latitude });
            }
        }
        let middle = center.unwrap_or_else(|| frame::middle(source, domain));
        let other = kind.projection(middle)?;
        let is_same =
            other.as_ref().is_none_or(|other| other.is_geographic() && source.is_geographic());
        let mut map = Self {
            source: source.clone(),
            data: *domain,
            target: other.unwrap_or_else(|| source.clone()),
            is_native: is_same && !source.is_sky(),
            is_inverse_strict: *kind == MapKind::Stereographic,
            shortcut: Shortcut::new(kind, middle)?,
            cycle: None,
            domain: *domain,
            cache: Arc::default(),
        };
        let middle_x = match domain.bounds() {
            Some(bounds) if map.is_native && center.is_none() => bounds.center()[0],
            _ if map.target.is_geographic() => map.mirror(middle)[0],
            _ => map.to_point([map.target.origin()[0], 0.0])[0],
        };
        map.cycle = map.target.period().map(|period| [middle_x, period]);
        if !map.is_native || center.is_some() {
            map.domain = map.framed_domain()?;
        }
        Ok(map)
    }

    /// The projection in which a field is best shown, if that is not its own.
    ///
    /// That is Mollweide's for the sky, and a stereographic one for longitudes and latitudes that
    /// circle one pole and stay in its hemisphere.
    pub fn usual_kind(source: &Projection, domain: &Domain) -> Option<MapKind> {
        if source.is_sky() {
            Some(MapKind::Mollweide)
        } else {
            let is_polar = source.is_geographic() && frame::circled_pole(domain).is_some();
            is_polar.then_some(MapKind::Stereographic)
        }
    }

    /// A vector or scalar field of the data, or an `Arc` of an unsteady one, as one of the map.
    pub fn project<F>(&self, field: F) -> Projected<F> {
        Projected { map: self.clone(), field }
    }

    /// The projection of the map's x and y. On a map of the sky, x has the opposite sign.
    pub fn projection(&self) -> &Projection {
        &self.target
    }

    /// The domain of projected fields. Its bounds just hold the data that can be seen.
    pub fn domain(&self) -> Domain {
        self.domain
    }

    /// Whether the map's x and y are those of the data.
    pub fn is_native(&self) -> bool {
        self.is_native
    }

    /// Whether this is a map of the sky, on which longitude grows to the left.
    pub fn is_sky(&self) -> bool {
        self.source.is_sky()
    }

    /// The point of a longitude and latitude, or NaN if it cannot be seen.
    pub fn to_point(&self, [longitude, latitude]: [f64; 2]) -> [f64; 2] {
        let [x, y] = self.mirror(self.target.forward([wrapped(longitude, 0.0, 360.0), latitude]));
        [self.cycle.map_or(x, |[middle, period]| wrapped(x, middle, period)), y]
    }

    /// The longitude and latitude of a point, or NaN if it is off the globe.
    pub fn to_place(&self, point: [f64; 2]) -> [f64; 2] {
        let [x, y] = self.mirror(point);
        let place = self.inverse([x, y]);
        let is_on_globe = if self.target.is_angular() {
            y.abs() <= 90.0
        } else if self.is_inverse_strict || self.shortcut.is_some() {
            true
        } else {
            let [back_x, back_y] = self.target.forward(place);
            let back_x = self.cycle.map_or(back_x, |[_, period]| wrapped(back_x, x, period));
            (back_x - x).abs() + (back_y - y).abs() < ROUND_TRIP * self.target.radius()
        };
        if is_on_globe { place } else { [f64::NAN; 2] }
    }

    /// The data coordinates of a point, or NaN if it is off the globe.
    pub fn to_data(&self, point: [f64; 2]) -> [f64; 2] {
        if self.is_native { point } else { self.place_to_data(self.to_place(point)) }
    }

    /// The smallest window of the map that holds a box of longitude and latitude.
    ///
    /// # Errors
    ///
    /// [`Error::Hidden`] if nothing of the box can be seen.
    pub fn window_of(&self, region: Window) -> Result<Window, Error> {
        if self.target.is_geographic() && !self.is_sky() {
            return Ok(region);
        }
        // On a cylinder, a box that crosses the map's edge is kept in one piece.
        let middle = self.to_point([region.center()[0], 0.0])[0];
        let centered =
            Self { cycle: self.cycle.map(|[_, period]| [middle, period]), ..self.clone() };
        frame::bounds(region, &|place| centered.to_framed_point(place)).ok_or_else(|| self.hidden())
    }

    pub(crate) fn hidden(&self) -> Error {
        Error::Hidden { name: self.target.name().to_owned() }
    }

    fn inverse(&self, point: [f64; 2]) -> [f64; 2] {
        let Some(shortcut) = &self.shortcut else { return self.target.inverse(point) };
        let [longitude, latitude] = shortcut.place(point);
        [wrapped(longitude, 0.0, 360.0), latitude]
    }

    fn mirror(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.x_sign() * x, y]
    }

    /// The sky is seen from inside, so its maps are mirrored.
    pub(crate) fn x_sign(&self) -> f64 {
        if self.is_sky() { -1.0 } else { 1.0 }
    }

    fn place_to_data(&self, place: [f64; 2]) -> [f64; 2] {
        let [x, y] = self.source.forward(place);
        match self.data.bounds() {
            Some(bounds) if self.source.is_angular() => [wrapped(x, bounds.center()[0], 360.0), y],
            _ => [x, y],
        }
    }

    /// The data coordinates of a point that is known to be on the globe, at half the cost.
    pub(crate) fn to_data_unchecked(&self, point: [f64; 2]) -> [f64; 2] {
        self.place_to_data(self.inverse(self.mirror(point)))
    }

    /// The shortcut, if its longitudes and latitudes are the data's coordinates.
    pub(crate) fn shortcut_to_data(&self) -> Option<&Shortcut> {
        self.shortcut.as_ref().filter(|_| self.source.is_geographic() && self.data.is_geographic())
    }

    /// The data coordinates and the Jacobian at a point that is on the globe.
    pub(crate) fn local(&self, point: [f64; 2]) -> Option<Local> {
        let Some(shortcut) = self.shortcut_to_data() else { return self.by_differences(point) };
        let Local { position, steps: [along_x, along_y] } = shortcut.local(self.mirror(point));
        let steps = [along_x.map(|step| self.x_sign() * step), along_y];
        position[1].is_finite().then(|| Local { position: self.place_to_data(position), steps })
    }

    fn by_differences(&self, point: [f64; 2]) -> Option<Local> {
        let position = Some(self.to_data(point)).filter(|position| position[1].is_finite())?;
        let length = DIFFERENCE_STEP * self.target.radius();
        let is_geographic = self.data.is_geographic();
        let stretch = self.data.v_scale(position[1]);
        let step = |axis: usize, length: f64| {
            let mut neighbor = point;
            neighbor[axis] += length;
            let to = self.to_data_unchecked(neighbor);
            let change = if is_geographic && position[1].abs() > NEAR_POLE {
                // Differences of vectors on the sphere stay sound where longitudes do not.
                let center = sphere::to_vector(position);
                let chord = sphere::difference(sphere::to_vector(to), center);
                sphere::east_and_north(center)
                    .map(|towards| sphere::dot(chord, towards).to_degrees())
            } else {
                let x = if self.source.is_angular() {
                    wrapped(to[0], position[0], 360.0)
                } else {
                    to[0]
                };
                [(x - position[0]) * stretch, to[1] - position[1]]
            };
            change.map(|change| change / length)
        };
        // At the limb, one of the two sides is off the globe.
        let either_side = |axis| {
            Some(step(axis, length))
                .filter(|step| step[1].is_finite())
                .unwrap_or_else(|| step(axis, -length))
        };
        Some(Local { position, steps: [0, 1].map(either_side) })
    }
}

impl Local {
    pub(crate) const OFF_GLOBE: Self = Self { position: [f64::NAN; 2], steps: [[f64::NAN; 2]; 2] };

    /// The direction on the map of a vector of the data, with the vector's own length.
    #[inline(always)]
    pub(crate) fn turn(steps: [[f64; 2]; 2], [u, v]: [f64; 2]) -> [f64; 2] {
        let [[x_u, x_v], [y_u, y_v]] = steps;
        // This is the inverse of the Jacobian, but for a factor whose sign alone matters.
        let x = y_v * u - y_u * v;
        let y = x_u * v - x_v * u;
        let determinant = x_u * y_v - y_u * x_v;
        let scale =
            ((u * u + v * v) / (x * x + y * y + f64::MIN_POSITIVE)).sqrt().copysign(determinant);
        [x * scale, y * scale]
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Map").field("from", &self.source).field("to", &self.target).finish()
    }
}

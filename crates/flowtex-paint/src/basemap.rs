use std::sync::{Arc, Mutex, PoisonError};

use flowtex_geo::{GridLine, Map};
use flowtex_raster::{Area, View};

use crate::Picture;
use crate::stroke::{Distances, Path};

/// The side of a picture whose lines are one pixel wide. Larger pictures have wider lines.
const UNIT_SIDE: f64 = 1100.0;

/// One coat of a line: its width in line widths, and its grey and opacity.
type Coat = (f32, f32, f32);

/// How one kind of line is drawn.
struct Pen {
    /// A light line in a dark casing shows on every colour. The widest coat is first.
    on_color: &'static [Coat],
    /// On a transparent background the casing would look like two lines. Grey suits any paper.
    on_nothing: Coat,
}

const COAST: Pen =
    Pen { on_color: &[(2.8, 0.0, 0.6), (1.1, 1.0, 0.95)], on_nothing: (1.1, 0.4, 1.0) };
const GRATICULE: Pen =
    Pen { on_color: &[(2.2, 0.0, 0.22), (0.9, 1.0, 0.55)], on_nothing: (0.9, 0.5, 0.45) };
const LIMB: Pen = Pen { on_color: &[(1.0, 0.45, 0.8)], on_nothing: (1.0, 0.45, 0.8) };

/// The [`Map`] that a picture shows, and the lines to draw over it: coastlines and a graticule. With
/// either, the edge of the globe is drawn too.
///
/// ```
/// use flowtex_field::{Domain, Window, from_fn};
/// use flowtex_geo::{Map, MapKind, Projection};
/// use flowtex_paint::{Basemap, Paint};
/// use flowtex_raster::View;
///
/// let earth = Domain::new(Window::new(-180.0, 180.0, -90.0, 90.0)?).geographic(true);
/// let map = Map::new(&Projection::geographic(), &earth, &MapKind::Mollweide, None)?;
/// let wind = map.project(from_fn(|_, latitude: f64| [1.0, latitude.sin()]));
/// let view = View::fit(map.domain().bounds().unwrap(), 200)?;
/// let image = flowtex_lic::Lic::new().render(&wind, &view)?;
/// let picture = Paint::new().basemap(Basemap::new(&map).graticule(true)).apply(&image)?;
/// assert_eq!(picture.get(0, 0), Some([0.0; 4]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Basemap {
    map: Map,
    has_coastlines: bool,
    has_graticule: bool,
    line_width: Option<f64>,
    /// The lines of the latest view, for its other strips and frames.
    latest: Arc<Mutex<Option<Arc<Lines>>>>,
}

#[derive(Debug)]
struct Lines {
    /// The view, and whether it has coastlines and a graticule.
    key: (View, bool, bool),
    limb: Vec<Path>,
    coastlines: Vec<Path>,
    graticule: Vec<Path>,
}

impl Lines {
    /// From the bottom up.
    fn layers(&self) -> [(&[Path], &'static Pen); 3] {
        [(&self.graticule, &GRATICULE), (&self.coastlines, &COAST), (&self.limb, &LIMB)]
    }
}

impl Basemap {
    /// A map with no lines.
    pub fn new(map: &Map) -> Self {
        Self {
            map: map.clone(),
            has_coastlines: false,
            has_graticule: false,
            line_width: None,
            latest: Arc::default(),
        }
    }

    /// Sets whether coastlines are drawn. Needs the `coastlines` feature.
    #[cfg(feature = "coastlines")]
    #[must_use]
    pub fn coastlines(self, has_coastlines: bool) -> Self {
        Self { has_coastlines, ..self }
    }

    /// Sets whether meridians and parallels are drawn.
    #[must_use]
    pub fn graticule(self, has_graticule: bool) -> Self {
        Self { has_graticule, ..self }
    }

    /// Sets the width of the lines, which is kept within 0.5 to 16 pixels. By default it grows with
    /// the picture, from 1 to 4.
    #[must_use]
    pub fn line_width(self, pixels: impl Into<Option<f64>>) -> Self {
        Self { line_width: pixels.into().filter(|width| !width.is_nan()), ..self }
    }

    /// The map.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// Whether meridians and parallels are drawn.
    pub fn has_graticule(&self) -> bool {
        self.has_graticule
    }

    /// Draws over a picture that shows `area` of `view`.
    ///
    /// A [`Painter`](crate::Painter) does this itself. Parts that are drawn apart join up exactly.
    pub fn draw(&self, picture: &mut Picture, view: &View, area: Area) {
        let lines = self.lines(view);
        let width = self.width_in(view);
        // What lies under each line is noted before any line changes it.
        let mut marks = Vec::new();
        for (paths, pen) in lines.layers() {
            let reach = pen.on_color[0].0 * width / 2.0 + 0.5;
            Distances::new(paths, view, area, reach).for_each(|[column, row], distance| {
                let under = picture.get(column, row).map_or(0.0, |color| color[3]);
                marks.push((pen, [column, row], distance, under));
            });
        }
        for (pen, [column, row], distance, under) in marks {
            let on_color = pen.on_color.iter().map(|&coat| (coat, under));
            for ((widths, grey, opacity), share) in on_color.chain([(pen.on_nothing, 1.0 - under)])
            {
                let coverage = (widths * width / 2.0 + 0.5 - distance).clamp(0.0, 1.0);
                picture.cover(column, row, [grey, grey, grey, opacity * coverage * share]);
            }
        }
    }

    /// The same lines as an element of SVG, in the pixels of the view.
    pub fn svg(&self, view: &View) -> String {
        let lines = self.lines(view);
        let mut svg = String::from("<g fill=\"none\" stroke-linejoin=\"round\">\n");
        for (paths, pen) in lines.layers().into_iter().filter(|(paths, _)| !paths.is_empty()) {
            let data: String = paths.iter().map(|path| path.svg(view)).collect();
            for &(widths, grey, opacity) in pen.on_color {
                let width = widths * self.width_in(view);
                let grey = format!("{:02x}", (255.0 * grey) as u8).repeat(3);
                svg += &format!(
                    "<path stroke=\"#{grey}\" stroke-opacity=\"{opacity}\" stroke-width=\"{width:.2}\" d=\"{data}\"/>\n"
                );
            }
        }
        svg + "</g>\n"
    }

    fn width_in(&self, view: &View) -> f32 {
        let side = (view.width() as f64 * view.height() as f64).sqrt();
        self.line_width.map_or((side / UNIT_SIDE).clamp(1.0, 4.0), |width| width.clamp(0.5, 16.0))
            as f32
    }

    fn lines(&self, view: &View) -> Arc<Lines> {
        let key = (*view, self.has_coastlines, self.has_graticule);
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(lines) = latest().clone().filter(|lines| lines.key == key) {
            return lines;
        }
        let (map, window) = (&self.map, view.window());
        let pixel = view.step()[0].min(view.step()[1]);
        let has_lines = self.has_coastlines || self.has_graticule;
        #[cfg(feature = "coastlines")]
        let coastlines = self.has_coastlines.then(|| map.coastlines(window, pixel));
        #[cfg(not(feature = "coastlines"))]
        let coastlines: Option<Vec<flowtex_geo::Polyline>> = None;
        let limb = has_lines.then(|| map.limb(window, pixel));
        let graticule = self.has_graticule.then(|| map.graticule(window, pixel));
        let lines = Arc::new(Lines {
            key,
            limb: Path::of_all(limb.iter().flatten(), view),
            coastlines: Path::of_all(coastlines.iter().flatten(), view),
            graticule: Path::of_all(graticule.iter().flatten().flat_map(GridLine::pieces), view),
        });
        *latest() = Some(lines.clone());
        lines
    }
}

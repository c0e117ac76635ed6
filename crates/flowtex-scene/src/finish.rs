use flowtex::paint::{Blend, Color, Depth, Equalize, Painter, Scale};
use flowtex::prelude::*;

use crate::settings::settings;
use crate::{Error, Input, Result};

settings! {
    /// Contrast, colour and the legend.
    pub struct Finish("Colour") {
        /// What to colour by: speed, direction, vorticity, divergence, none, a tensor's anisotropy or
        /// sign, rgb for the direction in space, or a variable of any input [default: speed, or rgb for
        /// the fibres of a scan]
        #[setting(placeholder("NAME"))]
        pub color: Option<String>,
        /// With `color=rgb`, a variable from 0 to 1 that dims the colours, or none [default: a
        /// variable called FA, or a tensor's fractional anisotropy]
        #[setting(placeholder("NAME"))]
        pub brightness: Option<String>,
        /// The run of colours [default: viridis]
        #[setting(placeholder("NAME"))]
        pub colormap: Option<Colormap>,
        /// Run the colour map backwards
        pub reverse: bool,
        /// How values are spread over the colours [default: linear]
        #[setting(placeholder("SCALE"))]
        pub color_scale: Option<Scale>,
        /// The values at the ends of the colour map [default: the 1st and 99th percentile in view]
        #[setting(placeholder("MIN,MAX"))]
        pub color_range: Option<[f64; 2]>,
        /// How streaks and colour are put together [default: shade]
        pub blend: Option<Blend>,
        /// How much the streaks count in the blend, from 0 to 1
        #[setting(placeholder("SHARE"))]
        pub strength: Option<f64>,
        /// Multiplies the contrast of the streaks [default: 1]
        #[setting(placeholder("FACTOR"))]
        pub contrast: Option<f64>,
        /// Equalise the histogram of the streaks [default: none]
        #[setting(placeholder("KIND"))]
        pub equalize: Option<Equalize>,
        /// Light the streaks as ridges; 1 is bold [default: 0]
        #[setting(placeholder("STRENGTH"))]
        pub relief: Option<f64>,
        /// The colour where there is no data: #rrggbb, black, white or grey [default: transparent]
        #[setting(placeholder("COLOR"))]
        pub background: Option<Color>,
        /// Bits in each channel of a PNG [default: 8]
        #[setting(placeholder("BITS"))]
        pub depth: Option<Depth>,
        /// Draw coastlines over a map [default: with `legend`]
        #[setting(excludes(&["no_coastlines"]))]
        pub coastlines: bool,
        /// Draw no coastlines
        pub no_coastlines: bool,
        /// Draw meridians and parallels over a map [default: with `legend` and a projection]
        #[setting(excludes(&["no_graticule"]))]
        pub graticule: bool,
        /// Draw no meridians and parallels
        pub no_graticule: bool,
        /// Add axes and a colour bar round the picture
        pub legend: bool,
        /// A line of text above the legend [default: the level and the date of a map]
        #[setting(placeholder("TEXT"), requires("legend"))]
        pub title: Option<String>,
    }
}

/// All that turns the images of one view into finished pictures.
#[derive(Clone)]
pub struct Canvas {
    painter: Painter<'static>,
    legend: Option<Legend>,
    view: View,
}

impl std::fmt::Debug for Canvas {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Canvas")
            .field("painter", &self.painter)
            .field("view", &self.view)
            .finish_non_exhaustive()
    }
}

impl Finish {
    /// The colouring, which is by `usual` unless another is asked for.
    pub fn coloring(&self, input: &Input, usual: &str) -> Result<Option<Coloring<'static>>> {
        if self.is_rgb(input) {
            return Ok(None);
        }
        let coloring = match self.color.as_deref().unwrap_or(usual) {
            "none" if self.shapes_color() => {
                return Err(Error::usage(
                    "a colour map, scale or range needs something to colour by; add `color=speed`",
                ));
            }
            "none" => return Ok(None),
            "direction" => Coloring::by_direction(input.field()),
            name => {
                let quantity = input.quantity(name)?;
                let scale = match name {
                    "sign" => Scale::Diverging,
                    _ if input.is_derivative(name) => Scale::Diverging,
                    _ if self.color_range.is_none() => input.scale,
                    _ => Scale::Linear,
                };
                let coloring = Coloring::by(quantity.field).label(&quantity.name, &quantity.units);
                coloring.scale(scale).least_width(least_width(name))
            }
        };
        Ok(Some(self.shaped(coloring)))
    }

    pub(crate) fn shapes_color(&self) -> bool {
        self.colormap.is_some()
            || self.reverse
            || self.color_scale.is_some()
            || self.color_range.is_some()
    }

    /// The paint for a surface or a volume. `coloring` holds its scalar.
    pub(crate) fn in_space(
        &self,
        coloring: Coloring<'static>,
        view: &View,
    ) -> Result<Painter<'static>> {
        let is_by_direction = matches!(self.color.as_deref(), Some("direction" | "rgb"));
        if self.relief.is_some() || self.brightness.is_some() || is_by_direction {
            return Err(Error::usage(
                "`relief`, `brightness`, `color=direction` and `color=rgb` are for pictures of a plane",
            ));
        }
        let name = self.variable().unwrap_or("speed");
        let coloring = self.shaped(coloring).label(name, "").least_width(least_width(name));
        let is_colored = self.color.as_deref() != Some("none");
        Ok(self.paint().coloring(is_colored.then_some(coloring)).painter(view)?)
    }

    fn shaped(&self, mut coloring: Coloring<'static>) -> Coloring<'static> {
        if let Some(colormap) = self.colormap {
            coloring = coloring.colormap(colormap);
        }
        if let Some([min, max]) = self.color_range {
            coloring = coloring.range(min, max);
        }
        if let Some(scale) = self.color_scale {
            coloring = coloring.scale(scale);
        }
        coloring.reversed(self.reverse)
    }

    /// Whether the picture must be held in memory. Refuses one that is too large for that.
    pub fn needs_whole_image(&self, view: &View) -> Result<bool> {
        const MOST: usize = 1 << 28;
        let option = match self.equalize.unwrap_or_default() {
            _ if self.legend => "`legend`",
            Equalize::None => return Ok(false),
            _ => "`equalize`",
        };
        if view.width().saturating_mul(view.height()) > MOST {
            return Err(Error::Usage(format!(
                "{option} needs the whole picture in memory, and has a limit of {MOST} pixels; leave it out, or choose a smaller size"
            )));
        }
        Ok(true)
    }

    /// The variable to colour by, unless the colour comes from the vectors.
    pub fn variable(&self) -> Option<&str> {
        self.color.as_deref().filter(|name| !["speed", "direction", "rgb", "none"].contains(name))
    }

    /// Pale streaks to draw glyphs over. On a middle grey, the middle of a colour map would be lost.
    pub fn backdrop(&self, input: &Input, view: &View) -> Result<Painter<'static>> {
        const STRENGTH: f64 = 0.35;
        let white =
            Coloring::by(scalar_from_fn(|_, _| 1.0)).colormap(Colormap::Gray).range(0.0, 1.0);
        let paint = self.paint().coloring(white).smooth_edges(input.field());
        let paint = paint.blend(Blend::Multiply).strength(self.strength.unwrap_or(STRENGTH));
        Ok(paint.painter(view)?)
    }

    pub(crate) fn paint(&self) -> Paint<'static> {
        Paint::new()
            .blend(self.blend.unwrap_or_default())
            .strength(self.strength)
            .contrast(self.contrast.unwrap_or(1.0))
            .equalize(self.equalize.unwrap_or_default())
            .relief(self.relief.unwrap_or(0.0))
            .background(self.background.unwrap_or(Color::TRANSPARENT))
            .depth(self.depth.unwrap_or_default())
    }

    /// Settles the colours for a view.
    pub fn canvas(
        &self,
        input: &Input,
        coloring: Option<Coloring<'static>>,
        view: &View,
    ) -> Result<Canvas> {
        let paint = match self.direction_colors(input)? {
            // The colours fade to black with the anisotropy, so a mask should be black too.
            Some(colors) => self
                .paint()
                .direction_colors(colors)
                .background(self.background.unwrap_or(Color::BLACK)),
            None => self.paint().coloring(coloring),
        };
        let paint = paint.smooth_edges(input.field()).basemap(self.basemap(input)?);
        let is_lonlat = input.map().is_some_and(|map| map.projection().is_geographic());
        let legend = self.legend.then(|| {
            let [x, y] = match input.reading() {
                _ if input.is_projected() => ["", ""],
                _ if is_lonlat => ["longitude", "latitude"],
                reading => reading.map_or(["x", "y"], |reading| reading.axes()),
            };
            let legend = Legend::new()
                .axes(x, y)
                .title(&self.title.clone().unwrap_or_else(|| input.caption()));
            legend.geographic(is_lonlat).projected(input.is_projected())
        });
        Ok(Canvas { painter: paint.painter(view)?, legend, view: *view })
    }
}

/// The least width of a default range of colours, as a fraction of its top. Only a speed has one,
/// since a pressure or a temperature may matter in its fourth digit.
fn least_width(quantity: &str) -> f64 {
    if quantity == "speed" { 0.1 } else { 0.0 }
}

impl Canvas {
    /// Paints an image, and adds the legend if one was asked for.
    pub fn picture(&self, image: &Image) -> Picture {
        self.framed(self.painter.apply(image))
    }

    /// Adds the legend, if one was asked for.
    pub fn framed(&self, picture: Picture) -> Picture {
        match &self.legend {
            Some(legend) => legend.around(&picture, &self.view, &self.painter),
            None => picture,
        }
    }

    pub(crate) fn leaving_room_for(self, views: &[View]) -> Self {
        Self { legend: self.legend.map(|legend| legend.room_for(views)), ..self }
    }

    pub(crate) fn moved_to(self, view: &View) -> Self {
        Self { view: *view, ..self }
    }

    /// The paint, without the legend.
    pub fn painter(&self) -> &Painter<'static> {
        &self.painter
    }
}

//! One choice of field and look, at every level of zoom.

use std::sync::{Arc, OnceLock};

use flowtex::field::Domain;
use flowtex::paint::{Depth, Painter};
use flowtex::prelude::*;
use flowtex::raster::{Area, TILE_SIZE, TileRenderer};
use flowtex_scene::{Error, Input, Method, Movement, Options, Result, Scene};

use crate::cache::Cache;
use crate::data::Timeline;
use crate::settings::{Settings, index, parsed};

/// The frames of the loop.
pub(crate) const FRAMES: usize = 12;
/// A view may be 2³¹ pixels wide.
const LEVELS: usize = 24;

/// A level, and a tile's column and row from the top left.
pub(crate) type Address = [usize; 3];

/// The most pixels along a side of the field in which the extremes of the colour are looked for.
const SURVEY: usize = 768;

pub(crate) struct Layer {
    /// They draw this very look, with its range of colours, in any window and with no lines.
    pub settings: Settings,
    /// The same with the window and the lines that the viewer was started with.
    pub start: Settings,
    /// Its view is of the whole field.
    pub scene: Scene,
    pub painter: Painter<'static>,
    /// Each is of the square that level 0 shows.
    pub views: Vec<View>,
    pub timeline: Arc<Timeline>,
    /// The index of the step that is shown.
    pub step: usize,
    renderers: Cache<usize, Arc<dyn TileRenderer>>,
    extremes: OnceLock<[f64; 2]>,
}

/// A range in as few digits as keep its ends apart, since it is shown in the command.
pub(crate) fn rounded_range([low, high]: [f64; 2]) -> [f64; 2] {
    let digits = 2 + (low.abs().max(high.abs()) / (high - low)).log10().ceil() as usize;
    [low, high].map(|value| format!("{value:.digits$e}").parse().unwrap_or(value))
}

fn short(range: [f64; 2]) -> String {
    let end = |value: f64| match value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        true => value.to_string(),
        false => format!("{value:e}"),
    };
    rounded_range(range).map(end).join(",")
}

impl Layer {
    pub(crate) fn new(
        mut settings: Settings,
        input: Input,
        timeline: Arc<Timeline>,
    ) -> Result<Self> {
        let Options { source, look } = settings.options()?;
        let step = timeline.position(&source, &input);
        let whole_picture = [
            ("`size`", look.frame.size.is_some()),
            ("`texture`", look.streaks.texture.is_some()),
            ("`packed`", look.streaks.packed.is_some()),
            ("`method=fabric`", look.streaks.method == Method::Fabric),
            ("`equalize`", look.finish.equalize.unwrap_or_default() != Default::default()),
            ("`depth`", look.finish.depth == Some(Depth::Sixteen)),
        ];
        if let Some((option, _)) = whole_picture.iter().find(|(_, is_given)| *is_given) {
            return Err(Error::Usage(format!(
                "{option} does not apply to tiles; use it with render"
            )));
        }
        let mut scene = Scene::new(input.clone(), look)?;
        let coloring =
            scene.coloring()?.filter(|_| scene.look().finish.color.as_deref() != Some("direction"));
        if let Some(coloring) = coloring.filter(|_| scene.look().finish.color_range.is_none()) {
            let key = coloring.key(scene.view())?;
            settings.set("color-range", short(key.range()));
            if key.scale() != Default::default() {
                settings.set("color-scale", key.scale());
            }
            scene = Scene::new(input, settings.options()?.look)?;
        }
        // The page draws the lines over a map itself, so tiles have none.
        let mut finish = scene.look().finish.clone();
        finish.basemap(scene.input())?;
        (finish.legend, finish.coastlines, finish.graticule) = (false, false, false);
        let painter =
            finish.canvas(scene.input(), scene.coloring()?, scene.view())?.painter().clone();
        let start = settings.clone();
        ["window", "coastlines", "graticule"].iter().for_each(|name| settings.remove(name));
        ["no-coastlines", "no-graticule"].iter().for_each(|name| settings.remove(name));

        let whole = scene.view().window();
        let (half, [x, y]) = (whole.size()[0].max(whole.size()[1]) / 2.0, whole.center());
        let square = Window::new(x - half, x + half, y - half, y + half)?;
        let view = |level: usize| View::new(square, TILE_SIZE << level, TILE_SIZE << level).ok();
        let domain = scene.input().field().domain();
        let views = (0..LEVELS).map_while(view).map(|view| view.oriented(&domain)).collect();
        let (renderers, extremes) = (Cache::new(2, |_| 1), OnceLock::new());
        let layer =
            Self { settings, start, scene, painter, views, timeline, step, renderers, extremes };
        layer.renderer(index("z", "0", layer.views.len())?)?;
        Ok(layer)
    }

    /// The least and the greatest value of what gives the colour.
    pub(crate) fn extremes(&self) -> [f64; 2] {
        *self.extremes.get_or_init(|| {
            let [mut least, mut most] = [f64::INFINITY, f64::NEG_INFINITY];
            let whole = self.scene.view();
            let [width, height] = whole.area().size().map(|side| side.min(SURVEY));
            let view = View::new(whole.window(), width, height).unwrap_or(*whole);
            if let Some(coloring) = self.painter.coloring() {
                coloring.scalar().sample(&view.lattice(view.area()), &mut |_, values| {
                    least = values.iter().copied().fold(least, f64::min);
                    most = values.iter().copied().fold(most, f64::max);
                });
            }
            [least, most]
        })
    }

    /// A view in the layer's own x and y, which a projection does not turn into a box on the globe.
    pub(crate) fn view_of(&self, area: &str, size: &str) -> Result<View> {
        let window = parsed("window", area)?.look.frame.window;
        let framing = Framing::new().size(parsed("size", size)?.look.frame.size).window(window);
        let view = framing.view(&Domain::default())?;
        Ok(view.oriented(&self.scene.input().field().domain()))
    }

    fn renderer(&self, level: usize) -> Result<Arc<dyn TileRenderer>> {
        self.renderers
            .get_or_make(level, || Ok(self.scene.with_view(self.views[level]).renderer()?.into()))
    }

    /// Reads `z`, `x` and `y`.
    pub(crate) fn address(&self, [z, x, y]: [&str; 3]) -> Result<Address> {
        let level = index("z", z, self.views.len())?;
        Ok([level, index("x", x, 1 << level)?, index("y", y, 1 << level)?])
    }

    fn area(&self, [level, x, y]: Address) -> Area {
        let row = if self.views[level].is_y_down() { y } else { (1 << level) - 1 - y };
        Area::new([x, row].map(|index| (index * TILE_SIZE) as i64), [TILE_SIZE; 2])
    }

    pub(crate) fn tile(&self, address: Address, schedule: &Schedule<'_>) -> Result<Picture> {
        let (area, renderer) = (self.area(address), self.renderer(address[0])?);
        let image = schedule.render_area(&*renderer, area.grown(self.painter.margin()))?;
        Ok(self.painter.apply_within(&image, area))
    }

    /// Whether [`frames`](Self::frames) can be had. Spots move over the whole picture at once.
    pub(crate) fn loops(&self) -> bool {
        let streaks = &self.scene.look().streaks;
        self.scene.input().field().is_signed()
            && streaks.length_by.is_none()
            && [Method::Lic, Method::Olic, Method::Ris, Method::Sris].contains(&streaks.method)
    }

    /// The frames of a tile's loop, one below another.
    pub(crate) fn frames(&self, address: Address, schedule: &Schedule<'_>) -> Result<Picture> {
        if !self.loops() {
            return Err(Error::usage(
                "a loop needs vectors with a sign, streaks of one length, and lic, olic, ris or sris",
            ));
        }
        let (area, scene) = (self.area(address), self.scene.with_view(self.views[address[0]]));
        let schedule = schedule.clone().within(area.grown(self.painter.margin()));
        let (mut film, mut bytes) =
            (Movement::default().looped(scene, FRAMES, &schedule)?, Vec::new());
        while let Some(image) = film.next_image() {
            bytes.extend(self.painter.apply_within(&image?, area).bytes());
        }
        Ok(Picture::from_bytes(TILE_SIZE, FRAMES * TILE_SIZE, Depth::Eight, bytes)?)
    }
}

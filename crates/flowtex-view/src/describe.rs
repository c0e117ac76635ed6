//! What the page is told about a layer.

use flowtex::geo::{GridLine, MapKind, Polyline};
use flowtex::io::quoted;
use flowtex::paint::ColorKey;
use flowtex::prelude::*;
use flowtex::raster::Pixel;
use flowtex_scene::settings::Spelling;
use flowtex_scene::{Error, Result};
use serde_json::{Value, json};

use crate::layer::{FRAMES, Layer, rounded_range};
use crate::menus::{self, Variables};

/// A value must lie this share of the range beyond an end to count as clipped.
const CLIP_TOLERANCE: f64 = 0.004;

fn corners(window: Window) -> Value {
    json!([window.min()[0], window.max()[0], window.min()[1], window.max()[1]])
}

/// All but the menus, which take longer.
pub(crate) fn layer(layer: &Layer) -> Value {
    let (input, look, timeline) = (layer.scene.input(), layer.scene.look(), &layer.timeline);
    let words: Vec<_> = layer.settings.words().map(|word| quoted(&word)).collect();
    // The settings that these mention are mostly those that the viewer is started with.
    let as_flags = |sentences: Vec<String>| -> Vec<_> {
        sentences.iter().map(|sentence| Spelling::Flag.apply(sentence)).collect()
    };
    let steps = &timeline.steps;
    let is_lonlat = input.map().is_some_and(|map| map.projection().is_geographic());
    let axes = input.reading().map_or(["x", "y"], |reading| reading.axes());
    let slice = input.reading().and_then(|reading| reading.slice());
    json!({
        "name": input.name(),
        "axes": if is_lonlat { ["longitude", "latitude"] } else { axes },
        "window": corners(layer.scene.view().window()),
        "square": corners(layer.views[0].window()),
        "yDown": layer.views[0].is_y_down(),
        "wraps": input.map().is_some() && layer.views[0].wraps(&input.field().domain())[0],
        "levels": layer.views.len(),
        "frames": if layer.loops() { FRAMES } else { 0 },
        "times": steps.iter().map(|step| step.time).collect::<Vec<_>>(),
        "timeUnits": timeline.units,
        "timeLabels": labels(steps.len(), |index| steps[index].label.clone()),
        "time": layer.step,
        "dimensions": dimensions(layer),
        "slice": slice.filter(|(_, [low, high])| low < high).map(|((plane, position), range)| {
            json!({ "axis": plane.name(), "position": position, "range": range })
        }),
        "map": map(layer),
        "method": look.streaks.method.name(),
        "length": look.streaks.length.unwrap_or(Lic::DEFAULT_LENGTH),
        "color": look.finish.color.as_deref().unwrap_or("speed"),
        "colormaps": Colormap::NAMES,
        "key": layer.painter.key().map(|found| key(found, layer.extremes())),
        "notes": as_flags(input.notes()),
        "warnings": as_flags(input.warnings()),
        "command": format!("flowtex render {}", words.join(" ")),
    })
}

/// The layer, and what else can be drawn.
pub(crate) fn scene(shown: &Layer, variables: &Variables) -> Value {
    let fields = variables.fields.iter();
    let mut scene = layer(shown);
    scene["fields"] = fields.clone().map(|(label, _)| label.as_str()).collect();
    scene["drawableFields"] =
        fields.enumerate().filter(|(_, field)| field.1).map(|(index, _)| index).collect();
    scene["colors"] = json!(variables.colors);
    scene["methods"] = json!(menus::methods(shown));
    scene["scales"] = json!(menus::scales(shown));
    scene["projections"] = json!(menus::projections(shown));
    scene
}

/// An entry that has no value is labelled by its place.
fn labels(count: usize, label: impl Fn(usize) -> Option<String>) -> Vec<String> {
    let by_place = |index| format!("{} of {count}", index + 1);
    (0..count).map(|index| label(index).unwrap_or_else(|| by_place(index))).collect()
}

fn dimensions(layer: &Layer) -> Vec<Value> {
    let all = layer.scene.input().reading().into_iter().flat_map(|reading| reading.steps());
    all.filter(|steps| steps.size() > 1 && !layer.timeline.runs_along(steps.name()))
        .map(|steps| {
            let labels = labels(steps.size(), |index| steps.label(index));
            json!({ "name": steps.name(), "index": steps.index(), "labels": labels })
        })
        .collect()
}

fn map(layer: &Layer) -> Option<Value> {
    let (input, look) = (layer.scene.input(), layer.scene.look());
    let map = input.map()?;
    let kind = look.frame.projection.clone().unwrap_or_else(|| match input.is_projected() {
        true if map.is_sky() => MapKind::Mollweide,
        true => MapKind::Stereographic,
        false if map.projection().is_geographic() => MapKind::LonLat,
        false => MapKind::Native,
    });
    Some(json!({
        "projection": kind.to_string(),
        "isProjected": input.is_projected(),
        "isSky": map.is_sky(),
        "hasCenter": !matches!(kind, MapKind::LonLat | MapKind::Native | MapKind::Proj(_)),
        "coastlines": !map.is_sky() && !look.finish.no_coastlines,
        "graticule": look.finish.graticule || (input.is_projected() && !look.finish.no_graticule),
    }))
}

fn key(key: &ColorKey, [least, most]: [f64; 2]) -> Value {
    let stop = |index: u8| {
        key.color(f64::from(index) / 32.0).map(|channel| (255.0 * channel).round() as u8)
    };
    let [low, high] = key.range();
    // The slack at each end is mirrored into the range, so that it is measured on the key's scale.
    let clipped = [
        least < low && key.position(2.0 * low - least) > CLIP_TOLERANCE,
        most > high && key.position(2.0 * high - most) < 1.0 - CLIP_TOLERANCE,
    ];
    json!({
        "label": key.label(),
        "range": key.range(),
        "clipped": clipped,
        "scale": key.scale().name(),
        "colormap": key.colormap().name(),
        "stops": (0..=32).map(stop).collect::<Vec<_>>(),
    })
}

/// The range of colours that suits a view, on the layer's scale.
pub(crate) fn range(layer: &Layer, view: &View) -> Result<Value> {
    let mut finish = layer.scene.look().finish.clone();
    finish.color_range = None;
    finish.color_scale = layer.painter.key().map(ColorKey::scale);
    let coloring = finish.coloring(layer.scene.input(), "speed")?;
    let key = coloring.ok_or_else(|| Error::usage("`color=none` has no range"))?.key(view)?;
    Ok(json!({ "range": rounded_range(key.range()), "scale": key.scale().name() }))
}

/// What is missing is null. On any projection, the components are those of the data.
pub(crate) fn value(layer: &Layer, point: [f64; 2]) -> Value {
    let input = layer.scene.input();
    let position = input.map().map_or(point, |map| map.to_data(point));
    let [u, v] = input.unprojected().field().at(position);
    json!({
        "u": u,
        "v": v,
        "speed": u.hypot(v),
        "units": input.reading().map_or("", |reading| reading.units()),
        "color": layer.painter.coloring().map(|coloring| coloring.scalar().at(point)),
        "place": input.map().map(|map| map.to_place(point)).filter(|place| place[1].is_finite()),
    })
}

/// The lines over a map. Each is its columns and rows in turn, from the top left of the view.
pub(crate) fn lines(layer: &Layer, view: &View) -> Result<Value> {
    let map = layer.scene.input().map().ok_or_else(|| Error::usage("this field is not a map"))?;
    let (window, pixel) = (view.window(), view.step()[0]);
    let in_pixels = |line: &Polyline| -> Value {
        let vertex = |&point: &[f64; 2]| {
            let Pixel([column, row]) = view.to_pixel(point);
            let from_top = if view.is_y_down() { row } else { view.height() as f64 - row };
            [column, from_top].map(|pixels| (10.0 * pixels).round() / 10.0)
        };
        line.iter().flat_map(vertex).collect()
    };
    let graticule = map.graticule(window, pixel);
    Ok(json!({
        "coastlines": map.coastlines(window, pixel).iter().map(in_pixels).collect::<Value>(),
        "graticule": graticule.iter().flat_map(GridLine::pieces).map(in_pixels).collect::<Value>(),
        "limb": map.limb(window, pixel).iter().map(in_pixels).collect::<Value>(),
    }))
}

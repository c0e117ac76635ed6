//! What the page is told about a layer.

use flowtex::io::quoted;
use flowtex::paint::ColorKey;
use flowtex::prelude::*;
use flowtex_scene::Method;
use serde_json::{Value, json};

use crate::layer::{FRAMES, Layer};

fn corners(window: Window) -> Value {
    json!([window.min()[0], window.max()[0], window.min()[1], window.max()[1]])
}

pub(crate) fn scene(layer: &Layer, dataset: Option<&Dataset>) -> Value {
    let (input, look) = (layer.scene.input(), layer.scene.look());
    let fields: Vec<_> =
        dataset.iter().flat_map(|dataset| dataset.fields()).map(|(label, _)| label).collect();
    let time = dataset.and_then(|dataset| layer.settings.time(dataset));
    let colors = ["speed", "direction", "none"].into_iter();
    let colors = colors.chain(input.tensors().into_iter().flat_map(|_| ["anisotropy", "sign"]));
    let colors = colors.chain(dataset.into_iter().flat_map(Dataset::scalars));
    let methods =
        Method::ALL.iter().filter(|method| ![Method::Fabric, Method::Uflic].contains(method));
    let words: Vec<_> = layer.settings.words().map(|word| quoted(&word)).collect();
    json!({
        "name": input.name(),
        "axes": input.reading().map_or(["x", "y"], |reading| reading.axes()),
        "window": corners(layer.scene.view().window()),
        "square": corners(layer.views[0].window()),
        "yDown": layer.views[0].is_y_down(),
        "levels": layer.views.len(),
        "frames": if layer.loops() { FRAMES } else { 0 },
        "fields": fields,
        "times": time.as_ref().map_or(&[][..], |(axis, _)| axis.times()),
        "timeUnits": time.as_ref().map_or("", |(axis, _)| axis.units()),
        "time": time.as_ref().map_or(0, |(_, step)| *step),
        "methods": methods.map(|method| method.name()).collect::<Vec<_>>(),
        "method": look.streaks.method.name(),
        "length": look.streaks.length.unwrap_or(Lic::DEFAULT_LENGTH),
        "colors": colors.collect::<Vec<_>>(),
        "color": look.finish.color.as_deref().unwrap_or("speed"),
        "colormaps": Colormap::NAMES,
        "key": layer.painter.key().map(key),
        "notes": input.notes(),
        "command": format!("flowtex render {}", words.join(" ")),
    })
}

fn key(key: &ColorKey) -> Value {
    let stop = |index: u8| {
        key.color(f64::from(index) / 32.0).map(|channel| (255.0 * channel).round() as u8)
    };
    json!({
        "label": key.label(),
        "range": key.range(),
        "scale": key.scale().name(),
        "colormap": key.colormap().name(),
        "stops": (0..=32).map(stop).collect::<Vec<_>>(),
    })
}

/// What is missing is null.
pub(crate) fn value(layer: &Layer, point: [f64; 2]) -> Value {
    let [u, v] = layer.scene.input().field().at(point);
    json!({
        "u": u,
        "v": v,
        "speed": u.hypot(v),
        "units": layer.scene.input().reading().map_or("", |reading| reading.units()),
        "color": layer.painter.coloring().map(|coloring| coloring.scalar().at(point)),
    })
}

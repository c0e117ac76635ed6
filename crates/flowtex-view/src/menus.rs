//! The choices that can be drawn. Each is tried, since only that shows whether it works.

use flowtex::geo::MapKind;
use flowtex::paint::Scale;
use flowtex::prelude::*;
use flowtex_scene::{Look, Method, Scene};

use crate::data::Data;
use crate::layer::Layer;

/// The choices that take reading the files to try.
pub(crate) struct Variables {
    /// The label of each field that the names suggest, and whether it can be read.
    pub fields: Vec<(String, bool)>,
    pub colors: Vec<String>,
}

impl Variables {
    pub(crate) fn of(layer: &Layer, data: &Data) -> Self {
        let input = layer.scene.input();
        let mut fields = Vec::new();
        for (label, choice) in input.dataset().map(|dataset| dataset.fields()).unwrap_or_default() {
            let mut settings = layer.start.clone();
            settings.choose_field(&choice);
            let is_readable = label == input.name()
                || settings.options().and_then(|options| data.read(&options.source)).is_ok();
            fields.push((label, is_readable));
        }

        let mut colors = vec!["speed", "direction", "none"];
        let derived = ["vorticity", "divergence"].iter().filter(|_| input.field().is_signed());
        colors.extend(derived.filter(|name| input.quantity(name).is_ok()));
        colors.extend(input.tensors().iter().flat_map(|_| ["anisotropy", "sign"]));
        if let Some((dataset, reading)) = input.dataset().zip(input.reading()) {
            for name in dataset.scalars() {
                if !colors.contains(&name) && dataset.read_scalar(name, reading).is_ok() {
                    colors.push(name);
                }
            }
        }
        Self { fields, colors: colors.into_iter().map(str::to_owned).collect() }
    }
}

/// Whether the layer's field can be drawn with a change to its look.
fn works(layer: &Layer, change: impl FnOnce(&mut Look)) -> Option<Scene> {
    let mut look = layer.scene.look().clone();
    change(&mut look);
    Scene::new(layer.scene.input().clone(), look).ok()
}

pub(crate) fn methods(layer: &Layer) -> Vec<&'static str> {
    let draws = |&&method: &&Method| {
        let scene = works(layer, |look| look.streaks.method = method);
        scene.is_some_and(|scene| scene.with_view(layer.views[0]).renderer().is_ok())
    };
    // Fabric needs the whole picture.
    let in_tiles = Method::ALL.iter().filter(|&&method| method != Method::Fabric);
    in_tiles.filter(draws).map(|method| method.name()).collect()
}

pub(crate) fn scales(layer: &Layer) -> Vec<&'static str> {
    let [least, _] = layer.extremes();
    let suits = |&&scale: &&Scale| scale != Scale::Log || least >= 0.0;
    Scale::ALL.iter().filter(suits).map(|scale| scale.name()).collect()
}

pub(crate) fn projections(layer: &Layer) -> Vec<&'static str> {
    let Some(own) = layer.scene.input().projection() else { return Vec::new() };
    let shows_data = |name: &&str| {
        name.parse::<MapKind>().is_ok_and(|kind| {
            let is_native = kind == MapKind::Native;
            let choose = |look: &mut Look| {
                look.frame.center = look.frame.center.filter(|_| !is_native);
                look.frame.projection = Some(kind);
                look.frame.size = Some(Size::Width(64));
            };
            !(is_native && own.is_geographic()) && works(layer, choose).is_some()
        })
    };
    MapKind::NAMES.iter().copied().filter(shows_data).collect()
}

//! The data, what has been drawn of it, and the threads that draw.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::body::Bytes;
use flowtex::prelude::*;
use flowtex_scene::{Error, Input, Result, Scene};
use tokio::sync::Semaphore;

use crate::cache::Cache;
use crate::data::Data;
use crate::layer::Layer;
use crate::menus::Variables;
use crate::settings::{Query, Settings, index, parsed};

const TILE_BYTES: usize = 64 << 20;
/// A layer holds its field, so few are kept.
const LAYERS: usize = 6;
const INPUTS: usize = 3;
const MENUS: usize = 64;
/// The most pixels in a saved view: an 8K screen.
const LARGEST_PICTURE: usize = 1 << 25;

pub(crate) struct Studio {
    data: Data,
    /// Encoded tiles, by the path and query that asked for them.
    pub tiles: Cache<String, Bytes>,
    settings: Settings,
    schedule: Schedule<'static>,
    turns: Arc<Semaphore>,
    inputs: Cache<Settings, Input>,
    layers: Cache<Query, Arc<Layer>>,
    variables: Cache<Settings, Arc<Variables>>,
}

/// Says that work is no longer wanted once it is dropped.
struct Wanted(Arc<AtomicBool>);

impl Drop for Wanted {
    fn drop(&mut self) {
        self.0.store(false, Ordering::Relaxed);
    }
}

impl Studio {
    pub(crate) fn new(
        dataset: Option<Arc<Dataset>>,
        options: Vec<String>,
        schedule: Schedule<'static>,
    ) -> Result<Self> {
        let mut settings = Settings::from_words(&options);
        let data = Data::open(dataset, &settings.options()?.source)?;
        data.first_file().iter().for_each(|path| settings.set_file(path));
        let studio = Self {
            data,
            // An empty tile still has a key and a place in the list.
            tiles: Cache::new(TILE_BYTES, |tile| tile.len() + 4096),
            settings,
            // One more than can run, so that no thread waits for its next tile.
            turns: Arc::new(Semaphore::new(schedule.threads() + 1)),
            schedule,
            inputs: Cache::new(INPUTS, |_| 1),
            layers: Cache::new(LAYERS, |_| 1),
            variables: Cache::new(MENUS, |_| 1),
        };
        studio.layer(&Query::new())?;
        Ok(studio)
    }

    /// What is shown first.
    pub(crate) fn input(&self) -> Result<Input> {
        Ok(self.layer(&Query::new())?.scene.input().clone())
    }

    pub(crate) fn layer(&self, query: &Query) -> Result<Arc<Layer>> {
        self.layers.get_or_make(query.clone(), || {
            let mut rest = query.clone();
            let Some(time) = rest.remove("time") else { return self.first_step(query) };
            // Every step takes the settings of the first, so that the range of colours holds still.
            let first = self.layer(&rest)?;
            let steps = &first.timeline.steps;
            let mut settings = first.start.clone();
            settings
                .go_to(&steps[index("time", &time, steps.len())?], first.scene.input().reading());
            let input = self.read(&settings)?;
            Ok(Arc::new(Layer::new(settings, input, first.timeline.clone())?))
        })
    }

    /// The layer of a query with no time, which is at the step that the viewer was started with.
    fn first_step(&self, query: &Query) -> Result<Arc<Layer>> {
        let dataset = self.data.dataset(&self.settings.options()?.source)?;
        let mut settings = self.settings.changed(query, dataset.as_deref())?;
        if let Some(text) = query.get("select") {
            let chosen = parsed("select", text)?.source.select;
            // The entry that would be shown otherwise may be all gaps, and then there are none to keep.
            let shown = self.read(&settings).ok();
            settings.select(&chosen, shown.as_ref().and_then(Input::reading));
        }
        let timeline = Arc::new(self.data.timeline(&settings.options()?.source));
        let input = self.read(&settings)?;
        Ok(Arc::new(Layer::new(settings, input, timeline)?))
    }

    fn read(&self, settings: &Settings) -> Result<Input> {
        let read = || self.data.read(&settings.options()?.source);
        self.inputs.get_or_make(settings.for_reading(), read)
    }

    /// The fields and the colours that can be drawn in place of those of a layer.
    pub(crate) fn variables(&self, layer: &Layer) -> Result<Arc<Variables>> {
        let find = || Ok(Arc::new(Variables::of(layer, &self.data)));
        self.variables.get_or_make(layer.start.for_reading(), find)
    }

    /// Runs `work` in its turn. A request that is abandoned drops this future, which takes it out
    /// of the queue, or cancels it at its next tile.
    pub(crate) async fn run<T: Send + 'static>(
        self: Arc<Self>,
        work: impl FnOnce(&Self, &Schedule<'static>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let turn = self.turns.clone().acquire_owned().await.map_err(Error::input)?;
        let wanted = Wanted(Arc::new(AtomicBool::new(true)));
        let flag = wanted.0.clone();
        let done = tokio::task::spawn_blocking(move || {
            let (_turn, schedule) =
                (turn, self.schedule.clone().observe(move |_| flag.load(Ordering::Relaxed)));
            schedule.install(|| work(&self, &schedule))
        });
        done.await.map_err(|cause| Error::Input(format!("this is a bug in flowtex: {cause}")))?
    }
}

/// The part of a layer that a saved picture shows.
pub(crate) enum Part {
    /// What `render` takes as its window.
    Window(String),
    /// A window in the layer's own x and y.
    Area(String),
}

/// What `render` draws with a layer's settings and a size, and with the named kinds of lines.
pub(crate) fn picture(
    layer: &Layer,
    part: &Part,
    size: &str,
    lines: &[&str],
    schedule: &Schedule<'_>,
) -> Result<Picture> {
    let input = layer.scene.input().clone();
    let mut settings = layer.settings.clone();
    lines.iter().for_each(|kind| settings.switch_on(kind));
    let scene = match part {
        Part::Window(window) => {
            settings.set("window", window);
            settings.set("size", size);
            Scene::new(input, settings.options()?.look)?
        }
        Part::Area(area) => {
            // The first window may have set the centre of the projection.
            let mut look = settings.options()?.look;
            look.frame = layer.scene.look().frame.clone();
            Scene::new(input, look)?.with_view(layer.view_of(area, size)?)
        }
    };
    check_size(scene.view())?;
    Ok(scene.canvas()?.picture(&schedule.render(&*scene.renderer()?)?))
}

pub(crate) fn check_size(view: &View) -> Result<()> {
    if view.width().saturating_mul(view.height()) > LARGEST_PICTURE {
        let message = format!("`size` is over the limit of {LARGEST_PICTURE} pixels; use render");
        return Err(Error::Usage(message));
    }
    Ok(())
}

//! The data, what has been drawn of it, and the threads that draw.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::body::Bytes;
use flowtex::prelude::*;
use flowtex_scene::{Error, Input, Result, Scene};
use tokio::sync::Semaphore;

use crate::cache::Cache;
use crate::layer::Layer;
use crate::settings::{Query, Settings};

const TILE_BYTES: usize = 64 << 20;
/// A layer holds its field, so few are kept.
const LAYERS: usize = 6;
const INPUTS: usize = 3;
/// The most pixels in a saved view: an 8K screen.
const LARGEST_PICTURE: usize = 1 << 25;

pub(crate) struct Studio {
    pub dataset: Option<Arc<Dataset>>,
    /// Encoded tiles, by the path and query that asked for them.
    pub tiles: Cache<String, Bytes>,
    settings: Settings,
    schedule: Schedule<'static>,
    turns: Arc<Semaphore>,
    inputs: Cache<Settings, Input>,
    layers: Cache<Query, Arc<Layer>>,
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
        let studio = Self {
            dataset,
            // An empty tile still has a key and a place in the list.
            tiles: Cache::new(TILE_BYTES, |tile| tile.len() + 4096),
            settings: Settings::from_words(&options),
            // One more than can run, so that no thread waits for its next tile.
            turns: Arc::new(Semaphore::new(schedule.threads() + 1)),
            schedule,
            inputs: Cache::new(INPUTS, |_| 1),
            layers: Cache::new(LAYERS, |_| 1),
        };
        studio.layer(&Query::new())?;
        Ok(studio)
    }

    pub(crate) fn findings(&self) -> flowtex_scene::Findings {
        self.layer(&Query::new()).map(|layer| layer.scene.input().findings()).unwrap_or_default()
    }

    pub(crate) fn layer(&self, query: &Query) -> Result<Arc<Layer>> {
        self.layers.get_or_make(query.clone(), || {
            let settings = self.settings.changed(query, self.dataset.as_deref())?;
            let options = settings.options()?;
            let input =
                self.inputs.get_or_make(settings.for_reading(), || match &self.dataset {
                    Some(dataset) => Input::read(dataset.clone(), &options.source.selection()),
                    None => options.source.read(),
                })?;
            Ok(Arc::new(Layer::new(settings, input, options.look)?))
        })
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

/// What `render` draws with a layer's settings, a window and a size.
pub(crate) fn picture(
    layer: &Layer,
    window: &str,
    size: &str,
    schedule: &Schedule<'_>,
) -> Result<Picture> {
    let mut settings = layer.settings.clone();
    settings.set("window", window);
    settings.set("size", size);
    let scene = Scene::new(layer.scene.input().clone(), settings.options()?.look)?;
    if scene.view().width().saturating_mul(scene.view().height()) > LARGEST_PICTURE {
        return Err(Error::Usage(format!(
            "size is over the limit of {LARGEST_PICTURE} pixels; use render"
        )));
    }
    Ok(scene.canvas()?.picture(&schedule.render(&*scene.renderer()?)?))
}

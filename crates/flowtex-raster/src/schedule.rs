use crate::{Area, Counts, Error, Image, Levels, TILE_SIZE, View};
use flowtex_field::check_range;
use ndarray::{Array3, ArrayViewMut3, Axis, s};
use rayon::prelude::*;
use std::sync::Arc;

/// A technique, set up for one field and one view.
///
/// A tile must depend on nothing but its area: not on the thread, nor on the tiles before it.
pub trait TileRenderer: Send + Sync {
    /// The view being drawn.
    fn view(&self) -> &View;

    /// The number of values in each pixel.
    fn channels(&self) -> usize {
        1
    }

    /// The predicted distribution of the intensities.
    fn levels(&self) -> Levels;

    /// Whether a tile may start at any pixel, and not only at multiples of [`TILE_SIZE`]. A picture
    /// of one tile is then drawn as two halves, so that it keeps two threads busy. The default is
    /// `false`.
    fn is_divisible(&self) -> bool {
        false
    }

    /// Writes every value of `out`, which is `[channel, row, column]` of `tile`. A tile is at most
    /// [`TILE_SIZE`] pixels on a side.
    fn render_tile(&self, tile: Area, out: ArrayViewMut3<'_, f32>) -> Counts;

    /// Whether every tile so far was drawn. A [`Schedule`] asks before it returns an image, and a
    /// renderer that wraps another must pass the question on. The default is `Ok`.
    ///
    /// # Errors
    ///
    /// The first failure of something that the renderer relies on, such as a graphics device.
    fn status(&self) -> Result<(), Error> {
        Ok(())
    }
}

impl std::fmt::Debug for Schedule<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut debug = f.debug_struct("Schedule");
        debug.field("threads", &self.threads()).field("area", &self.area).finish_non_exhaustive()
    }
}

type Observer<'a> = dyn Fn(Area) -> bool + Send + Sync + 'a;

type Delegate<'a> = dyn Fn(&dyn TileRenderer) -> Result<Image, Error> + Send + Sync + 'a;

/// Shares tiles out among threads.
#[derive(Clone, Default)]
pub struct Schedule<'a> {
    pool: Option<Arc<rayon::ThreadPool>>,
    observer: Option<Arc<Observer<'a>>>,
    delegate: Option<Arc<Delegate<'a>>>,
    area: Option<Area>,
}

impl<'a> Schedule<'a> {
    /// The most threads that may be asked for.
    pub const MAX_THREADS: usize = 1024;

    /// Runs on rayon's current pool, which by default has a thread for each core.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs on `threads` threads of its own.
    ///
    /// # Errors
    ///
    /// [`Error::Field`] unless `threads` is from 1 to [`MAX_THREADS`](Self::MAX_THREADS), and
    /// [`Error::Threads`] if the system does not start them.
    pub fn with_threads(threads: usize) -> Result<Self, Error> {
        check_range("number of threads", threads as f64, 1.0, Self::MAX_THREADS as f64)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|cause| Error::Threads { threads, cause: cause.to_string() })?;
        Ok(Self { pool: Some(Arc::new(pool)), ..Self::default() })
    }

    /// The number of threads.
    pub fn threads(&self) -> usize {
        self.pool
            .as_ref()
            .map_or_else(rayon::current_num_threads, |pool| pool.current_num_threads())
    }

    /// Makes [`render`](Self::render), and so each frame of a film, draw only this part of its view.
    #[must_use]
    pub fn within(self, area: Area) -> Self {
        Self { area: Some(area), ..self }
    }

    pub(crate) fn area_of(&self, view: &View) -> Area {
        self.area.map_or(view.area(), |area| area.intersection(&view.area()))
    }

    /// Hands each call of [`render`](Self::render) on, for example to other processes.
    #[must_use]
    pub fn delegate(
        self,
        delegate: impl Fn(&dyn TileRenderer) -> Result<Image, Error> + Send + Sync + 'a,
    ) -> Self {
        Self { delegate: Some(Arc::new(delegate)), ..self }
    }

    /// Calls `observer` before each tile, from any thread. It returns false to cancel.
    #[must_use]
    pub fn observe(self, observer: impl Fn(Area) -> bool + Send + Sync + 'a) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Asks the observer whether to go on to `tile`.
    ///
    /// # Errors
    ///
    /// [`Error::Cancelled`] if it says no.
    pub fn proceed(&self, tile: Area) -> Result<(), Error> {
        self.observer
            .as_ref()
            .is_none_or(|observer| observer(tile))
            .then_some(())
            .ok_or(Error::Cancelled)
    }

    /// Runs `work` so that whatever it does in parallel uses this schedule's threads.
    pub fn install<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Draws the whole view.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] if it is too large for memory, and [`Error::Cancelled`] if the observer
    /// stops it.
    pub fn render(&self, renderer: &dyn TileRenderer) -> Result<Image, Error> {
        match &self.delegate {
            Some(delegate) => delegate(renderer),
            None => self.render_area(renderer, self.area_of(renderer.view())),
        }
    }

    /// Draws the part of the view within `area`, with the bits that it has in the whole.
    ///
    /// # Errors
    ///
    /// The same as for [`render`](Self::render).
    pub fn render_area(&self, renderer: &dyn TileRenderer, area: Area) -> Result<Image, Error> {
        self.render_over(renderer, area, None)
    }

    /// The same, in the memory of `spare` if that has the right shape. Fresh memory costs a page
    /// fault for every thousand pixels.
    ///
    /// # Errors
    ///
    /// The same as for [`render`](Self::render).
    pub fn render_over(
        &self,
        renderer: &dyn TileRenderer,
        area: Area,
        spare: Option<Image>,
    ) -> Result<Image, Error> {
        let (view, channels, levels) = (*renderer.view(), renderer.channels(), renderer.levels());
        let area = area.intersection(&view.area());
        let shape = (channels, area.height(), area.width());
        let mut image = match spare.filter(|spare| spare.values.dim() == shape) {
            Some(spare) => spare.reused(view, area, levels),
            None => Image::blank(view, area, channels, levels)?,
        };
        let [left, top] = area.corner();
        let parts = split(image.values.view_mut(), Axis(1), top)
            .flat_map(|strip| split(strip, Axis(2), left));
        let jobs: Vec<_> =
            area.tiles().map(|tile| tile.intersection(&view.area())).zip(parts).collect();
        // Bridging hands out one tile at a time, so no thread idles while another has a queue.
        let counts: Result<Vec<Counts>, Error> = self.install(|| {
            let draw =
                |(tile, out)| self.proceed(tile).map(|()| render_part(renderer, tile, area, out));
            jobs.into_iter().par_bridge().map(draw).collect()
        });
        counts?.into_iter().for_each(|counts| image.counts += counts);
        renderer.status()?;
        Ok(image)
    }
}

/// Cuts an array whose first pixel along `axis` is `start` at the borders between tiles.
fn split(
    values: ArrayViewMut3<'_, f32>,
    axis: Axis,
    start: i64,
) -> impl Iterator<Item = ArrayViewMut3<'_, f32>> {
    let (mut rest, mut len) = (Some(values), TILE_SIZE - start as usize % TILE_SIZE);
    std::iter::from_fn(move || {
        let values = rest.take().filter(|values| !values.is_empty())?;
        let at = std::mem::replace(&mut len, TILE_SIZE).min(values.len_of(axis));
        let (head, tail) = values.split_at(axis, at);
        rest = Some(tail);
        Some(head)
    })
}

fn render_part(
    renderer: &dyn TileRenderer,
    tile: Area,
    area: Area,
    mut out: ArrayViewMut3<'_, f32>,
) -> Counts {
    let part = tile.intersection(&area);
    if part == tile {
        return render_whole(renderer, tile, out);
    }
    let mut whole = Array3::zeros((renderer.channels(), tile.height(), tile.width()));
    let counts = render_whole(renderer, tile, whole.view_mut());
    let [rows, columns] = tile.place_of(&part);
    out.assign(&whole.slice(s![.., rows, columns]));
    counts
}

/// Draws a tile, in halves if it is the only one. That does not depend on the number of threads,
/// so neither does the picture.
fn render_whole(renderer: &dyn TileRenderer, tile: Area, out: ArrayViewMut3<'_, f32>) -> Counts {
    // Smaller halves would be mostly margin.
    const LEAST_HALF: usize = 96;
    let [width, height] = tile.size();
    let half = height / 2;
    if tile != renderer.view().area() || half < LEAST_HALF || !renderer.is_divisible() {
        return renderer.render_tile(tile, out);
    }
    let (lower, upper) = out.split_at(Axis(1), half);
    let (mut counts, more) = rayon::join(
        || renderer.render_tile(Area::new([0, 0], [width, half]), lower),
        || renderer.render_tile(Area::new([0, half as i64], [width, height - half]), upper),
    );
    counts += more;
    counts
}

#[cfg(test)]
mod tests {
    use super::*;
    use flowtex_field::Window;

    struct Numbered(View);

    impl TileRenderer for Numbered {
        fn view(&self) -> &View {
            &self.0
        }

        fn levels(&self) -> Levels {
            Levels::new(0.0, 1.0)
        }

        fn render_tile(&self, tile: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
            let [x, y] = tile.corner().map(|c| c as usize);
            assert_eq!([x % TILE_SIZE, y % TILE_SIZE], [0, 0]);
            out.indexed_iter_mut()
                .for_each(|((_, r, c), value)| *value = ((y + r) * 1000 + x + c) as f32);
            Counts::default()
        }
    }

    fn numbered(width: usize, height: usize) -> Numbered {
        Numbered(View::new(Window::new(0.0, 1.0, 0.0, 1.0).unwrap(), width, height).unwrap())
    }

    #[test]
    fn any_area_gets_its_own_pixels_from_whole_tiles() {
        let image =
            Schedule::new().render_area(&numbered(700, 600), Area::new([250, 3], [900, 520]));
        let image = image.unwrap();
        assert_eq!(image.values().dim(), (520, 450));
        assert!(
            image
                .values()
                .indexed_iter()
                .all(|((r, c), &v)| v as usize == (r + 3) * 1000 + c + 250)
        );
    }

    #[test]
    fn an_observer_can_cancel_and_an_absurd_size_is_refused() {
        let cancelled = Schedule::new().observe(|_| false).render(&numbered(9, 9));
        assert_eq!(cancelled.unwrap_err(), Error::Cancelled);
        let absurd = Schedule::new().render(&numbered(1 << 31, 1 << 31));
        assert!(matches!(absurd, Err(Error::TooLarge { .. })));
    }
}

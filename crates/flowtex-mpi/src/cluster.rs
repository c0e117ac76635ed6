use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use flowtex::io::StillWriter;
use flowtex::ndarray::s;
use flowtex::raster::{Counts, Error, Image, Schedule, TileRenderer};
use mpi::Threading;
use mpi::environment::Universe;

use crate::link::Link;

/// This process's membership of an MPI job. Dropping it ends MPI. Needs the `mpi` feature.
pub struct Job {
    cluster: Cluster,
    failure: Option<String>,
    _universe: Universe,
}

impl Job {
    /// Starts MPI if `mpirun`, `mpiexec` or `srun` launched this process beside others.
    ///
    /// Returns `None` outside a job, in a job of one rank, or if MPI was already started.
    pub fn join() -> Option<Self> {
        ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"].into_iter().find_map(std::env::var_os)?;
        let (universe, _) = mpi::initialize_with_threading(Threading::Serialized)?;
        let link = Link::new()?;
        let cluster = Cluster { is_writer: link.is_writer(), link: Arc::new(Mutex::new(link)) };
        Some(Self { cluster, failure: None, _universe: universe })
    }

    /// The handle through which drawing is shared among the ranks.
    pub fn cluster(&self) -> Cluster {
        self.cluster.clone()
    }

    /// Waits for the other ranks, and ends MPI. A worker's `failure` becomes the writer's error, so
    /// that nobody waits for work that will not come.
    pub fn leave(mut self, failure: Option<&str>) {
        self.failure = failure.map(str::to_owned);
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("cluster", &self.cluster).finish_non_exhaustive()
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cluster.link().close(self.failure.as_deref().unwrap_or("it stopped early"));
    }
}

/// Shares drawing among the ranks. All of them must make the same calls in the same order.
#[derive(Clone)]
pub struct Cluster {
    is_writer: bool,
    link: Arc<Mutex<Link>>,
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster").field("is_writer", &self.is_writer).finish_non_exhaustive()
    }
}

impl Cluster {
    /// Whether this is rank 0, the *writer*, which collects the results. The others are *workers*.
    pub fn is_writer(&self) -> bool {
        self.is_writer
    }

    fn link(&self) -> MutexGuard<'_, Link> {
        self.link.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Saves a still picture. Each worker draws and paints strips of it on its `local` threads.
    ///
    /// The writer gets the counts of all workers together, and a worker gets zeros.
    ///
    /// # Errors
    ///
    /// [`flowtex::Error::Io`] if the file cannot be written, and [`Error::Elsewhere`] if another
    /// rank failed or was set to draw a different picture.
    pub fn save(&self, writer: &StillWriter<'_>, local: &Schedule<'_>) -> flowtex::Result<Counts> {
        let (strips, mut link, mut total) = (writer.strips(1), self.link(), Counts::default());
        if !self.is_writer {
            let mut last = None;
            link.serve(strips.len(), |index| {
                let image = writer.draw(strips[index], local, last.take())?;
                let image = last.insert(image);
                Ok(pack(local.install(|| writer.rows(image, strips[index])), image.counts()))
            })?;
            return Ok(total);
        }
        let rows = link.gather(strips.len()).map(|bytes| Ok(unpack(bytes?, &mut total)));
        writer.write::<flowtex::Error>(rows)?;
        Ok(total)
    }

    /// A schedule whose `render` is shared among the ranks, for films and other work on whole
    /// images. Only the writer gets the image; a worker gets a blank one.
    pub fn schedule<'a>(&self, local: Schedule<'a>) -> Schedule<'a> {
        let cluster = self.clone();
        local.clone().delegate(move |renderer| cluster.render(renderer, &local))
    }

    fn render(&self, renderer: &dyn TileRenderer, local: &Schedule<'_>) -> Result<Image, Error> {
        let (whole, mut link, mut total) = (renderer.view().area(), self.link(), Counts::default());
        Image::assemble(renderer, |mut values| {
            let strips = whole.strips(1);
            if !self.is_writer {
                link.serve(strips.len(), |index| {
                    let image = local.render_area(renderer, strips[index])?;
                    let bytes: Vec<_> = image.channels().iter().map(|v| v.to_le_bytes()).collect();
                    Ok(pack(bytes.into_flattened(), image.counts()))
                })?;
                return Ok(total);
            }
            for (bytes, strip) in link.gather(strips.len()).zip(&strips) {
                let (bytes, [rows, _]) = (unpack(bytes?, &mut total), whole.place_of(strip));
                let mut part = values.slice_mut(s![.., rows, ..]);
                if bytes.len() != 4 * part.len() {
                    return Err(Error::Elsewhere(crate::link::DISAGREEMENT.to_owned()));
                }
                let numbers = bytes.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes));
                part.iter_mut().zip(numbers).for_each(|(out, value)| *out = value);
            }
            Ok(total)
        })
    }
}

/// The counts follow the pixels, which then need not be moved.
fn pack(mut bytes: Vec<u8>, counts: Counts) -> Vec<u8> {
    bytes.extend([counts.lines, counts.hits, counts.samples].map(u64::to_le_bytes).as_flattened());
    bytes
}

fn unpack(mut bytes: Vec<u8>, total: &mut Counts) -> Vec<u8> {
    let counts = bytes.split_off(bytes.len().saturating_sub(24));
    let sums = [&mut total.lines, &mut total.hits, &mut total.samples];
    for (sum, &count) in sums.into_iter().zip(counts.as_chunks().0) {
        *sum += u64::from_le_bytes(count);
    }
    bytes
}

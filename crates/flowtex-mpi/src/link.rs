//! The messages between the writer and its workers.
//!
//! Work comes in rounds of numbered tasks. However a rank ends, the writer sends each worker one
//! `Stop` and gets one `Goodbye`, so an error anywhere leaves nobody waiting.

use std::collections::BTreeMap;
use std::time::Duration;

use flowtex::raster::Error;
use mpi::topology::SimpleCommunicator;
use mpi::traits::*;
use mpi::{Rank, Tag};

const WRITER: Rank = 0;
/// From the writer: a task's index and the number of tasks; the end of a round; the end of all.
const TASK: Tag = 0;
const ROUND_OVER: Tag = 1;
const STOP: Tag = 2;
/// From a worker: a task's result; why it will do no more.
const RESULT: Tag = 3;
const GOODBYE: Tag = 4;

/// A rank that waits sleeps this long between looks. MPI's own waiting would spin on a core.
const NAP: Duration = Duration::from_micros(200);
/// How many tasks for each worker may be out or waiting their turn, which bounds the writer's memory.
const AHEAD: usize = 2;

pub(crate) const DISAGREEMENT: &str =
    "the ranks see pictures of different sizes; give them all the same files and options";

pub(crate) struct Link {
    rank: Rank,
    size: Rank,
    /// The workers that have said goodbye; or on a worker, 1 once it is told to stop.
    ended: Rank,
}

struct Message {
    from: Rank,
    tag: Tag,
    bytes: Vec<u8>,
}

fn send(to: Rank, tag: Tag, bytes: &[u8]) {
    SimpleCommunicator::world().process_at_rank(to).send_with_tag(bytes, tag);
}

fn poll() -> Option<Message> {
    let (bytes, status) =
        SimpleCommunicator::world().any_process().immediate_matched_probe()?.matched_receive_vec();
    Some(Message { from: status.source_rank(), tag: status.tag(), bytes })
}

impl Link {
    /// Unless this rank is alone.
    pub(crate) fn new() -> Option<Self> {
        let world = SimpleCommunicator::world();
        (world.size() > 1).then(|| Self { rank: world.rank(), size: world.size(), ended: 0 })
    }

    pub(crate) fn is_writer(&self) -> bool {
        self.rank == WRITER
    }

    fn try_receive(&mut self) -> Option<Message> {
        poll().inspect(|message| self.ended += Rank::from([STOP, GOODBYE].contains(&message.tag)))
    }

    fn receive(&mut self) -> Message {
        loop {
            match self.try_receive() {
                Some(message) => return message,
                None => std::thread::sleep(NAP),
            }
        }
    }

    /// On the writer, the result of each task of a round, in order.
    pub(crate) fn gather(&mut self, tasks: usize) -> impl Iterator<Item = Result<Vec<u8>, Error>> {
        let mut round = Round {
            idle: (1..self.size).rev().collect(),
            link: self,
            tasks,
            handed: 0,
            busy: BTreeMap::new(),
            results: BTreeMap::new(),
        };
        (0..tasks).map(move |task| round.result(task))
    }

    /// On a worker, does the tasks of a round that it is handed.
    pub(crate) fn serve(
        &mut self,
        tasks: usize,
        mut work: impl FnMut(usize) -> Result<Vec<u8>, Error>,
    ) -> Result<(), Error> {
        loop {
            let Message { tag, bytes, .. } = self.receive();
            let numbers: Vec<_> =
                bytes.as_chunks().0.iter().map(|&b| u64::from_le_bytes(b) as usize).collect();
            match (tag, &*numbers) {
                (TASK, &[task, of]) if of == tasks => send(WRITER, RESULT, &work(task)?),
                (TASK, _) => return Err(Error::Elsewhere(DISAGREEMENT.to_owned())),
                (ROUND_OVER, _) => return Ok(()),
                _ => return Err(Error::Cancelled),
            }
        }
    }

    /// `reason` is what the writer reports if it still needs this worker.
    pub(crate) fn close(&mut self, reason: &str) {
        if self.is_writer() {
            (1..self.size).for_each(|worker| send(worker, STOP, &[]));
        } else {
            send(WRITER, GOODBYE, reason.as_bytes());
        }
        while self.ended < if self.is_writer() { self.size - 1 } else { 1 } {
            self.receive();
        }
    }
}

struct Round<'l> {
    link: &'l mut Link,
    tasks: usize,
    handed: usize,
    idle: Vec<Rank>,
    busy: BTreeMap<Rank, usize>,
    results: BTreeMap<usize, Vec<u8>>,
}

impl Round<'_> {
    fn result(&mut self, task: usize) -> Result<Vec<u8>, Error> {
        let limit = self.tasks.min(task + AHEAD * (self.link.size as usize - 1));
        loop {
            while self.handed < limit
                && let Some(worker) = self.idle.pop()
            {
                send(
                    worker,
                    TASK,
                    [self.handed, self.tasks].map(|n| (n as u64).to_le_bytes()).as_flattened(),
                );
                self.busy.insert(worker, self.handed);
                self.handed += 1;
            }
            // Workers that are waiting get new tasks before the writer turns to its file.
            let is_ready = self.results.contains_key(&task);
            match if is_ready { self.link.try_receive() } else { Some(self.link.receive()) } {
                Some(Message { from, tag: RESULT, bytes }) => {
                    self.results.extend(self.busy.remove(&from).zip(Some(bytes)));
                    self.idle.push(from);
                }
                Some(Message { from, bytes, .. }) => {
                    let reason = String::from_utf8_lossy(&bytes);
                    return Err(Error::Elsewhere(format!("rank {from} failed: {reason}")));
                }
                None => break,
            }
        }
        if task + 1 == self.tasks {
            (1..self.link.size).for_each(|worker| send(worker, ROUND_OVER, &[]));
        }
        Ok(self.results.remove(&task).unwrap_or_default())
    }
}

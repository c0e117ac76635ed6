//! Gathers a part of an array from its chunks.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{ArrayD, Axis, Dimension, Slice};
use rayon::prelude::*;

use super::codec::Pipeline;
use super::store::Store;
use crate::dataset::{Blob, Source, Values};
use crate::error::{Result, bail};

/// The most chunks of one read. Chunks that were never written cost time, but take no room.
const MAX_CHUNKS: usize = 1 << 20;
/// The unpacked bytes that are worked on at a time, unless one chunk has more.
const BATCH_BYTES: usize = 1 << 25;

pub(super) struct Array {
    pub store: Arc<Store>,
    pub prefix: String,
    pub shape: Vec<usize>,
    pub fill: f64,
    pub is_single: bool,
    pub chunking: Chunking,
}

pub(super) struct Chunking {
    /// What stands before the indices in a key, and between them.
    pub key_start: Option<&'static str>,
    pub separator: char,
    pub shards: Option<Shards>,
    pub pipeline: Pipeline,
}

/// Several chunks under one key, with an index of their offsets and lengths.
pub(super) struct Shards {
    /// The chunks along each dimension of a shard.
    pub counts: Vec<usize>,
    pub index: Pipeline,
    pub is_index_first: bool,
}

/// The last shard that was opened.
struct OpenShard {
    key: String,
    /// Its bytes and its index, if it exists.
    content: Option<(Blob, ArrayD<f64>)>,
}

impl Source for Array {
    fn read(&self, indices: &[Option<usize>]) -> Result<Values> {
        let range = |(index, &len): (&Option<usize>, &usize)| {
            index.map_or(0..len, |index| index..index + 1)
        };
        let wanted: Vec<Range<usize>> = indices.iter().zip(&self.shape).map(range).collect();
        Ok(match self.is_single {
            true => {
                Values::Single(without_fixed(self.gather(&wanted, |value| value as f32)?, indices))
            }
            false => Values::Double(without_fixed(self.gather(&wanted, |value| value)?, indices)),
        })
    }
}

fn without_fixed<T>(array: ArrayD<T>, indices: &[Option<usize>]) -> ArrayD<T> {
    let fixed = (0..indices.len()).rev().filter(|&axis| indices[axis].is_some());
    fixed.fold(array, |array, axis| array.index_axis_move(Axis(axis), 0))
}

impl Array {
    fn gather<T: Copy>(&self, wanted: &[Range<usize>], convert: fn(f64) -> T) -> Result<ArrayD<T>> {
        let pipeline = &self.chunking.pipeline;
        let size = pipeline.shape();
        let first: Vec<usize> =
            wanted.iter().zip(size).map(|(range, size)| range.start / size).collect();
        let counts: Vec<usize> =
            (0..size.len()).map(|i| wanted[i].end.div_ceil(size[i]) - first[i]).collect();
        if counts.iter().copied().fold(1, usize::saturating_mul) > MAX_CHUNKS {
            bail!(
                Unsupported,
                "more than the limit of {MAX_CHUNKS} chunks would be read; use larger chunks"
            );
        }
        let position =
            |offset: ndarray::IxDyn| first.iter().zip(offset.slice()).map(|(a, b)| a + b).collect();
        let mut chunks: Vec<Vec<usize>> =
            ndarray::indices(counts).into_iter().map(position).collect();
        // The chunks of one shard are read together, so that it is opened once.
        chunks.sort_by_key(|chunk| self.outer(chunk));

        let shape: Vec<usize> = wanted.iter().map(Range::len).collect();
        crate::dataset::check_memory(shape.iter().product(), size_of::<T>())?;
        let mut all = ArrayD::from_elem(shape, convert(self.fill));
        let mut shard = None;
        for batch in chunks.chunks((BATCH_BYTES / pipeline.unpacked_bytes()).max(1)) {
            let packed: Vec<_> =
                batch.iter().map(|chunk| self.fetch(chunk, &mut shard)).collect::<Result<_>>()?;
            let overlap = |chunk: &[usize], i: usize| {
                let start = chunk[i] * size[i];
                wanted[i].start.max(start)..wanted[i].end.min(start.saturating_add(size[i]))
            };
            let unpack = |(chunk, bytes): (&Vec<usize>, Option<Vec<u8>>)| {
                let within = |i: usize| shifted(overlap(chunk, i), chunk[i] * size[i]);
                bytes
                    .map(|bytes| {
                        pipeline.decode(bytes, &(0..size.len()).map(within).collect::<Vec<_>>())
                    })
                    .transpose()
            };
            let parts: Vec<_> = batch.par_iter().zip(packed).map(unpack).collect::<Result<_>>()?;
            for (chunk, part) in batch.iter().zip(parts) {
                let Some(part) = part else { continue };
                let place = |i: usize| Slice::from(shifted(overlap(chunk, i), wanted[i].start));
                let mut target = all.slice_each_axis_mut(|axis| place(axis.axis.index()));
                target.zip_mut_with(&part, |target, &value| *target = convert(value));
            }
        }
        Ok(all)
    }

    /// The indices in the key that holds a chunk.
    fn outer(&self, chunk: &[usize]) -> Vec<usize> {
        match &self.chunking.shards {
            Some(shards) => {
                chunk.iter().zip(&shards.counts).map(|(index, count)| index / count).collect()
            }
            None => chunk.to_vec(),
        }
    }

    /// The packed bytes of a chunk, unless it was never written.
    fn fetch(&self, chunk: &[usize], open: &mut Option<OpenShard>) -> Result<Option<Vec<u8>>> {
        let Chunking { key_start, separator, shards, pipeline } = &self.chunking;
        let numbers = self.outer(chunk).into_iter().map(|index| index.to_string());
        let words: Vec<String> = key_start.map(str::to_owned).into_iter().chain(numbers).collect();
        let key = self.prefix.clone()
            + &if words.is_empty() { "0".to_owned() } else { words.join(&separator.to_string()) };
        let limit = pipeline.largest_packed() as u64;
        let part = |blob: &Blob, start: u64, len: u64| {
            if len > limit {
                bail!(
                    Damaged,
                    "a chunk of {key} has {len} bytes for {}",
                    pipeline.unpacked_bytes()
                );
            }
            Ok(blob.read(start..start.saturating_add(len))?.into_owned())
        };
        let Some(shards) = shards else {
            return self.store.get(&key, limit)?.map(|blob| part(&blob, 0, blob.len())).transpose();
        };
        if open.as_ref().is_none_or(|open| open.key != key) {
            let content =
                self.store.get_for_parts(&key)?.map(|blob| shards.open(blob)).transpose()?;
            *open = Some(OpenShard { key: key.clone(), content });
        }
        let Some((blob, index)) = open.as_ref().and_then(|open| open.content.as_ref()) else {
            return Ok(None);
        };
        let inner: Vec<usize> =
            chunk.iter().zip(&shards.counts).map(|(index, count)| index % count).collect();
        match [0, 1].map(|field| index[&[&inner[..], &[field]].concat()[..]] as u64) {
            [u64::MAX, u64::MAX] => Ok(None),
            [start, len] => part(blob, start, len).map(Some),
        }
    }
}

impl Shards {
    fn open(&self, blob: Blob) -> Result<(Blob, ArrayD<f64>)> {
        let len = self.index.fixed_bytes() as u64;
        let start = if self.is_index_first { 0 } else { blob.len().saturating_sub(len) };
        let whole: Vec<_> = self.index.shape().iter().map(|&len| 0..len).collect();
        let index = self.index.decode(blob.read(start..start + len)?.into_owned(), &whole)?;
        Ok((blob, index))
    }
}

fn shifted(range: Range<usize>, origin: usize) -> Range<usize> {
    range.start - origin..range.end - origin
}

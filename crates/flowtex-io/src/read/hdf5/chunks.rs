//! Chunked datasets that may grow to a fixed maximum shape.
//!
//! HDF5 numbers the chunks of a fixed-array or implicit index by the maximum shape. `hdf5-reader`
//! 0.12 numbers them by the present shape, and so puts them in the wrong places.

use crate::dataset::checked_count;
use crate::error::{Result, bail};
use crate::read::netcdf::guarded;
use hdf5_reader::chunk_index::{ChunkEntry, collect_implicit_chunk_entries};
use hdf5_reader::filters::apply_pipeline_with_limit;
use hdf5_reader::fixed_array::collect_fixed_array_chunk_entries_storage;
use hdf5_reader::messages::HdfMessage;
use hdf5_reader::messages::filter_pipeline::FilterDescription;
use hdf5_reader::messages::layout::{ChunkIndexing, DataLayout};
use hdf5_reader::{Dataset, Hdf5File};
use ndarray::{ArrayD, ArrayViewD, Slice};
use std::ops::Range;

pub(super) struct FixedChunks<'f> {
    file: &'f Hdf5File,
    dataset: &'f Dataset,
    maximum: &'f [u64],
    address: u64,
    sides: Vec<u32>,
    is_implicit: bool,
    filters: Vec<FilterDescription>,
}

impl<'f> FixedChunks<'f> {
    /// The chunks of a dataset, if the library would misplace them.
    pub(super) fn if_misread(file: &'f Hdf5File, dataset: &'f Dataset) -> Result<Option<Self>> {
        let Some(maximum) = dataset.max_dims().filter(|maximum| *maximum != dataset.shape()) else {
            return Ok(None);
        };
        let header = guarded(|| file.get_or_parse_header(dataset.address()))?;
        let mut filters = Vec::new();
        let mut layout = None;
        for message in &header.messages {
            match message {
                HdfMessage::FilterPipeline(pipeline) => filters.clone_from(&pipeline.filters),
                HdfMessage::DataLayout(message) => layout = Some(&message.layout),
                _ => {}
            }
        }
        let Some(&DataLayout::Chunked {
            address,
            chunk_indexing:
                Some(ref index @ (ChunkIndexing::Implicit | ChunkIndexing::FixedArray { .. })),
            ..
        }) = layout
        else {
            return Ok(None);
        };
        let sides = dataset.chunks().unwrap_or_default();
        if sides.len() != maximum.len() || sides.contains(&0) {
            bail!(Damaged, "chunks of shape {sides:?} do not fit an array of {maximum:?}");
        }
        let is_written =
            !hdf5_reader::io::Cursor::is_undefined_offset(address, file.superblock().offset_size);
        let is_implicit = *index == ChunkIndexing::Implicit;
        Ok(is_written.then_some(Self {
            file,
            dataset,
            maximum,
            address,
            sides,
            is_implicit,
            filters,
        }))
    }

    /// The stored bytes of a box of values, which must not be empty.
    pub(super) fn read(&self, ranges: &[Range<usize>]) -> Result<Vec<u8>> {
        let width = guarded(|| self.dataset.raw_element_size())?;
        // The bytes of a value are one more axis.
        let shape: Vec<usize> = ranges.iter().map(Range::len).chain([width]).collect();
        let chunk_shape: Vec<usize> =
            self.sides.iter().map(|&side| side as usize).chain([width]).collect();
        let chunk_len = checked_count(chunk_shape.iter().copied())?;
        let mut whole = ArrayD::<u8>::zeros(shape);
        let fill = self.dataset.fill_value().and_then(|fill| fill.value.as_deref());
        if let Some(fill) = fill.filter(|fill| fill.len() == width) {
            whole.assign(&ndarray::aview1(fill));
        }
        for entry in self.entries(ranges, width)? {
            let bytes = guarded(|| {
                let len = if self.filters.is_empty() { chunk_len } else { entry.size as usize };
                let stored = self.file.storage().read_range(entry.address, len)?;
                // A checksum makes a stage of the pipeline a little longer than its result.
                let limit = Some(chunk_len + 64);
                apply_pipeline_with_limit(
                    &stored,
                    &self.filters,
                    entry.filter_mask,
                    width,
                    None,
                    limit,
                )
            })?;
            let Ok(mut chunk) = ArrayViewD::from_shape(&*chunk_shape, &bytes) else {
                bail!(Damaged, "a chunk has {} bytes, not {chunk_len}", bytes.len());
            };
            let mut part = whole.view_mut();
            for (axis, (range, &offset)) in ranges.iter().zip(&entry.offsets).enumerate() {
                let offset = offset as usize;
                let shared = range.start.max(offset)..range.end.min(offset + chunk_shape[axis]);
                let from = |origin: usize| Slice::from(shared.start - origin..shared.end - origin);
                chunk.slice_axis_inplace(ndarray::Axis(axis), from(offset));
                part.slice_axis_inplace(ndarray::Axis(axis), from(range.start));
            }
            part.assign(&chunk);
        }
        Ok(whole.into_raw_vec_and_offset().0)
    }

    /// The written chunks that meet a box.
    fn entries(&self, ranges: &[Range<usize>], width: usize) -> Result<Vec<ChunkEntry>> {
        let chunk_of = |index: fn(&Range<usize>) -> usize| -> Vec<u64> {
            let axes = ranges.iter().zip(&self.sides);
            axes.map(|(range, &side)| index(range) as u64 / u64::from(side)).collect()
        };
        let first = chunk_of(|range| range.start);
        let last = chunk_of(|range| range.end - 1);
        let bounds = Some((&*first, &*last));
        let storage = self.file.storage();
        let superblock = self.file.superblock();
        guarded(|| match self.is_implicit {
            true => collect_implicit_chunk_entries(
                self.address,
                self.maximum,
                &self.sides,
                width,
                bounds,
                storage.len(),
            ),
            false => collect_fixed_array_chunk_entries_storage(
                storage,
                self.address,
                superblock.offset_size,
                superblock.length_size,
                self.maximum,
                &self.sides,
                bounds,
            ),
        })
    }
}

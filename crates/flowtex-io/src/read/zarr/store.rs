//! The keys of a store, and the bytes under them.

use std::collections::BTreeMap;
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use zip::CompressionMethod;

use crate::dataset::Blob;
use crate::error::Result;
use crate::read::MAX_BYTES;
use crate::read::archive::{Archive, damaged};

pub(super) enum Store {
    Folder(PathBuf),
    Zip {
        /// The bytes of the whole archive.
        whole: Blob,
        archive: Mutex<Archive>,
        /// The index of the member under each key.
        members: BTreeMap<String, usize>,
    },
}

impl Store {
    pub(super) fn zip(whole: Blob, archive: Archive, names: Vec<String>) -> Self {
        // A zip store rewrites a key by adding it again, so the last member of a name counts.
        let members = names.into_iter().zip(0..).collect();
        Self::Zip { whole, archive: Mutex::new(archive), members }
    }

    /// The value of a key, if it has one. One that must be unpacked may have `limit` bytes.
    pub(super) fn get(&self, key: &str, limit: u64) -> Result<Option<Blob>> {
        match self {
            Self::Folder(root) => {
                let path = root.join(key);
                match std::fs::metadata(&path) {
                    Ok(metadata) => {
                        Ok(metadata.is_file().then(|| Blob::File(path, metadata.len())))
                    }
                    Err(cause) if [NotFound, NotADirectory].contains(&cause.kind()) => Ok(None),
                    Err(cause) => Err(cause.into()),
                }
            }
            Self::Zip { archive, members, .. } => {
                let Some(&index) = members.get(key) else { return Ok(None) };
                let mut archive = archive.lock().unwrap_or_else(PoisonError::into_inner);
                let member = archive.by_index(index).map_err(damaged)?;
                Ok(Some(crate::read::unpack(member, limit)?.into()))
            }
        }
    }

    /// The value of a key, of which only parts will be read.
    ///
    /// A member of an archive that is not compressed, as Zarr's own are not, is read where it lies.
    /// The archive's checksum covers the whole member, and so goes unchecked.
    pub(super) fn get_for_parts(&self, key: &str) -> Result<Option<Blob>> {
        if let Self::Zip { whole, archive, members } = self
            && let Some(&index) = members.get(key)
        {
            let mut archive = archive.lock().unwrap_or_else(PoisonError::into_inner);
            let member = archive.by_index(index).map_err(damaged)?;
            if member.compression() == CompressionMethod::Stored
                && let Some(start) = member.data_start()
            {
                return whole.part(start, member.compressed_size()).map(Some);
            }
        }
        self.get(key, MAX_BYTES)
    }

    /// The prefixes one level below `prefix`, in order. A prefix is empty or ends with a slash.
    pub(super) fn folders(&self, prefix: &str) -> Result<Vec<String>> {
        let mut names = Vec::new();
        match self {
            Self::Folder(root) => {
                for entry in std::fs::read_dir(root.join(prefix))? {
                    names.extend(entry?.file_name().into_string());
                }
            }
            Self::Zip { members, .. } => {
                let below = members
                    .range(prefix.to_owned()..)
                    .map_while(|(key, _)| key.strip_prefix(prefix));
                names.extend(below.filter_map(|rest| Some(rest.split_once('/')?.0.to_owned())));
            }
        }
        names.sort();
        names.dedup();
        Ok(names.into_iter().map(|name| format!("{prefix}{name}/")).collect())
    }
}

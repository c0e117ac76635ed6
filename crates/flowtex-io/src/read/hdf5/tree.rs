//! The groups and arrays of an HDF5 file, without their values.

use super::Array;
use crate::ErrorKind;
use crate::dataset::{Attribute, Blob};
use crate::error::{Result, bail};
use crate::read::netcdf::{self, guarded};
use hdf5_reader::Hdf5File;
use netcdf_reader::NcMetadataMode;
use netcdf_reader::nc4::attributes::extract_group_attributes;
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

const MAX_DEPTH: usize = 64;

pub(in crate::read) struct Tree {
    pub(super) file: Arc<Hdf5File>,
    pub root: Group,
    /// What had to be passed over.
    pub notes: Vec<String>,
}

#[derive(Default)]
pub(in crate::read) struct Group {
    /// Without the names of the groups round it.
    pub name: String,
    pub address: u64,
    pub attributes: BTreeMap<String, Attribute>,
    pub arrays: Vec<Array>,
    pub groups: Vec<Group>,
}

impl Tree {
    pub(in crate::read) fn open(blob: &Blob) -> Result<Self> {
        let file = Arc::new(match blob {
            Blob::File(path, _) => guarded(|| Hdf5File::open(path))?,
            _ => {
                let bytes = blob.read(0..blob.len())?.into_owned();
                guarded(|| Hdf5File::from_vec(bytes))?
            }
        });
        let mut tree = Self { file, root: Group::default(), notes: Vec::new() };
        let root = guarded(|| tree.file.root_group())?;
        tree.root = tree.walk(&root, "", &mut HashSet::from([root.address()]))?;
        Ok(tree)
    }

    pub(super) fn is_marked_as_netcdf(&self) -> bool {
        let has = |name: &&str| guarded(|| self.file.root_group()?.attribute(name)).is_ok();
        ["_NCProperties", "_nc3_strict"].iter().any(has)
    }

    /// Links can lead to one group in many ways, or in a circle, so each is entered only once.
    fn walk(
        &mut self,
        stored: &hdf5_reader::group::Group,
        prefix: &str,
        seen: &mut HashSet<u64>,
    ) -> Result<Group> {
        if prefix.matches('/').count() > MAX_DEPTH {
            bail!(Unsupported, "its groups nest deeper than the limit of {MAX_DEPTH}");
        }
        let (groups, datasets) = self.members(stored, prefix)?;
        let attributes = guarded(|| extract_group_attributes(stored, NcMetadataMode::Lossy))?;
        let mut group = Group {
            name: leaf(stored.name()).to_owned(),
            address: stored.address(),
            attributes: netcdf::attributes(&attributes),
            ..Group::default()
        };
        for dataset in datasets {
            let path = format!("{prefix}{}", leaf(dataset.name()));
            group.arrays.push(Array::new(&self.file, dataset, path));
        }
        for inner in groups {
            if seen.insert(inner.address()) {
                let prefix = format!("{prefix}{}/", leaf(inner.name()));
                group.groups.push(self.walk(&inner, &prefix, seen)?);
            }
        }
        Ok(group)
    }

    /// One member of a kind that is not read, such as a virtual dataset, does not hide the others.
    fn members(
        &mut self,
        group: &hdf5_reader::group::Group,
        prefix: &str,
    ) -> Result<(Vec<hdf5_reader::group::Group>, Vec<hdf5_reader::Dataset>)> {
        match guarded(|| group.members()) {
            Err(ErrorKind::Unsupported(_)) => {}
            members => return members,
        }
        let mut datasets = Vec::new();
        let (inner, names) = guarded(|| group.member_names())?;
        for name in names {
            match guarded(|| group.dataset(&name)) {
                Err(ErrorKind::Unsupported(cause)) => {
                    self.notes.push(format!("{prefix}{name} is passed over: {cause}"));
                }
                dataset => datasets.push(dataset?),
            }
        }
        let groups = inner.iter().map(|name| guarded(|| group.group(name)));
        Ok((groups.collect::<Result<_>>()?, datasets))
    }
}

pub(super) fn leaf(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or_default()
}

impl Group {
    pub(in crate::read) fn group(&self, name: &str) -> Option<&Self> {
        self.groups.iter().find(|group| group.name == name)
    }

    pub(in crate::read) fn array(&self, name: &str) -> Option<&Array> {
        self.arrays.iter().find(|array| array.name() == name)
    }

    /// This group, and all within it.
    pub(in crate::read) fn descendants(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.groups.iter().flat_map(Self::descendants)).collect()
    }
}

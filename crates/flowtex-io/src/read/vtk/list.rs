//! Files that list other files: the parallel kinds, blocks, `.pvd` and `.series`.

use super::piece::Piece;
use super::tree::Element;
use super::{Content, Document};
use crate::ErrorKind;
use crate::error::{Result, bail, fault};
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

/// The most files that one list may name, and that one time step may be made of.
const MAX_FILES: usize = 100_000;
/// The most lists that may lead to a file. A `.series` of `.vtm` of `.pvtu` has three.
const MAX_DEPTH: usize = 8;

pub(super) struct Entry {
    /// Relative to the list's own folder.
    name: String,
    time: Option<f64>,
}

/// The files that an XML list names, however deep its blocks nest.
pub(super) fn of_xml(element: &Element, entries: &mut Vec<Entry>) -> Result<()> {
    for child in &element.children {
        let name = [child.get("file"), child.get("Source")].concat();
        if !name.is_empty() {
            let has_time = !child.get("timestep").is_empty();
            let time = has_time.then(|| child.numbers("timestep", None)).transpose()?;
            entries.push(Entry { name, time: time.map(|[time]| time) });
        }
        of_xml(child, entries)?;
    }
    Ok(())
}

/// Reads ParaView's `.series`, which is JSON. If no file has a time, they are counted from 0.
pub(super) fn read_series(bytes: &[u8]) -> Result<Document> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    crate::dataset::check_memory(bytes.len(), 16)?;
    let json: serde_json::Value = serde_json::from_slice(bytes)
        .map_err(|cause| fault!(Damaged, "its JSON is broken ({cause})"))?;
    let is_timed = json["files"].as_array().into_iter().flatten().any(|f| !f["time"].is_null());
    let entry = |(index, file): (usize, &serde_json::Value)| {
        let time = if is_timed { file["time"].as_f64()? } else { index as f64 };
        Some(Entry { name: file["name"].as_str()?.to_owned(), time: Some(time) })
    };
    let entries =
        json["files"].as_array().and_then(|files| files.iter().enumerate().map(entry).collect());
    let Some(entries) = entries else {
        bail!(
            Unsupported,
            "this JSON is not a file series, whose \"files\" each have a \"name\" and a \"time\""
        );
    };
    Ok(Document { format: "VTK file series".to_owned(), content: Content::List(entries) })
}

/// The content of the list at `path`. Each listed file must exist, but is read only with its step.
pub(super) fn follow(entries: Vec<Entry>, path: &Path) -> Result<Content> {
    let own = path.canonicalize()?;
    let mut files = locate(entries, path)?;
    if files.iter().any(|(_, file)| *file == own) {
        return Err(circle());
    }
    let timeless: Vec<PathBuf> =
        files.extract_if(.., |(time, _)| time.is_none()).map(|(_, file)| file).collect();
    let read = move |timed: &[(Option<f64>, PathBuf)]| {
        let mut walk = Walk { within: vec![own.clone()], ..Walk::default() };
        timed
            .iter()
            .map(|(_, file)| file)
            .chain(&timeless)
            .try_for_each(|file| walk.visit(file))?;
        Ok(walk.pieces)
    };
    if files.is_empty() {
        return read(&[]).map(Content::Pieces);
    }
    files.sort_by(|a, b| a.0.unwrap_or_default().total_cmp(&b.0.unwrap_or_default()));
    let steps: Vec<Vec<_>> = files.chunk_by(|a, b| a.0 == b.0).map(<[_]>::to_vec).collect();
    let times = steps.iter().filter_map(|step| step[0].0).collect();
    Ok(Content::Steps(times, Box::new(move |step| read(&steps[step]))))
}

/// Every file that a VTK list, such as a `.pvd`, leads to through any lists within it.
///
/// A program can so avoid writing over a part of its input. A file that is no list, or that cannot
/// be read, leads to none.
pub fn listed_files(path: &Path) -> Vec<PathBuf> {
    /// These hold data, so reading them would be slow and would find nothing.
    const NEVER_LISTS: [&str; 7] = ["vti", "vtk", "vtkhdf", "vtp", "vtr", "vts", "vtu"];
    let listed_in = |path: &Path| {
        if path.extension().is_some_and(|end| NEVER_LISTS.iter().any(|known| end == *known)) {
            return None;
        }
        match Document::read(&crate::read::load(path).ok()?).ok()??.content {
            Content::List(entries) => locate(entries, path).ok(),
            _ => None,
        }
    };
    let mut found = BTreeSet::new();
    let mut waiting = vec![path.to_owned()];
    while let Some(list) = waiting.pop() {
        let files = listed_in(&list).into_iter().flatten().map(|(_, file)| file);
        waiting.extend(files.filter(|file| found.insert(file.clone())));
    }
    found.into_iter().collect()
}

/// The time and the real path of each entry of the list at `path`.
fn locate(entries: Vec<Entry>, path: &Path) -> Result<Vec<(Option<f64>, PathBuf)>> {
    if entries.is_empty() {
        bail!(Unsupported, "it is a list of files, but names none");
    } else if entries.len() > MAX_FILES {
        return Err(too_many());
    }
    let find = |Entry { name, time }: Entry| {
        if time.is_some_and(|time| !time.is_finite()) {
            bail!(Damaged, "the time of {name} is not finite");
        }
        // A list that was written on Windows may part its folders by backslashes.
        let real = |name: &str| path.with_file_name("").join(name).canonicalize();
        match real(&name).or_else(|_| real(&name.replace('\\', "/"))) {
            Ok(file) if file.is_file() => Ok((time, file)),
            Ok(_) => bail!(Unsupported, "it lists {name}, which is a folder, a pipe or a device"),
            Err(cause) => bail!(
                Unsupported,
                "it lists {name}, which cannot be found ({cause}); keep the listed files where they were written, beside the list"
            ),
        }
    };
    entries.into_iter().map(find).collect()
}

fn circle() -> ErrorKind {
    fault!(Unsupported, "it lists itself, or a list that leads back to it; remove that entry")
}

fn too_many() -> ErrorKind {
    fault!(
        Unsupported,
        "it lists more files than the limit of {MAX_FILES}; split it, or merge its pieces in ParaView"
    )
}

/// Collects the pieces of one time step.
#[derive(Default)]
struct Walk {
    /// The lists that lead to the present file.
    within: Vec<PathBuf>,
    seen: HashSet<PathBuf>,
    visits: usize,
    pieces: Vec<Piece>,
}

impl Walk {
    fn visit(&mut self, path: &Path) -> Result<()> {
        self.visits += 1;
        if self.within.iter().any(|list| list == path) {
            return Err(circle());
        } else if self.visits > MAX_FILES {
            return Err(too_many());
        } else if self.within.len() > MAX_DEPTH {
            bail!(Unsupported, "its lists nest deeper than the limit of {MAX_DEPTH}");
        } else if !self.seen.insert(path.to_owned()) {
            return Ok(());
        }
        let name = path.file_name().unwrap_or_default().display();
        self.read(path).map_err(|kind| match kind {
            ErrorKind::Damaged(cause) => fault!(Damaged, "in {name}, {cause}"),
            ErrorKind::Unsupported(cause) => fault!(Unsupported, "{name}: {cause}"),
            ErrorKind::Read(cause) => {
                std::io::Error::new(cause.kind(), format!("{name}: {cause}")).into()
            }
            other => other,
        })
    }

    fn read(&mut self, path: &Path) -> Result<()> {
        let nested = || fault!(Unsupported, "it has several times of its own; open it alone");
        let Some(document) = Document::read(&crate::read::load(path)?)? else {
            bail!(Unsupported, "only VTK files are read from a list; open it alone");
        };
        match document.content {
            Content::Pieces(pieces) => self.pieces.extend(pieces),
            Content::Steps(times, read) if times.len() == 1 => self.pieces.extend(read(0)?),
            Content::Steps(..) => return Err(nested()),
            Content::List(entries) => {
                let files = locate(entries, path)?;
                if files.iter().any(|(time, _)| *time != files[0].0) {
                    return Err(nested());
                }
                self.within.push(path.to_owned());
                files.iter().try_for_each(|(_, file)| self.visit(file))?;
                self.within.pop();
            }
        }
        Ok(())
    }
}

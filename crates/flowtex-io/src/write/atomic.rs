use crate::{Error, ErrorKind};
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A file that gets its name only once it is whole. Until then, any file of that name is kept.
///
/// If this is dropped unfinished, what was written is removed.
#[derive(Debug)]
pub struct AtomicFile {
    path: PathBuf,
    /// What `path` stands for, once links are followed.
    target: PathBuf,
    temporary: PathBuf,
    out: BufWriter<File>,
}

/// The temporary names of the files that are being written.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Where a path leads once its links are followed, whether or not a file is there yet.
fn destination(path: &Path) -> io::Result<PathBuf> {
    /// As many as Linux follows.
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(link) => path = path.parent().unwrap_or(&path).join(link),
            Err(_) => return Ok(fs::canonicalize(&path).unwrap_or(path)),
        }
    }
    Err(io::Error::other("its symbolic links run in a circle; choose another name"))
}

impl AtomicFile {
    /// Removes what this process has not finished writing, for a handler of Ctrl-C that then exits.
    pub fn discard_all() {
        unfinished().drain(..).for_each(|temporary| drop(fs::remove_file(temporary)));
    }

    /// Starts the file, under a hidden name in the same folder.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Write`] if the path is a folder, a device or a read-only file, or if no file
    /// can be made in its folder.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let path = path.as_ref();
        let failed = |cause| Error::at(path, ErrorKind::Write(cause));
        let target = destination(path).map_err(failed)?;
        let mut options = File::options();
        match fs::metadata(&target) {
            Ok(existing) if !existing.is_file() => {
                return Err(failed(io::Error::other("it is a folder or a device; name a file")));
            }
            Ok(existing) if existing.permissions().readonly() => {
                return Err(failed(io::Error::other("it is read-only; choose another name")));
            }
            // The new content of a private file is private from its first byte.
            #[cfg(unix)]
            Ok(existing) => {
                use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
                options.mode(existing.permissions().mode() & 0o777 | 0o600);
            }
            _ => {}
        }
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let temporary =
            target.with_file_name(format!(".flowtex-{}-{count}.part", std::process::id()));
        let file = options.write(true).create_new(true).open(&temporary).map_err(|cause| {
            match cause.kind() {
                io::ErrorKind::NotFound => {
                    failed(io::Error::other("its folder does not exist; make that first"))
                }
                _ => failed(cause),
            }
        })?;
        unfinished().push(temporary.clone());
        Ok(Self {
            path: path.to_owned(),
            target,
            temporary,
            out: BufWriter::with_capacity(1 << 18, file),
        })
    }

    /// The hidden name, for another program to write to.
    pub(crate) fn temporary(&self) -> &Path {
        &self.temporary
    }

    /// Writes the contents, and gives the file its name.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Write`] if `contents` fails or the file cannot be renamed. An older file of
    /// that name is then unchanged.
    pub fn write(
        mut self,
        contents: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Error> {
        let finish = |this: &mut Self| {
            contents(&mut this.out)?;
            io::Write::flush(&mut this.out)?;
            if let Ok(existing) = fs::metadata(&this.target) {
                fs::set_permissions(&this.temporary, existing.permissions())?;
            }
            fs::rename(&this.temporary, &this.target)
        };
        finish(&mut self).map_err(|cause| Error::at(&self.path, ErrorKind::Write(cause)))
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        // After the rename there is nothing to remove; before it, nobody to tell of a failure.
        let _ = fs::remove_file(&self.temporary);
        unfinished().retain(|temporary| *temporary != self.temporary);
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;
    use std::io::Write;
    use std::os::unix::fs::{PermissionsExt, symlink};

    #[test]
    fn a_link_to_a_file_that_is_not_there_yet_is_written_through() {
        let folder = tempfile::tempdir().unwrap();
        let [link, circle] = ["link", "circle"].map(|name| folder.path().join(name));
        symlink("target", &link).unwrap();
        AtomicFile::create(&link).unwrap().write(|out| out.write_all(b"new")).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(folder.path().join("target")).unwrap(), b"new");

        symlink("circle", &circle).unwrap();
        assert!(AtomicFile::create(&circle).unwrap_err().to_string().contains("in a circle"));
    }

    #[test]
    fn the_temporary_file_is_as_private_as_the_one_that_it_replaces() {
        let private = tempfile::NamedTempFile::new().unwrap();
        let file = AtomicFile::create(private.path()).unwrap();
        assert_eq!(fs::metadata(file.temporary()).unwrap().permissions().mode() & 0o777, 0o600);
    }
}

//! A file that takes another's place once it is complete.
//!
//! On Linux a draft has no name until then, so it vanishes however the process ends. Where the file
//! system cannot do that, it has a hidden name, which [`discard_drafts`] removes.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use super::folder_of;

/// The drafts that have names. It is locked while any gets or loses one.
static NAMED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn named() -> MutexGuard<'static, Vec<PathBuf>> {
    crate::run::lock(&NAMED)
}

/// Removes every draft, for a process that is about to end. While the result lives, no other is
/// started or published.
#[cfg(feature = "cli")]
pub(crate) fn discard_drafts() -> impl Sized {
    let mut named = named();
    named.drain(..).for_each(|path| _ = fs::remove_file(path));
    named
}

pub(super) struct Draft {
    pub file: File,
    name: Option<PathBuf>,
    destination: PathBuf,
}

impl Draft {
    pub fn new(destination: PathBuf) -> io::Result<Self> {
        // Renaming would get round a file's protection against writing.
        let old = match File::options().write(true).open(&destination) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            old => Some(old?.metadata()?),
        };
        let draft = match nameless::create(folder_of(&destination)) {
            Ok(file) => Self { file, name: None, destination },
            Err(_) => Self::with_name(destination)?,
        };
        if let Some(old) = old {
            inherit(&draft.file, &old);
        }
        Ok(draft)
    }

    fn with_name(destination: PathBuf) -> io::Result<Self> {
        let mut named = named();
        let (file, name) = beside(&destination, |path| File::create_new(path))?.keep()?;
        named.push(name.clone());
        Ok(Self { file, name: Some(name), destination })
    }

    pub fn publish(self) -> io::Result<()> {
        if self.name.is_some() {
            // A network file system may report a full disk only now.
            self.file.sync_data()?;
        }
        let _no_interruption = named();
        match &self.name {
            Some(name) => fs::rename(name, &self.destination),
            None => {
                let linked = beside(&self.destination, |path| nameless::link(&self.file, path))?;
                Ok(linked.persist(&self.destination)?)
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(name) = &self.name {
            let mut named = named();
            // It is gone already if it was published.
            let _ = fs::remove_file(name);
            named.retain(|other| other != name);
        }
    }
}

/// Has `make` create a file under a new hidden name in the folder of `destination`.
fn beside<T>(
    destination: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<tempfile::NamedTempFile<T>> {
    tempfile::Builder::new().prefix(".nerode-").make_in(folder_of(destination), make)
}

/// Passes on the old file's owner and permissions, as far as the user and the file system allow.
fn inherit(file: &File, old: &fs::Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    let _ = file.set_permissions(old.permissions());
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::ffi::CString;
    use std::os::fd::AsRawFd;
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::OpenOptionsExt;

    use super::{File, Path, fs, io};

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub fn create(folder: &Path) -> io::Result<File> {
        let file = File::options().write(true).custom_flags(libc::O_TMPFILE).open(folder)?;
        // Without /proc it could never be linked.
        fs::metadata(handle(&file)).map(|_| file)
    }

    /// [`fs::hard_link`] would link the entry in /proc, and not the file that it leads to.
    #[allow(unsafe_code)]
    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let (from, to) = (CString::new(handle(file))?, CString::new(name.as_os_str().as_bytes())?);
        let here = libc::AT_FDCWD;
        // SAFETY: both strings end in NUL and outlive the call, which only reads them.
        let status = unsafe {
            libc::linkat(here, from.as_ptr(), here, to.as_ptr(), libc::AT_SYMLINK_FOLLOW)
        };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_folder: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(all(test, unix, feature = "cli"))]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_draft_with_a_name_is_published_or_leaves_no_trace() {
        let folder = tempfile::tempdir().unwrap();
        let out = folder.path().join("out");
        fs::write(&out, "old").unwrap();
        let draft = || {
            let mut draft = Draft::with_name(out.clone()).unwrap();
            draft.file.write_all(b"new").unwrap();
            draft
        };
        let state = || (fs::read_dir(&folder).unwrap().count(), fs::read_to_string(&out).unwrap());

        let dropped = draft();
        assert_eq!(state(), (2, "old".into()));
        drop(dropped);
        assert_eq!(state(), (1, "old".into()));

        let interrupted = draft();
        drop(discard_drafts());
        assert_eq!(state(), (1, "old".into()));
        assert!(interrupted.publish().is_err());

        draft().publish().unwrap();
        assert_eq!(state(), (1, "new".into()));
    }
}

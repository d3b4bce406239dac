//! A file that takes another's place once it is complete.

use std::fs::File;
use std::io;
use std::path::PathBuf;

use tempfile::NamedTempFile;

pub(super) struct Draft {
    file: NamedTempFile,
    destination: PathBuf,
}

impl Draft {
    pub fn new(destination: PathBuf) -> io::Result<Self> {
        let file = tempfile::Builder::new()
            .prefix(".nerode-")
            .make_in(super::folder_of(&destination), |path| File::create_new(path))?;
        Ok(Self { file, destination })
    }

    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    pub fn publish(self) -> io::Result<()> {
        self.file.persist(self.destination)?;
        Ok(())
    }
}

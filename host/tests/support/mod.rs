//! Runs the built program in a folder of its own.

// Each test program uses a part of this.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::process::Command;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_host");

/// A temporary folder in which the program runs.
pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Finished {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of the files here, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Runs the program with these arguments.
    pub fn host(&self, args: &[&str]) -> Finished {
        self.run(Command::new(PROGRAM).args(args))
    }

    /// Runs a shell script, in which `$HOST` is the program.
    pub fn shell(&self, script: &str) -> Finished {
        self.run(Command::new("sh").args(["-c", script]).env("HOST", PROGRAM))
    }

    /// Runs the program with `--report`, and gives the report too.
    pub fn report(&self, args: &[&str]) -> (Finished, serde_json::Value) {
        let finished = self.host(&[&["--report", "report.json"], args].concat());
        assert!(matches!(finished.code, Some(0 | 1)), "{args:?}: {finished:?}");
        (finished, serde_json::from_str(&self.read("report.json")).unwrap())
    }

    fn run(&self, command: &mut Command) -> Finished {
        let output = command.current_dir(self.0.path()).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Finished {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Finished {
    /// Checks that it succeeded, and gives its standard output.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{self:?}");
        self.stdout
    }

    /// Checks the exit code, and that standard error has each of `phrases`.
    #[track_caller]
    pub fn fails(self, code: i32, phrases: &[&str]) {
        assert_eq!(self.code, Some(code), "{self:?}");
        for phrase in phrases {
            assert!(self.stderr.contains(phrase), "no {phrase:?} in {self:?}");
        }
    }
}

/// A file of the project's `fixtures` folder.
pub fn fixture(name: &str) -> String {
    format!("{}/../fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// A folder of the third-party data that `NERODE_DATA` names. Tests that need it are `#[ignore]`d.
pub fn real_data(folder: &str) -> PathBuf {
    let root = std::env::var_os("NERODE_DATA").expect("NERODE_DATA names the folder of real data");
    Path::new(&root).join(folder)
}

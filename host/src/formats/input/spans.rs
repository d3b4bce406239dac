//! Cuts a plain file into spans of whole lines without reading it, so that all threads can.
//!
//! They copy it: a mapped file was twice as slow to pass through, and would crash if it shrank.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::BLOCK;
use super::clean::{self, Tidied};

/// How far the end of a line is looked for. A longer one leaves the rest of the file to one thread.
const REACHES: [usize; 2] = [256, 64 << 10];

/// The spans from some line on. They stop short of the file's last block.
pub(crate) struct Spans {
    pub(super) file: Arc<File>,
    /// Where the next starts.
    pub(super) position: u64,
}

impl Iterator for Spans {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        let from = self.position + BLOCK as u64;
        let line_end = REACHES.into_iter().find_map(|reach| {
            let mut window = vec![0; reach];
            read_at(&self.file, &mut window, from).ok()?;
            memchr::memchr(b'\n', &window)
        })?;
        let end = from + line_end as u64 + 1;
        Some(Span { bytes: std::mem::replace(&mut self.position, end)..end, loaded: None })
    }
}

#[derive(Default)]
pub(crate) struct Span {
    bytes: Range<u64>,
    pub(super) loaded: Option<io::Result<Tidied>>,
}

impl Span {
    /// Reads its lines into `text`, and tells whether they can be parsed as they are. Either way
    /// [`Input::admit`](super::Input::admit) has the last word.
    pub fn load(&mut self, file: &File, text: &mut Vec<u8>) -> bool {
        text.resize((self.bytes.end - self.bytes.start) as usize, 0);
        let loaded = read_at(file, text, self.bytes.start).map(|()| clean::tidy(text));
        matches!(self.loaded.insert(loaded), Ok(tidied) if tidied.is_text())
    }
}

#[cfg(unix)]
fn read_at(file: &File, bytes: &mut [u8], position: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, position)
}

#[cfg(not(unix))]
fn read_at(_: &File, _: &mut [u8], _: u64) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

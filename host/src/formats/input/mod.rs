//! The one way in for every format. Whatever a file's compression, encoding and line ends, a
//! reader sees blocks of whole lines of UTF-8, each ended by LF, and as many lines as an editor does.

mod clean;
mod foreign;
mod spans;
mod unpack;
mod utf16;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use clean::Cleaner;
pub(super) use spans::{Span, Spans};
use unpack::Unpacked;

use super::compression::Source;
use crate::run::Share;
use crate::text::{Bytes, Printable};
use crate::{Error, Result, Run};

/// Small enough to stay in a core's cache between being read and being parsed.
const BLOCK: usize = 256 << 10;
const LONGEST_LINE: usize = 1 << 30;

/// A text that is being read.
pub(crate) struct Input<'a> {
    run: &'a Run,
    name: String,
    source: Unpacked<'a>,
    size: Option<u64>,
    /// The file behind `source`, if that gives its bytes as they are.
    plain_file: Option<Arc<File>>,
    cleaner: Cleaner,
    /// The start of the line that the last block stopped short of.
    rest: Vec<u8>,
    /// The lines that [`Self::peek`] has read ahead.
    peeked: String,
    ended: bool,
    /// The longest line, or the whole text, that a reader was given.
    given: Share,
}

impl<'a> Input<'a> {
    /// Opens a file, or standard input for `-`.
    pub fn open(run: &'a Run, path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Self::new(run, "standard input", Box::new(io::stdin()), None);
        }
        let name = path.to_string_lossy();
        let fail = |problem: &dyn std::fmt::Display| Error::input(Printable(&name), problem);
        let refused = |cause: io::Error| fail(&format!("cannot open: {cause}")).because(cause);
        let file = File::open(path).map_err(refused)?;
        let metadata = file.metadata().map_err(refused)?;
        if metadata.is_dir() {
            return Err(fail(&"this is a folder, not a file"));
        }
        let (file, size) = (Arc::new(file), metadata.is_file().then_some(metadata.len()));
        let input = Self::new(run, &name, Box::new(file.clone()), size)?;
        Ok(Self { plain_file: input.size.map(|_| file), ..input })
    }

    /// Reads any stream. Messages call it `name`.
    pub fn from_reader(run: &'a Run, name: &str, reader: impl Read + Send + 'a) -> Result<Self> {
        Self::new(run, name, Box::new(reader), None)
    }

    fn new(run: &'a Run, name: &str, source: Source<'a>, size: Option<u64>) -> Result<Self> {
        let name = Printable(name).to_string();
        let source = Unpacked::new(run, &name, source)?;
        Ok(Self {
            run,
            name,
            size: size.filter(|_| source.is_verbatim()),
            plain_file: None,
            cleaner: Cleaner::new(source.is_unicode()),
            source,
            rest: Vec::new(),
            peeked: String::new(),
            ended: false,
            given: Share::default(),
        })
    }

    /// The file's name, fit for a message.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// About how many bytes the blocks will add up to, if that is known.
    pub fn size_hint(&self) -> Option<u64> {
        self.size
    }

    /// Replaces `block` by the next lines: about 256 KiB, or one line if that is longer. They hold
    /// no CR and no NUL. At the end, leaves it empty and returns false.
    pub fn next_block(&mut self, block: &mut Vec<u8>) -> Result<bool> {
        block.clear();
        self.run.check_cancelled()?;
        if !self.peeked.is_empty() {
            *block = std::mem::take(&mut self.peeked).into();
        } else if !self.ended {
            self.read_lines(block)?;
            let tidied = clean::tidy(block);
            self.cleaner.clean(self.run, &self.name, block, tidied)?;
        }
        Ok(!block.is_empty())
    }

    /// After a first block: most of the remaining lines as spans of a file, if they lie in one.
    /// [`Self::admit`] each in order, and then [`Self::resume`].
    pub(super) fn spans(&mut self) -> Option<(Spans, Arc<File>)> {
        let mut file = self.plain_file.clone().filter(|_| self.peeked.is_empty() && !self.ended)?;
        let position = file.stream_position().ok()?.checked_sub(self.rest.len() as u64)?;
        Some((Spans { file: file.clone(), position }, file))
    }

    /// Finishes the `text` of a loaded span, and tells whether it is only now fit to be parsed.
    pub(super) fn admit(&mut self, span: &mut Span, text: &mut Vec<u8>) -> Result<bool> {
        let loaded = span.loaded.take().expect("the span was loaded");
        let tidied = loaded.map_err(|cause| self.source.failure(&self.name, cause))?;
        self.cleaner.clean(self.run, &self.name, text, tidied)?;
        Ok(!tidied.is_text())
    }

    /// Has [`Self::next_block`] go on where the `spans` ended.
    pub(super) fn resume(&mut self, mut spans: Spans) -> Result<()> {
        self.rest.clear();
        let moved = spans.file.seek(SeekFrom::Start(spans.position));
        moved.map(drop).map_err(|cause| self.source.failure(&self.name, cause))
    }

    /// The first lines, read ahead until they are `enough` or there are 16 MiB of them.
    pub(super) fn peek(&mut self, enough: impl Fn(&str) -> bool) -> Result<&str> {
        const MOST_AHEAD: usize = 16 << 20;
        let (mut head, mut block) = (String::new(), Vec::new());
        while head.len() < MOST_AHEAD && !enough(&head) && self.next_block(&mut block)? {
            head.push_str(&String::from_utf8_lossy(&block));
        }
        self.peeked = head;
        Ok(&self.peeked)
    }

    /// All the remaining lines, unless they have more than `limit` bytes.
    pub fn read_to_string(&mut self, limit: usize) -> Result<String> {
        let (mut text, mut block) = (String::new(), Vec::new());
        while self.next_block(&mut block)? {
            if text.len() + block.len() > limit {
                return Err(Error::limit(format_args!(
                    "{} is longer than {}, the limit for this kind of file",
                    self.name,
                    Bytes(limit as u128)
                )));
            }
            if text.capacity() - text.len() < block.len() {
                self.run.check_memory(2 * text.len() as u128, &self.name)?;
            }
            text.push_str(str::from_utf8(&block).expect("a block is UTF-8"));
            self.given.set(self.run, text.capacity());
        }
        Ok(text)
    }

    /// Fills the empty `block` with whole lines as the file has them.
    fn read_lines(&mut self, block: &mut Vec<u8>) -> Result<()> {
        block.reserve(self.rest.len() + BLOCK);
        block.append(&mut self.rest);
        loop {
            let searched = block.len().saturating_sub(1);
            if self.source.append(&self.name, block, BLOCK)? < BLOCK {
                self.ended = true;
                end_last_line(block);
                return Ok(());
            }
            // The last byte may be a CR whose LF is still to come.
            let fresh = &block[searched..block.len() - 1];
            if let Some(end) = memchr::memrchr2(b'\n', b'\r', fresh) {
                let end = searched + end + 1;
                let end = end + usize::from(block[end - 1..=end] == *b"\r\n");
                self.rest.extend_from_slice(&block[end..]);
                block.truncate(end);
                return Ok(());
            }
            self.cleaner.refuse_nul(&self.name, fresh)?;
            self.make_room_for_long_line(block)?;
        }
    }

    fn make_room_for_long_line(&mut self, line: &mut Vec<u8>) -> Result<()> {
        if line.capacity() - line.len() > BLOCK {
            return Ok(());
        }
        let placed = |error: Error| error.in_line(&self.name, self.cleaner.next_line());
        if line.len() >= LONGEST_LINE {
            let most = Bytes(LONGEST_LINE as u128);
            return Err(placed(Error::limit(format_args!("the line is longer than {most}"))));
        }
        // Room to grow, and for the copies that a reader makes of a label.
        let what = format!("a line of over {}", Bytes(line.len() as u128));
        self.run.check_memory(6 * line.len() as u128, &what).map_err(placed)?;
        line.reserve_exact(line.len().min(LONGEST_LINE - line.len()) + BLOCK);
        self.given.set(self.run, line.capacity());
        Ok(())
    }
}

fn end_last_line(block: &mut Vec<u8>) {
    const DOS_END_OF_FILE: u8 = 0x1a;
    block.pop_if(|last| *last == DOS_END_OF_FILE);
    if block.last().is_some_and(|&last| last != b'\n') {
        block.push(b'\n');
    }
}

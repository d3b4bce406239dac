//! Takes off a file's compression, its byte-order mark and UTF-16, going by its first bytes.

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::foreign;
use super::utf16::{self, Utf16Reader};
use crate::formats::compression::{Compression, Source};
use crate::text::Bytes;
use crate::{Error, Result, Run};

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// A server may compress a compressed file once more.
const MOST_LAYERS: usize = 2;

/// Beyond its first `FREE_GROWTH` bytes, a file may unpack to `MOST_GROWTH` times its size. The
/// state numbers of a real automaton never pack so well, and gzip's best is twice that.
const MOST_GROWTH: u64 = 500;
const FREE_GROWTH: u64 = 128 << 20;

/// The bytes of a text, in UTF-8 or a one-byte encoding.
pub(super) struct Unpacked<'a> {
    source: Source<'a>,
    /// The outermost compression.
    compression: Option<Compression>,
    /// The bytes that it has consumed.
    packed: Arc<AtomicU64>,
    unpacked: u64,
    is_utf16: bool,
    has_utf8_mark: bool,
}

impl<'a> Unpacked<'a> {
    pub fn new(run: &Run, name: &str, source: Source<'a>) -> Result<Self> {
        let mut this = Self {
            source,
            compression: None,
            packed: Arc::default(),
            unpacked: 0,
            is_utf16: false,
            has_utf8_mark: false,
        };
        let mut head = this.take_head(name)?;
        for layer in 0.. {
            let Some(compression) = Compression::from_content(&head) else { break };
            if layer == MOST_LAYERS {
                return Err(Error::input(
                    name,
                    "it is compressed more than twice; unpack it first",
                ));
            }
            let mut packed = this.rewound(head);
            if layer == 0 {
                this.compression = Some(compression);
                packed = Box::new(Counted { source: packed, count: this.packed.clone() });
            }
            let decoder = compression.decoder(packed, run.free_memory() / 2);
            this.source = decoder.map_err(|cause| this.failure(name, cause))?;
            head = this.take_head(name)?;
        }
        if let Some(description) = foreign::describe(name, &head) {
            return Err(Error::input(name, description));
        }
        while head.starts_with(UTF8_MARK) {
            head.drain(..UTF8_MARK.len());
            this.has_utf8_mark = true;
        }
        let order = utf16::byte_order(&head);
        let source = this.rewound(head);
        this.is_utf16 = order.is_some();
        this.source = match order {
            Some(order) => Box::new(Utf16Reader::new(source, order)),
            None => source,
        };
        Ok(this)
    }

    /// Whether these are the file's own bytes.
    pub fn is_verbatim(&self) -> bool {
        self.compression.is_none() && !self.is_utf16
    }

    /// Whether the bytes are known to be UTF-8.
    pub fn is_unicode(&self) -> bool {
        self.is_utf16 || self.has_utf8_mark
    }

    /// Appends `count` bytes, or fewer at the end, and tells how many. A file is read straight
    /// into the vector's spare room.
    pub fn append(&mut self, name: &str, bytes: &mut Vec<u8>, count: usize) -> Result<usize> {
        let read = self.source.by_ref().take(count as u64).read_to_end(bytes);
        let read = read.map_err(|cause| self.failure(name, cause))?;
        self.unpacked += read as u64;
        let packed = self.packed.load(Relaxed);
        if self.compression.is_some() && self.unpacked > FREE_GROWTH + MOST_GROWTH * packed {
            return Err(Error::limit(format_args!(
                "{name} looks like a compression bomb: {} of it unpack to {}; \
                 if it is sound, unpack it into a pipe and read that as -",
                Bytes(packed.into()),
                Bytes(self.unpacked.into())
            )));
        }
        Ok(read)
    }

    fn take_head(&mut self, name: &str) -> Result<Vec<u8>> {
        let mut head = Vec::with_capacity(foreign::HEAD);
        self.append(name, &mut head, foreign::HEAD)?;
        Ok(head)
    }

    /// Takes the source, with `head` put back.
    fn rewound(&mut self, head: Vec<u8>) -> Source<'a> {
        let rest = std::mem::replace(&mut self.source, Box::new(io::empty()));
        // A terminal would wait for a second end of file.
        let ended = head.len() < foreign::HEAD && !self.has_utf8_mark;
        if ended { Box::new(Cursor::new(head)) } else { Box::new(Cursor::new(head).chain(rest)) }
    }

    pub fn failure(&self, name: &str, cause: io::Error) -> Error {
        self.explained(name, &cause).because(cause)
    }

    fn explained(&self, name: &str, cause: &io::Error) -> Error {
        let compression = self.compression.filter(|_| cause.raw_os_error().is_none());
        let Some(compression) = compression.map(Compression::name) else {
            return Error::input(name, format_args!("cannot read: {cause}"));
        };
        if cause.kind() == io::ErrorKind::UnexpectedEof {
            Error::input(name, format_args!("the {compression} data is cut off"))
        } else if cause.to_string().contains("memory") {
            // The decoders tell this apart only in words.
            Error::limit(format_args!(
                "{name}: its {compression} dictionary does not fit in memory"
            ))
        } else {
            Error::input(
                name,
                format_args!("the {compression} data is damaged or cut off: {cause}"),
            )
        }
    }
}

struct Counted<'a> {
    source: Source<'a>,
    count: Arc<AtomicU64>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.source.read(buffer)?;
        self.count.fetch_add(read as u64, Relaxed);
        Ok(read)
    }
}

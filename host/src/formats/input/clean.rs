//! Turns lines as they were saved into LF-ended UTF-8.

use memchr::{memchr, memchr_iter, memrchr};

use crate::run::vectorised;
use crate::{Error, Result, Run};

/// The first line that is not ASCII settles the encoding, unless a byte-order mark has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Unsettled,
    Utf8,
    Windows1252,
}

/// What a block shows by itself, once its lines end in LF.
#[derive(Clone, Copy)]
pub(super) struct Tidied {
    lines: u64,
    content: Content,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Ascii,
    Utf8,
    /// It has a NUL, or is no UTF-8.
    Other,
}

impl Tidied {
    pub fn is_text(self) -> bool {
        self.content != Content::Other
    }
}

/// The part of cleaning that needs no other block. Clean ASCII costs one pass and no copy.
pub(super) fn tidy(block: &mut Vec<u8>) -> Tidied {
    let (lines, is_clean) = vectorised(
        #[inline(always)]
        || survey(block),
    );
    if is_clean {
        return Tidied { lines, content: Content::Ascii };
    }
    unify_line_ends(block);
    let content = match memchr(0, block) {
        None if block.is_ascii() => Content::Ascii,
        None if encoding_rs::Encoding::utf8_valid_up_to(block) == block.len() => Content::Utf8,
        _ => Content::Other,
    };
    Tidied { lines: count_lines(block), content }
}

pub(super) struct Cleaner {
    encoding: Encoding,
    /// The lines in all earlier blocks.
    lines: u64,
}

impl Cleaner {
    pub fn new(is_unicode: bool) -> Self {
        Self { encoding: if is_unicode { Encoding::Utf8 } else { Encoding::Unsettled }, lines: 0 }
    }

    /// The number of the next block's first line.
    pub fn next_line(&self) -> u64 {
        self.lines + 1
    }

    /// Finishes the next block of whole lines. One that [is text](Tidied::is_text) stays as it is.
    pub fn clean(&mut self, run: &Run, name: &str, block: &mut Vec<u8>, is: Tidied) -> Result<()> {
        match is.content {
            Content::Ascii => {}
            Content::Utf8 if self.encoding != Encoding::Windows1252 => {
                self.encoding = Encoding::Utf8
            }
            _ => {
                self.refuse_nul(name, block)?;
                self.decode(run, name, block)?;
            }
        }
        self.lines += is.lines;
        Ok(())
    }

    pub fn refuse_nul(&self, name: &str, block: &[u8]) -> Result<()> {
        let Some(nul) = memchr(0, block) else { return Ok(()) };
        let problem = "found a NUL byte, so the file is binary or damaged";
        Err(Error::at_line(name, self.line_at(block, nul), problem))
    }

    fn decode(&mut self, run: &Run, name: &str, block: &mut Vec<u8>) -> Result<()> {
        if self.encoding != Encoding::Windows1252 {
            let valid = encoding_rs::Encoding::utf8_valid_up_to(block);
            let line = self.line_at(block, valid);
            let earlier_lines = &block[..memrchr(b'\n', &block[..valid]).unwrap_or(0)];
            if self.encoding == Encoding::Utf8 || !earlier_lines.is_ascii() {
                let problem = "this line is not valid UTF-8, though the file began as UTF-8";
                return Err(Error::at_line(name, line, problem));
            }
            run.warn(format_args!("{name}:{line}: not UTF-8, so read as Windows-1252"));
            self.encoding = Encoding::Windows1252;
        }
        // Real Windows-1252 is hardly ever valid UTF-8, so such a line would be misread.
        let is_utf8 = |line: &[u8]| !line.is_ascii() && str::from_utf8(line).is_ok();
        if let Some(line) = block.split(|&byte| byte == b'\n').position(is_utf8) {
            let problem =
                "this line is UTF-8, though an earlier one is not; save the file as UTF-8";
            return Err(Error::at_line(name, self.next_line() + line as u64, problem));
        }
        *block = encoding_rs::WINDOWS_1252.decode_without_bom_handling(block).0.into_owned().into();
        Ok(())
    }

    fn line_at(&self, block: &[u8], position: usize) -> u64 {
        self.next_line() + count_lines(&block[..position])
    }
}

fn count_lines(bytes: &[u8]) -> u64 {
    memchr_iter(b'\n', bytes).count() as u64
}

/// The number of LFs, and whether all is ASCII without CR or NUL. Each lane is a byte of a vector
/// register, and is emptied before its count can overflow.
#[inline(always)]
fn survey(bytes: &[u8]) -> (u64, bool) {
    const LANES: usize = 32;
    let is_unclean = |byte: u8| (byte as i8 <= 0) | (byte == b'\r');
    let (rows, tail) = bytes.as_chunks::<LANES>();
    let mut lines = count_lines(tail);
    let mut unclean = [0u8; LANES];
    for rows in rows.chunks(usize::from(u8::MAX)) {
        let mut ends = [0u8; LANES];
        for row in rows {
            for lane in 0..LANES {
                ends[lane] = ends[lane].wrapping_add(u8::from(row[lane] == b'\n'));
                unclean[lane] |= u8::from(is_unclean(row[lane])).wrapping_neg();
            }
        }
        lines += ends.into_iter().map(u64::from).sum::<u64>();
    }
    (lines, unclean == [0; LANES] && !tail.iter().copied().any(is_unclean))
}

/// Replaces each CRLF, and each CR on its own, by LF.
fn unify_line_ends(block: &mut Vec<u8>) {
    let Some(first) = memchr(b'\r', block) else { return };
    let (mut kept, mut after_cr) = (first, false);
    let bytes = block.as_mut_slice();
    for index in first..bytes.len() {
        let byte = bytes[index];
        bytes[kept] = if byte == b'\r' { b'\n' } else { byte };
        kept += usize::from(!(after_cr & (byte == b'\n')));
        after_cr = byte == b'\r';
    }
    block.truncate(kept);
}

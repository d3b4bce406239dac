//! One rank's share of an .aut file: a stretch of its lines, with state numbers of 64 bits.
//!
//! Of a plain file in UTF-8, a rank reads only its own bytes. Any other it must stream from the start.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use super::read::{Found, compare_with_header, read_header};
use super::syntax;
use super::wide::{LARGEST_STATE, Lines, Parsed};
use crate::automaton::Interner;
use crate::formats::Input;
use crate::formats::blocks::FileLabels;
use crate::{Error, Result, Run};

/// Opens each range: a byte-order mark, so that anything but UTF-8 is refused, and a blank line, so
/// that nothing after it is taken for the start of a file.
const OPENING: &[u8] = b"\xef\xbb\xbf\n";

pub(crate) struct AutShare<'a> {
    run: &'a Run,
    path: &'a Path,
    input: Input<'a>,
    pub header: syntax::Header,
    /// What follows the header in its block, and the number of that line.
    rest: (Vec<u8>, u64),
    /// This is share number `own` of `count`.
    own: u64,
    count: u64,
}

/// How the reading of a stretch ended.
pub(crate) enum Ending {
    /// It has so many lines.
    Whole(u64),
    /// The line after so many has this problem.
    BadLine(u64, String),
    /// Only [`AutShare::stream`] can read it, or tell what is wrong with it.
    NeedsStream,
}

impl<'a> AutShare<'a> {
    pub fn new(
        run: &'a Run,
        path: &'a Path,
        mut input: Input<'a>,
        (own, count): (usize, usize),
    ) -> Result<Self> {
        let (header, rest) = read_header(&mut input, LARGEST_STATE)?;
        Ok(Self { run, path, input, header, rest, own: own as u64, count: count as u64 })
    }

    pub fn name(&self) -> &str {
        self.input.name()
    }

    /// About the transitions of this share, as far as the header can be believed.
    pub fn expected_transitions(&self) -> usize {
        let most = self.input.size_hint().map_or(0, |size| size / "(0,a,0)\n".len() as u64);
        (self.header.transitions.min(most) / self.count) as usize
    }

    /// Hands over the lines that start in this share of the bytes, and adds their `labels`.
    pub fn read_range(
        &self,
        labels: &mut Interner,
        take: impl FnMut(Lines) -> Result<()> + Send,
    ) -> Result<Ending> {
        let range = self.input.size_hint().and_then(|size| self.open_range(size).ok());
        let Some((size, range)) = range.map(|range| (range.limit(), range)) else {
            return Ok(Ending::NeedsStream);
        };
        let Ok(mut input) = Input::from_reader(self.run, self.name(), OPENING.chain(range)) else {
            return Ok(Ending::NeedsStream);
        };
        let (mut is_refused, mut bytes) = (false, 0);
        let fill = |text: &mut Vec<u8>| {
            is_refused = input.next_block(text).is_err();
            bytes += text.len() as u64;
            self.run.progress(bytes, Some(size), "bytes");
            Ok(!is_refused && !text.is_empty())
        };
        Ok(match parse_all(self.run, fill, labels, take)? {
            (lines, Some(problem)) => Ending::BadLine(lines - 1, problem),
            _ if is_refused => Ending::NeedsStream,
            (lines, None) => Ending::Whole(lines - 1),
        })
    }

    /// Hands over the blocks that start in this share of the lines that the header announces.
    pub fn stream(
        &mut self,
        labels: &mut Interner,
        take: impl FnMut(Lines) -> Result<()> + Send,
    ) -> Result<()> {
        let bound = |share| share_of(self.header.transitions, share, self.count);
        let is_last = self.own + 1 == self.count;
        let own = bound(self.own)..if is_last { u64::MAX } else { bound(self.own + 1) };
        let (mut passed, mut skipped, mut bytes) = (0, 0, 0);
        let (mut first, input, run) = (std::mem::take(&mut self.rest.0), &mut self.input, self.run);
        // Rank 0 reads to the end, since it gives the warnings.
        let end = if self.own == 0 { u64::MAX } else { own.end };
        let fill = |text: &mut Vec<u8>| {
            while passed < end {
                if !first.is_empty() {
                    *text = std::mem::take(&mut first);
                } else if !input.next_block(text)? {
                    break;
                }
                let start = passed;
                passed += memchr::memchr_iter(b'\n', text).count() as u64;
                bytes += text.len() as u64;
                run.progress(bytes, input.size_hint(), "bytes");
                if own.contains(&start) {
                    return Ok(true);
                } else if start < own.start {
                    skipped = passed;
                }
            }
            Ok(false)
        };
        match parse_all(run, fill, labels, take)? {
            (lines, Some(problem)) => Err(self.bad_line(skipped + lines, &problem)),
            _ => Ok(()),
        }
    }

    /// The error of the line that has so many `before` it, after the header.
    pub fn bad_line(&self, before: u64, problem: &str) -> Error {
        Error::at_line(self.name(), self.rest.1 + before, problem)
    }

    /// Fails or warns as a single process does. `lines` and `state_bound` are those of the file.
    pub fn check(
        &self,
        lines: u64,
        state_bound: u64,
        labels: &Interner,
        lenient: bool,
    ) -> Result<()> {
        let found = Found { transitions: lines, state_bound, labels };
        compare_with_header(self.run, self.name(), &self.header, found, lenient)
    }

    fn open_range(&self, size: u64) -> io::Result<io::Take<File>> {
        let mut file = File::open(self.path)?;
        // Only blanks come before the header.
        let header = after(&mut file, 0, |byte| byte == b')')?;
        let mut bound = |share| {
            let place = header + share_of(size.saturating_sub(header), share, self.count);
            next_line(&mut file, place)
        };
        let (start, end) = (bound(self.own)?, bound(self.own + 1)?);
        file.seek(SeekFrom::Start(start))?;
        Ok(file.take(end - start))
    }
}

/// Where `share` of `count` equal ones starts.
fn share_of(whole: u64, share: u64, count: u64) -> u64 {
    (u128::from(whole) * u128::from(share) / u128::from(count)) as u64
}

/// Where the first line after `place` starts, whether lines end with LF, CRLF or CR.
fn next_line(file: &mut File, place: u64) -> io::Result<u64> {
    let end = after(file, place, |byte| byte == b'\n' || byte == b'\r')?;
    let mut around = Vec::new();
    file.seek(SeekFrom::Start(end - 1))?;
    file.take(2).read_to_end(&mut around)?;
    Ok(end + u64::from(around == b"\r\n"))
}

/// The place after the first byte from `start` on that is `sought`, or else the end of the file.
fn after(file: &mut File, start: u64, sought: impl Fn(u8) -> bool) -> io::Result<u64> {
    let mut place = file.seek(SeekFrom::Start(start))?;
    for byte in BufReader::new(file).bytes() {
        place += 1;
        if sought(byte?) {
            break;
        }
    }
    Ok(place)
}

/// Parses on all threads. Gives the number of good lines, and the problem of the next if it has one.
fn parse_all(
    run: &Run,
    mut fill: impl FnMut(&mut Vec<u8>) -> Result<bool> + Send,
    labels: &mut Interner,
    mut take: impl FnMut(Lines) -> Result<()> + Send,
) -> Result<(u64, Option<String>)> {
    let (mut count, mut problem) = (0, None);
    let mut taught = FileLabels::default();
    let shelf = taught.shelf();
    let parse = |parsed: &mut Parsed| {
        parsed.block.labels.consult(&shelf);
        parsed.parse();
    };
    let commit = |parsed: &mut Parsed| {
        let block = &mut parsed.block;
        (count, problem) = (count + block.lines, parsed.problem.take());
        if let Some(problem) = &problem {
            return Err(Error::usage(problem));
        }
        taught.learn(run, &mut block.labels, &mut block.edges, labels)?;
        take(parsed.lines(labels.len()))
    };
    let outcome = run.pipeline(|it: &mut Parsed| fill(&mut it.block.text), parse, commit);
    if problem.is_some() { Ok((count, problem)) } else { outcome.map(|()| (count, None)) }
}

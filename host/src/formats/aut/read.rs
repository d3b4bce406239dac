//! Reads an .aut file, and compares its lines with its header.

use super::ACCEPT;
use super::block::parse_block;
use super::lines::LARGEST_STATE;
use super::syntax::{self, Header};
use crate::automaton::Interner;
use crate::formats::{Input, blocks};
use crate::text::{Count, counted};
use crate::{Builder, Error, Result, Run, setting};

pub(in crate::formats) fn read(run: &Run, input: &mut Input, lenient: bool) -> Result<Builder> {
    let (header, rest) = read_header(input, LARGEST_STATE)?;
    let mut builder = Builder::new();
    builder.initial(header.initial as u32);
    blocks::read_blocks(run, input, rest, &mut builder, parse_block, |(), _| Ok(()))?;
    builder.all_accept = builder.accepting.is_empty();
    let transitions = (builder.edges.len() + builder.accepting.len()) as u64;
    let found = Found { transitions, state_bound: builder.state_bound(), labels: &builder.labels };
    compare_with_header(run, input.name(), &header, found, lenient)?;
    // The header may add isolated states, but never more than the file's own size makes plausible.
    if builder.has_scattered_numbers() {
        builder.close_gaps(run, u64::from)?;
    } else if header.states <= builder.plausible_states() {
        builder.min_states = header.states as usize;
    }
    Ok(builder)
}

/// The header, the rest of its block, and the number of the line after it.
pub(super) fn read_header(
    input: &mut Input,
    largest_state: u64,
) -> Result<(Header, (Vec<u8>, u64))> {
    let (mut block, mut number) = (Vec::new(), 0);
    while input.next_block(&mut block)? {
        let found = blocks::lines(&block).find(|line| {
            number += 1;
            !block[line.clone()].trim_ascii().is_empty()
        });
        if let Some(line) = found {
            let header =
                syntax::header(&String::from_utf8_lossy(&block[line.clone()]), largest_state)
                    .map_err(|problem| Error::at_line(input.name(), number, problem))?;
            block.drain(..=line.end);
            return Ok((header, (block, number + 1)));
        }
    }
    Err(Error::input(
        input.name(),
        "the file is empty; expected a header such as \"des (0, 5, 3)\"",
    ))
}

/// What the lines of a file turn out to have.
pub(super) struct Found<'a> {
    pub transitions: u64,
    pub state_bound: u64,
    pub labels: &'a Interner,
}

pub(super) fn compare_with_header(
    run: &Run,
    name: &str,
    header: &Header,
    Found { transitions: found, state_bound, labels }: Found,
    lenient: bool,
) -> Result<()> {
    let mismatch = format_args!(
        "the header says {} but the file has {}",
        counted(header.transitions, "transition"),
        Count(found)
    );
    if found < header.transitions && !lenient {
        let problem =
            format!("{mismatch}, so it may be cut short; {} reads it as it is", setting::LENIENT);
        return Err(Error::input(name, problem));
    }
    if found != header.transitions {
        run.warn(format_args!("{name}: {mismatch}"));
    }
    if state_bound > header.states {
        let (said, largest) = (counted(header.states, "state"), state_bound - 1);
        run.warn(format_args!("{name}: the header says {said} but the file has a state {largest}"));
    }
    if labels.find(ACCEPT.as_bytes()).is_some() {
        run.warn(format_args!(
            "{name}: {ACCEPT} is read as a letter where it is not on a loop; \
             {} makes it a mark there too",
            setting::ACCEPT_LABEL.with(ACCEPT)
        ));
    }
    Ok(())
}

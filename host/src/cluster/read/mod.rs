//! Each rank reads a share of the lines into a [`listing`]. The ranks [`deal`] out the states, number
//! their [`ghosts`], and build their [`rows`].

mod deal;
mod ghosts;
mod listing;
mod numbers;
mod rows;

use deal::Ranges;
use listing::Listing;

use super::Request;
use super::part::{BATCH, Part};
use crate::automaton::{Alphabet, Interner, Letter, LooseRows, Transitions};
use crate::formats::{self, AutShare, Ending};
use crate::ranks::Ranks;
use crate::text::Quoted;
use crate::{Array, Builder, Error, Result, Run, parallel};

pub(super) fn part<'a>(run: &'a Run, ranks: &'a Ranks, request: &Request) -> Result<Part<'a>> {
    let (path, share) = (request.path, (ranks.own, ranks.count));
    let mut file = formats::open_share(run, path, request.is_aut, share)?;
    let sizes = ranks.each(std::fs::metadata(path).map_or(0, |it| it.len()))?;
    if let Some(other) = sizes.iter().position(|&size| size != sizes[0]) {
        let problem = format_args!("ranks 0 and {other} see different files under this name");
        return Err(Error::input(file.name(), problem));
    }
    let (mut listing, mut labels) = own_lines(run, ranks, &mut file)?;
    let (alphabet, letters) = common_letters(run, ranks, &mut labels)?;
    let (mut initial, declared) = (file.header.initial, file.header.states);
    let marks = ranks.sum(listing.marks.len() as u64)?;
    let lines = marks + ranks.sum(listing.len() as u64)?;
    listing.largest = ranks.each(listing.largest)?.into_iter().fold(initial, u64::max);
    let bound = listing.largest + 1;
    file.check(lines, bound, &labels, request.lenient)?;
    drop((file, labels));

    // The states that no line mentions are those that a single process would have.
    let plausible = Builder::plausible_among(lines + 1);
    let dense = [bound.max(declared), bound].into_iter().find(|&it| it <= plausible);
    let mut ranges = Ranges::new(run, ranks, &listing, dense.unwrap_or(bound), dense.is_some())?;
    deal::transitions(run, ranks, &ranges, &mut listing, &letters)?;
    let names = match dense {
        Some(_) => Array::default(),
        None => ghosts::close_gaps(run, ranks, &mut ranges, &mut listing, &mut initial)?,
    };
    let (own, all_states) = (ranges.of(ranks.own), ranges.0[ranks.count]);
    run.check_states(all_states, "the automaton")?;
    let accepting = accepting(run, ranks, &ranges, &mut listing, marks == 0)?;
    listing.sources.update(run, |state| state - own.start)?;
    let ghosts = ghosts::Ghosts::among(run, ranks, &ranges, &mut listing.targets)?;
    let (mut transitions, has_no_choice) = rows::rows(run, listing, accepting.len(), &letters)?;
    if request.needs_dfa && !has_no_choice {
        let name = |state: usize| names.get(state).copied().unwrap_or(own.start + state as u64);
        return Err(nondeterminism(&transitions, &alphabet, name));
    }
    if !ranks.all(transitions.is_dense())? {
        let LooseRows { offsets, letters, targets } = LooseRows::new(run, transitions)?;
        transitions = Transitions::sparse(offsets, letters, targets);
    }
    let (ghost_starts, haunting) = ghosts.introduce(run, ranks, &ranges)?;
    Ok(Part {
        run,
        ranks,
        alphabet,
        all_states,
        initial: own.contains(&initial).then(|| (initial - own.start) as u32),
        accepting,
        transitions,
        is_deterministic: ranks.all(has_no_choice)?,
        ghost_starts,
        haunting,
    })
}

fn own_lines(run: &Run, ranks: &Ranks, file: &mut AutShare) -> Result<(Listing, Interner)> {
    const BAD_LINE: u64 = u64::MAX;
    const NEEDS_STREAM: u64 = u64::MAX - 1;
    let mut listing = Listing::expecting(run, file.expected_transitions());
    let mut labels = Interner::default();
    let ending = file.read_range(&mut labels, |lines| listing.append(run, lines))?;
    let counts = ranks.each(match ending {
        Ending::Whole(lines) => lines,
        Ending::BadLine(..) => BAD_LINE,
        Ending::NeedsStream => NEEDS_STREAM,
    })?;
    // The first trouble in the file decides. The shares before it have counted their lines.
    match (counts.iter().position(|&count| count >= NEEDS_STREAM), ending) {
        (Some(rank), Ending::BadLine(before, problem)) if rank == ranks.own => {
            return Err(file.bad_line(counts[..rank].iter().sum::<u64>() + before, &problem));
        }
        (Some(rank), _) if counts[rank] == NEEDS_STREAM => {
            (listing, labels) = Default::default();
            file.stream(&mut labels, |lines| listing.append(run, lines))?;
        }
        // Another rank's bad line ends the next exchange.
        _ => {}
    }
    Ok((listing, labels))
}

/// Adds those of all other ranks to `labels`. Gives them as an alphabet, and the letter of each.
fn common_letters(run: &Run, ranks: &Ranks, labels: &mut Interner) -> Result<(Alphabet, Vec<u32>)> {
    let text: Vec<u8> = labels.texts().iter().flat_map(|it| it.bytes().chain([b'\n'])).collect();
    for text in ranks.share(run, &text)?.parts() {
        run.check_cancelled()?;
        String::from_utf8_lossy(text).split_terminator('\n').for_each(|it| _ = labels.intern(it));
    }
    let alphabet = Alphabet::new(labels.texts().iter());
    let letters = labels.texts().iter().filter_map(|it| Some(alphabet.letter(it)?.0)).collect();
    Ok((alphabet, letters))
}

/// Sends the listing's marks to the owners of their states.
fn accepting(
    run: &Run,
    ranks: &Ranks,
    ranges: &Ranges,
    listing: &mut Listing,
    all_accept: bool,
) -> Result<Array<u8>> {
    let (own, marks) = (ranges.of(ranks.own), std::mem::take(&mut listing.marks));
    let mut accepting = run.filled((own.end - own.start) as usize, u8::from(all_accept))?;
    let write = |batch: std::ops::Range<usize>, parts: &mut [Vec<u64>]| {
        batch.map(|it| marks.get(it)).for_each(|state| parts[ranges.owner(state)].push(state));
        Ok(())
    };
    ranks.in_batches(run, parallel::ranges(marks.len(), BATCH), write, |mail| {
        mail.cells.iter().for_each(|&state| accepting[(state - own.start) as usize] = 1);
        Ok(true)
    })?;
    Ok(accepting)
}

fn nondeterminism(rows: &Transitions, alphabet: &Alphabet, name: impl Fn(usize) -> u64) -> Error {
    let choice = |state: usize| {
        let (letter, _) = rows.row(state).by_letter().find(|(_, targets)| targets.len() > 1)?;
        Some((name(state), Letter(letter)))
    };
    let (name, letter) = (0..rows.states()).find_map(choice).expect("a state has a choice");
    Error::usage(format_args!(
        "--distributed takes a deterministic .aut, or any with --modulo strong, and state {name} \
         has several transitions with the label {}",
        Quoted(alphabet.label(letter))
    ))
}

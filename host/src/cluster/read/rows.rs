//! Turns a rank's listing into rows, in place if it is in order.

use kernels_gpu::SliceMut;

use super::listing::Listing;
use crate::automaton::{LooseRows, Transitions};
use crate::{Result, Run, parallel};

/// The runs in a thread's piece of work.
const CHUNK: usize = 1 << 12;

/// How many runs ahead a thread prefetches.
const AHEAD: usize = 16;

/// The rows of so many `states`, and whether they are deterministic. The listing has the numbers of
/// a part, and `letters` has the letter of each of its labels.
pub(super) fn rows(
    run: &Run,
    mut listing: Listing,
    states: usize,
    letters: &[u32],
) -> Result<(Transitions, bool)> {
    let is_in_order = listing.is_in_order();
    if states == 0 || is_in_order && is_table(&listing, states, letters.len()) {
        let row = listing.letters.low.iter().take(letters.len());
        let columns: Vec<usize> = row.map(|&label| letters[label as usize] as usize).collect();
        let mut targets = listing.targets.low;
        if !columns.is_sorted() {
            run.for_each(targets.chunks_mut(CHUNK * columns.len()), |rows| {
                let mut listed = columns.iter().map(|_| 0).collect::<Vec<u32>>();
                for row in rows.chunks_mut(columns.len()) {
                    listed.copy_from_slice(row);
                    columns.iter().zip(&listed).for_each(|(&column, &to)| row[column] = to);
                }
            })?;
        }
        return Ok((Transitions::dense(states, letters.len(), targets), true));
    }

    let letter = |listing: &Listing, edge| letters[listing.letters.get(edge) as usize];
    let mut offsets = run.zeroed::<u64>(states + 1)?;
    for (index, &source) in listing.sources.low.iter().enumerate() {
        run.check_cancelled_at(index)?;
        offsets[source as usize + 1] += listing.span(index).len() as u64;
    }
    let rows = if is_in_order {
        (1..=states).for_each(|state| offsets[state] += offsets[state - 1]);
        (listing.sources, listing.starts) = Default::default();
        let letters = run.tabulate(listing.len(), |edge| letter(&listing, edge))?;
        LooseRows { offsets, letters, targets: std::mem::take(&mut listing.targets.low) }
    } else {
        // Each row's start stands one cell on, and moves to its end as the row fills.
        offsets[1..].iter_mut().fold(0, |start, cell| start + std::mem::replace(cell, start));
        let (mut letters, mut targets) = (run.zeroed(listing.len())?, run.zeroed(listing.len())?);
        let (ends, sources) = (SliceMut::new(&mut offsets[1..]), &listing.sources.low);
        let (new_letters, new_targets) = (SliceMut::new(&mut letters), SliceMut::new(&mut targets));
        run.for_each(parallel::ranges(listing.runs(), CHUNK), |runs| {
            let start = |index: usize| {
                ends.prefetch(sources.get(index + AHEAD).map_or(0, |&later| later as usize));
                ends.fetch_add(sources[index] as usize, listing.span(index).len() as u64) as usize
            };
            for (index, start) in runs.clone().zip(runs.map(start).collect::<Vec<_>>()) {
                for (edge, cell) in listing.span(index).zip(start..) {
                    new_letters.set(cell, letter(&listing, edge));
                    new_targets.set(cell, listing.targets.low[edge]);
                }
            }
        })?;
        LooseRows { offsets, letters, targets }
    };
    drop(listing);
    rows.tidied(run, letters.len())
}

/// Whether each state has each of so many labels once, and all list them in the same order.
fn is_table(listing: &Listing, states: usize, width: usize) -> bool {
    let labels = &listing.letters.low;
    if !(listing.letters.has_only_low_bits() && labels.len() == states * width && width > 0) {
        return false;
    }
    let mut first = labels[..width].to_vec();
    first.sort_unstable();
    first.is_sorted_by(|left, right| left < right)
        && labels[width..] == labels[..labels.len() - width]
        && listing.starts.iter().map(|&start| start as usize).eq((0..labels.len()).step_by(width))
}

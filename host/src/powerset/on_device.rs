//! Drives the kernels of the powerset construction. The subsets and their index stay on the device,
//! and each step hands its rows to the host.

use kernels_gpu::powerset::{
    Adopt, Batch, Candidates, CopyCells, CountCells, FlagNew, HashWords, ListCells, LookUp,
    MarkHeads, MergeCells, Moves, Reindex, Store, StoreWords, index_entry,
};

use super::cells::Cells;
use super::closure::Closure;
use super::growing::WHAT;
use super::numbering::SubsetRows;
use super::set;
use crate::automaton::Automaton;
use crate::device::{Buffer, Device, Job, View};
use crate::run::Array;
use crate::{Result, Run};

/// The cells that a step sorts, unless one subset has more. A cell takes up to about 80 bytes.
const STEP_CELLS: u64 = 1 << 22;

/// One thread compares two sets, so this bounds its work.
const MOST_STATES: usize = 1 << 21;

/// After so many steps that took fewer than [`NARROW`] subsets on average, the CPU takes over.
const PATIENCE: usize = 128;
const NARROW: usize = 32;

pub(super) struct Determinisation<'a> {
    pub run: &'a Run,
    pub nfa: &'a Automaton,
    /// What the CPU has spent on it so far. The rest is guessed to be as much again.
    pub work: u64,
}

impl Job for Determinisation<'_> {
    /// `None` if it is left to the CPU's threads, whose tables are faster there than a sort.
    type Output = Option<Automaton>;

    fn work(&self) -> u64 {
        self.work
    }

    fn run<D: Device>(&self, device: &D) -> Result<Option<Automaton>> {
        if D::IS_GPU { construct(self.run, device, self.nfa, STEP_CELLS) } else { Ok(None) }
    }
}

/// `None` if the automaton is too large for the kernels, or its powerset too narrow to repay them.
pub(super) fn construct<D: Device>(
    run: &Run,
    device: &D,
    nfa: &Automaton,
    step_cells: u64,
) -> Result<Option<Automaton>> {
    let cells =
        if nfa.state_count() <= MOST_STATES { Cells::new(run, nfa, 1 << 31)? } else { None };
    let Some(cells) = cells.filter(|cells| cells.are_closed) else { return Ok(None) };
    let shared = (device.share(&cells.starts)?, device.share(&cells.cells)?);
    let accepting = device.share(&nfa.accepting)?;
    let moves = Moves {
        starts: shared.0.slice(),
        cells: shared.1.slice(),
        accepting: accepting.slice(),
        index_bits: cells.index_bits.into(),
        slot_bits: cells.slots.next_power_of_two().ilog2().into(),
    };
    let mut powerset = DevicePowerset::new(run, device, nfa, &cells)?;
    let (mut expanded, mut steps) = (0, 0);
    while expanded < powerset.found() {
        let (mut end, mut batch_cells) = (expanded, 0);
        while end < powerset.found() && batch_cells < step_cells {
            batch_cells += 1 + u64::from(powerset.cell_counts[end]);
            end += 1;
        }
        let ids_may_overflow = powerset.found() as u64 + batch_cells >= u32::MAX.into();
        if ids_may_overflow || (steps >= PATIENCE && expanded < NARROW * steps) {
            return Ok(None);
        }
        let successors = powerset.successors(moves, expanded, end)?;
        powerset.number(moves, successors)?;
        (expanded, steps) = (end, steps + 1);
        run.check_state_ids(powerset.found() as u64, WHAT)?;
        run.progress(powerset.found() as u64, None, "subsets");
        run.check_cancelled()?;
    }
    Ok(Some(powerset.rows.into_dfa(nfa.alphabet.clone(), powerset.accepting)))
}

struct DevicePowerset<'a, D: Device> {
    run: &'a Run,
    device: &'a D,
    words: D::Buffer<u64>,
    bounds: D::Buffer<u64>,
    index: D::Buffer<u64>,
    /// The words that are in use.
    stored: usize,
    /// For each subset: the cells of its members.
    cell_counts: Array<u32>,
    accepting: Array<u8>,
    rows: SubsetRows,
}

/// The memory of [`Candidates`].
struct Successors<D: Device> {
    words: D::Buffer<u64>,
    starts: D::Buffer<u32>,
    edge_of_word: D::Buffer<u32>,
    hashes: D::Buffer<u32>,
}

impl<'a, D: Device> DevicePowerset<'a, D> {
    fn new(run: &'a Run, device: &'a D, nfa: &Automaton, cells: &Cells) -> Result<Self> {
        let mut closure = Closure::default();
        let initial = closure.of(run, nfa, set::pack(&nfa.initial))?;
        let cell_count = set::members(initial).map(|state| cells.span(state).len() as u32).sum();
        let accepts = set::members(initial).any(|state| nfa.is_accepting(state));
        Ok(Self {
            run,
            device,
            words: device.upload(initial.to_vec().into())?,
            bounds: device.upload(vec![0, initial.len() as u64].into())?,
            index: device.upload(vec![index_entry(initial, 0)].into())?,
            stored: initial.len(),
            cell_counts: vec![cell_count].into(),
            accepting: vec![accepts.into()].into(),
            rows: SubsetRows::new(),
        })
    }

    fn found(&self) -> usize {
        self.accepting.len()
    }

    /// The target of each transition of the subsets `first..end`. It appends their letters.
    fn successors(&mut self, moves: Moves, first: usize, end: usize) -> Result<Successors<D>> {
        let device = self.device;
        let bound = |id: usize| Ok(device.read(&self.bounds, id..id + 1)?[0] as usize);
        let span: Result<_> = bound(first).and_then(|start| Ok(start..bound(end)?));
        let batch = Batch {
            words: self.words.slice().part(span?),
            bounds: self.bounds.slice().part(first..end + 1),
        };
        let mut ends = device.zeroed(batch.words.len())?;
        device.launch(batch.words.len(), CountCells { moves, batch, counts: ends.slice_mut() })?;
        let cells = self.total(&mut ends)?;

        let (mut keys, mut bits) = (device.zeroed(cells)?, device.zeroed(cells)?);
        let (ends, new_keys, new_bits) = (ends.slice(), keys.slice_mut(), bits.slice_mut());
        device.launch(cells, ListCells { moves, batch, ends, keys: new_keys, bits: new_bits })?;
        let key_bits = moves.slot_bits as u32 + (end - first).next_power_of_two().ilog2();
        device.sort_pairs(&mut keys, &mut bits, key_bits)?;

        let (mut word_ranks, mut edge_ranks) = (device.zeroed(cells)?, device.zeroed(cells)?);
        let (keys, index_bits) = (keys.slice(), moves.index_bits);
        let (words, edges) = (word_ranks.slice_mut(), edge_ranks.slice_mut());
        device.launch(cells, MarkHeads { keys, index_bits, words, edges })?;
        let (words, edges) = (self.total(&mut word_ranks)?, self.total(&mut edge_ranks)?);

        let mut found = Successors::<D> {
            words: device.zeroed(words)?,
            starts: device.zeroed(edges + 1)?,
            edge_of_word: device.zeroed(words)?,
            hashes: device.zeroed(edges)?,
        };
        let (mut letters, mut row_lens) = (device.zeroed(edges)?, device.zeroed(end - first)?);
        let merge = MergeCells {
            moves,
            keys,
            bits: bits.slice(),
            word_ranks: word_ranks.slice(),
            edge_ranks: edge_ranks.slice(),
            words: found.words.slice_mut(),
            starts: found.starts.slice_mut(),
            edge_of_word: found.edge_of_word.slice_mut(),
            letters: letters.slice_mut(),
            row_lens: row_lens.slice_mut(),
        };
        device.launch(cells, merge)?;
        let (edge_of_word, hashes) = (found.edge_of_word.slice(), found.hashes.slice_mut());
        device.launch(words, HashWords { words: found.words.slice(), edge_of_word, hashes })?;

        let base = self.rows.letters.len() as u64;
        device.inclusive_scan(&mut row_lens)?;
        self.rows.offsets.make_room(self.run, end - first)?;
        self.rows
            .offsets
            .extend(device.download(row_lens)?.iter().map(|&end| base + u64::from(end)));
        append(self.run, &mut self.rows.letters, &device.download(letters)?)?;
        Ok(found)
    }

    /// Stores the successors that are new, and appends the numbers of all.
    fn number(&mut self, moves: Moves, successors: Successors<D>) -> Result<()> {
        let (device, known) = (self.device, self.found());
        let candidates = Candidates {
            words: successors.words.slice(),
            starts: successors.starts.slice(),
            edge_of_word: successors.edge_of_word.slice(),
            hashes: successors.hashes.slice(),
            known,
        };
        let edges = candidates.hashes.len();
        self.grow_index(known + edges)?;
        let store = Store { words: self.words.slice(), bounds: self.bounds.slice() };
        let mut places = device.zeroed(edges)?;
        let index = self.index.slice_mut();
        device.launch(edges, LookUp { candidates, store, index, places: places.slice_mut() })?;

        let (mut winners, mut ranks) = (device.zeroed(edges)?, device.zeroed(edges)?);
        let mut ends = device.zeroed(edges)?;
        let flag = FlagNew {
            candidates,
            index: self.index.slice(),
            places: places.slice(),
            winners: winners.slice_mut(),
            flags: ranks.slice_mut(),
            sizes: ends.slice_mut(),
        };
        device.launch(edges, flag)?;
        let (sets, words) = (self.total(&mut ranks)?, self.total(&mut ends)?);
        grow(device, &mut self.words, self.stored, words)?;
        grow(device, &mut self.bounds, known + 1, sets)?;

        let mut targets = device.zeroed(edges)?;
        let adopt = Adopt {
            candidates,
            places: places.slice(),
            winners: winners.slice(),
            ranks: ranks.slice(),
            ends: ends.slice(),
            stored: self.stored,
            index: self.index.slice_mut(),
            bounds: self.bounds.slice_mut(),
            targets: targets.slice_mut(),
        };
        device.launch(edges, adopt)?;
        let (mut cell_counts, mut accepting) = (device.zeroed(sets)?, device.zeroed(sets)?);
        let copy = StoreWords {
            moves,
            candidates,
            winners: winners.slice(),
            ranks: ranks.slice(),
            ends: ends.slice(),
            words: self.words.slice_mut().part(self.stored..self.stored + words),
            cell_counts: cell_counts.slice_mut(),
            accepting: accepting.slice_mut(),
        };
        device.launch(candidates.words.len(), copy)?;
        self.stored += words;
        append(self.run, &mut self.rows.targets, &device.download(targets)?)?;
        append(self.run, &mut self.cell_counts, &device.download(cell_counts)?)?;
        append(self.run, &mut self.accepting, &device.download(accepting)?)
    }

    /// Scans `counts`, and gives their sum.
    fn total(&self, counts: &mut D::Buffer<u32>) -> Result<usize> {
        let Some(last) = counts.slice().len().checked_sub(1) else { return Ok(0) };
        self.device.inclusive_scan(counts)?;
        Ok(self.device.read(counts, last..last + 1)?[0] as usize)
    }

    /// Keeps the index at most half full with so many `sets`.
    fn grow_index(&mut self, sets: usize) -> Result<()> {
        let old = self.index.slice();
        if 2 * sets > old.len() {
            let mut larger = self.device.zeroed((2 * sets).next_power_of_two())?;
            self.device.launch(old.len(), Reindex { old, new: larger.slice_mut() })?;
            self.index = larger;
        }
        Ok(())
    }
}

/// Makes room for `more` cells after those that are `used`.
fn grow<D: Device>(device: &D, cells: &mut D::Buffer<u64>, used: usize, more: usize) -> Result<()> {
    if used + more > cells.slice().len() {
        let mut larger = device.zeroed(used + more + used / 2)?;
        device.launch(used, CopyCells { old: cells.slice(), new: larger.slice_mut() })?;
        *cells = larger;
    }
    Ok(())
}

fn append<T: Copy>(run: &Run, array: &mut Array<T>, items: &[T]) -> Result<()> {
    array.make_room(run, items.len())?;
    array.extend_from_slice(items);
    Ok(())
}

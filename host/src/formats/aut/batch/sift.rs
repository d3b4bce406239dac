//! Parts a batch into marks, transitions and runs of one source, eight lines at a time, with AVX2.

use std::arch::x86_64::*;

use wide::bytemuck::cast;

use super::super::lines::MARK;
use super::numbers::ROOM;
use crate::automaton::Edges;

/// For each choice among eight: the places of those chosen, a byte each.
static PLACES: [u64; 256] = {
    let (mut places, mut choice) = ([0; 256], 1usize);
    while choice < 256 {
        places[choice] = places[choice & (choice - 1)] << 8 | choice.trailing_zeros() as u64;
        choice += 1;
    }
    places
};

static MARKS: [u32; ROOM] = [MARK.0; ROOM];

/// Scratch space.
pub(super) struct Sieve {
    /// The sources, letters and targets of the transitions.
    kept: [[u32; ROOM]; 3],
    /// The source of each transition's predecessor, and then that of each run.
    previous: [u32; ROOM],
    starts: [u32; ROOM],
    places: [u32; ROOM],
}

impl Sieve {
    pub fn new() -> Self {
        let (cells, places) = ([0; ROOM], std::array::from_fn(|place| place as u32));
        Self { kept: [cells; 3], previous: cells, starts: cells, places }
    }

    /// Adds so many `lines`, as their sources, letters and targets.
    #[inline(always)]
    pub fn sift(
        &mut self,
        lines: usize,
        columns: [&[u32; ROOM]; 3],
        edges: &mut Edges,
        accepting: &mut Vec<u32>,
    ) {
        assert!(crate::run::has_avx2(), "only AVX2 makes a batch");
        // SAFETY: the processor has the features that this function is compiled for.
        unsafe { self.sift_with_avx2(lines, columns, edges, accepting) }
    }

    #[target_feature(enable = "avx2,popcnt")]
    fn sift_with_avx2<'a>(
        &'a mut self,
        mut lines: usize,
        mut columns: [&'a [u32; ROOM]; 3],
        edges: &mut Edges,
        accepting: &mut Vec<u32>,
    ) {
        let marks = Choice::comparing(lines, columns[1], &MARKS, true);
        if marks.bits != [0; ROOM / 8] {
            accepting.extend_from_slice(marks.of(columns[0], &mut self.starts));
            let others = Choice::comparing(lines, columns[1], &MARKS, false);
            for (column, kept) in columns.iter().zip(&mut self.kept) {
                lines = others.of(column, kept).len();
            }
            columns = self.kept.each_ref();
        }
        let [sources, letters, targets] = columns;
        self.previous[0] = !sources[0];
        self.previous[1..=lines].copy_from_slice(&sources[..lines]);
        let firsts = Choice::comparing(lines, sources, &self.previous, false);
        let sources = firsts.of(sources, &mut self.previous);
        let starts = firsts.of(&self.places, &mut self.starts);
        edges.extend([sources, starts], &letters[..lines], &targets[..lines]);
    }
}

/// A bit for each line of a batch.
struct Choice {
    bits: [u8; ROOM / 8],
    lines: usize,
}

impl Choice {
    /// Those of so many `lines` where the two lists are equal, or else those where they are not.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn comparing(lines: usize, left: &[u32; ROOM], right: &[u32; ROOM], equal: bool) -> Self {
        let (mut bits, flip) = ([0; ROOM / 8], if equal { 0 } else { u8::MAX });
        let pairs = left.as_chunks::<8>().0.iter().zip(right.as_chunks::<8>().0);
        for (bits, (&left, &right)) in bits[..lines.div_ceil(8)].iter_mut().zip(pairs) {
            let same = _mm256_cmpeq_epi32(cast(left), cast(right));
            *bits = _mm256_movemask_ps(_mm256_castsi256_ps(same)) as u8 ^ flip;
        }
        bits[lines / 8] &= (1 << (lines % 8)) - 1;
        Self { bits, lines }
    }

    /// Copies the chosen `numbers` to the front of `room`.
    #[target_feature(enable = "avx2,popcnt")]
    #[inline]
    fn of<'a>(&self, numbers: &[u32; ROOM], room: &'a mut [u32; ROOM]) -> &'a [u32] {
        let mut kept = 0;
        for (&bits, &eight) in
            self.bits[..self.lines.div_ceil(8)].iter().zip(numbers.as_chunks::<8>().0)
        {
            let places = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(PLACES[usize::from(bits)] as i64));
            let chosen = _mm256_permutevar8x32_epi32(cast(eight), places);
            let chosen: [u32; 8] = cast(chosen);
            room[kept..kept + 8].copy_from_slice(&chosen);
            kept += bits.count_ones() as usize;
        }
        &room[..kept]
    }
}

//! A table in which AVX2 looks up eight spellings at a time. A spelling has one place there, so the
//! few that find theirs taken are left out.

use std::arch::x86_64::*;
use std::array::from_fn;
use std::ptr::read_volatile;

use bytemuck::cast;
use kernels_gpu::mix;

use crate::automaton::Letter;
use crate::run::Avx;

/// With more spellings than this, a crib would not stay in a core's cache.
pub(super) const MOST_SPELLINGS: usize = 1 << 13;

/// The bytes of the longest spelling.
const LONGEST: usize = 64;

/// Places for each spelling.
const SPREAD: usize = 32;

/// Among so few spellings, one of some hash functions is likely to leave none out.
const FEW: usize = 256;
const TRIES: u64 = 8;

/// From its cell `LONGEST - len` on, this is a mask of `len` bytes.
static MASKS: [[u8; LONGEST]; 2] = [[u8::MAX; LONGEST], [0; LONGEST]];

/// Eights of spellings that are hashed before any is compared.
const HELD: usize = 12;

type Eight = [u32; 8];

/// The first `N` vectors of the rows of eight spellings.
type Cut<const N: usize> = [[__m256i; N]; 8];

/// A spelling and then zeros, which no text has.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([u8; LONGEST]);

#[derive(Clone)]
pub(super) struct Crib {
    hash: Hash,
    /// The row at each place. The first row is empty, and means no letter.
    places: Vec<u16>,
    rows: Vec<Row>,
    letters: Vec<u32>,
}

/// A weighted sum of a row's pairs of bytes, scaled to a place.
#[derive(Clone, Copy)]
struct Hash {
    weights: [i16; LONGEST / 2],
    shift: u32,
}

const SCATTER: u32 = 0x9e37_79b1;

impl Hash {
    fn place(&self, Row(bytes): &Row) -> usize {
        let terms = bytes.as_chunks().0.iter().zip(self.weights);
        let sum = terms.fold(0i32, |sum, (&pair, weight)| {
            sum.wrapping_add(i32::from(i16::from_le_bytes(pair)) * i32::from(weight))
        });
        ((sum as u32).wrapping_mul(SCATTER) >> self.shift) as usize
    }

    /// [`Self::place`] for eight.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn places<const N: usize>(&self, spellings: Cut<N>) -> Eight {
        let mut sums = [_mm256_setzero_si256(); 8];
        for (sum, spelling) in sums.iter_mut().zip(spellings) {
            for (part, weights) in spelling.into_iter().zip(cast::<_, [__m256i; 2]>(self.weights)) {
                *sum = _mm256_add_epi32(*sum, _mm256_madd_epi16(part, weights));
            }
        }
        let hashes = _mm256_mullo_epi32(totals(sums), _mm256_set1_epi32(SCATTER as i32));
        cast(_mm256_srlv_epi32(hashes, _mm256_set1_epi32(self.shift as i32)))
    }
}

impl Crib {
    /// There are at most [`MOST_SPELLINGS`].
    pub fn new(spellings: impl Iterator<Item = (Vec<u8>, Letter)>) -> Self {
        let (mut rows, mut letters) = (vec![Row([0; LONGEST])], vec![Letter::EMPTY.0]);
        for (spelling, letter) in spellings.filter(|it| it.0.len() <= LONGEST).take(MOST_SPELLINGS)
        {
            rows.push(Row(from_fn(|at| spelling.get(at).copied().unwrap_or(0))));
            letters.push(letter.0);
        }
        let len = (SPREAD * rows.len()).next_power_of_two();
        let attempt = |seed: u64| {
            let weights = from_fn(|pair| mix(seed << 8 | pair as u64) as i16 | 1);
            let (hash, mut places) = (Hash { weights, shift: 32 - len.ilog2() }, vec![0; len]);
            let taken = |&(index, row): &(u16, _)| {
                std::mem::replace(&mut places[hash.place(row)], index) != 0
            };
            let left_out = (1..).zip(&rows[1..]).filter(taken).count();
            (left_out, hash, places)
        };
        let mut best = attempt(1);
        for seed in 2..=TRIES {
            if best.0 > 0 && rows.len() <= FEW {
                best = std::cmp::min_by_key(best, attempt(seed), |it| it.0);
            }
        }
        Self { hash: best.1, places: best.2, rows, letters }
    }

    /// The letters of the spellings with these starts and lengths in a `text` without NUL. Those
    /// that it lacks get [`Letter::EMPTY`], and all do if one starts near the end of the text.
    pub fn look_up(&self, _: Avx, text: &[u8], spellings: [&[Eight]; 2], letters: &mut [Eight]) {
        // SAFETY: the processor has AVX2.
        unsafe { self.look_up_with_avx2(text, spellings, letters) }
    }

    #[target_feature(enable = "avx2")]
    fn look_up_with_avx2(&self, text: &[u8], [starts, lens]: [&[Eight]; 2], letters: &mut [Eight]) {
        assert!(starts.len() == letters.len() && lens.len() == letters.len());
        let (mut last_start, mut longest) = (0, 0);
        for (&start, &len) in starts.as_flattened().iter().zip(lens.as_flattened()) {
            (last_start, longest) = (last_start.max(start), longest.max(len));
        }
        if text.len().saturating_sub(last_start as usize) < LONGEST {
            return letters.fill([Letter::EMPTY.0; 8]);
        }
        let eights = starts.iter().zip(lens);
        // SAFETY: the starts and the lengths have been checked.
        unsafe {
            match longest {
                ..32 => {
                    self.find(eights.map(|(starts, lens)| cut::<1>(text, starts, lens)), letters)
                }
                _ => self.find(eights.map(|(starts, lens)| cut::<2>(text, starts, lens)), letters),
            }
        }
    }

    /// In two short loops, since the processor could not overlap the turns of one long one.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn find<const N: usize>(
        &self,
        mut eights: impl Iterator<Item = Cut<N>>,
        letters: &mut [Eight],
    ) {
        let mut held = [[[_mm256_setzero_si256(); N]; 8]; HELD];
        for letters in letters.chunks_mut(HELD) {
            for ((places, held), spellings) in letters.iter_mut().zip(&mut held).zip(&mut eights) {
                (*places, *held) = (self.hash.places(spellings), spellings);
            }
            for (letters, spellings) in letters.iter_mut().zip(&held) {
                // SAFETY: the hash gave these places.
                unsafe { self.compare(spellings, letters) };
            }
        }
    }

    /// Replaces the place of each spelling by its letter.
    ///
    /// # Safety
    /// They are places of this crib.
    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn compare<const N: usize>(&self, spellings: &Cut<N>, cells: &mut Eight) {
        let (mut differences, mut any) = ([_mm256_setzero_si256(); 8], _mm256_setzero_si256());
        for ((cell, spelling), difference) in cells.iter_mut().zip(spellings).zip(&mut differences)
        {
            // SAFETY: a place holds the number of a row.
            let (&Row(row), &letter) = unsafe {
                let index = usize::from(*self.places.get_unchecked(*cell as usize));
                (self.rows.get_unchecked(index), self.letters.get_unchecked(index))
            };
            for (&part, known) in spelling.iter().zip(cast::<_, [__m256i; 2]>(row)) {
                *difference = _mm256_or_si256(*difference, _mm256_xor_si256(part, known));
            }
            (*cell, any) = (letter, _mm256_or_si256(any, *difference));
        }
        let is_zero = |bytes| _mm256_testz_si256(bytes, bytes) != 0;
        if !is_zero(any) {
            for (cell, difference) in cells.iter_mut().zip(differences) {
                *cell = if is_zero(difference) { *cell } else { Letter::EMPTY.0 };
            }
        }
    }
}

/// Cuts spellings out of the text. One that is too long counts as empty.
///
/// # Safety
/// The text has [`LONGEST`] bytes from each start on. If `N` is 1, each length is below 32.
#[target_feature(enable = "avx2")]
#[inline]
unsafe fn cut<const N: usize>(text: &[u8], starts: &Eight, lens: &Eight) -> Cut<N> {
    let mut rows = [[_mm256_setzero_si256(); N]; 8];
    for (row, (start, len)) in rows.iter_mut().zip(starts.iter().zip(lens)) {
        // SAFETY: the text and the masks have these bytes.
        unsafe {
            // Volatile, or the compiler would load eight at once and take them apart slowly.
            let (start, len) = (read_volatile(start) as usize, read_volatile(len) as usize);
            let len = if N > 1 && len > LONGEST { 0 } else { len };
            let bytes = text.as_ptr().add(start).cast::<__m256i>();
            let mask = MASKS.as_flattened().as_ptr().add(LONGEST - len).cast::<__m256i>();
            for (part, vector) in row.iter_mut().enumerate() {
                *vector = _mm256_and_si256(
                    _mm256_loadu_si256(bytes.add(part)),
                    _mm256_loadu_si256(mask.add(part)),
                );
            }
        }
    }
    rows
}

/// The sum of the lanes of each vector.
#[target_feature(enable = "avx2")]
#[inline]
fn totals([a, b, c, d, e, f, g, h]: [__m256i; 8]) -> __m256i {
    let low = _mm256_hadd_epi32(_mm256_hadd_epi32(a, b), _mm256_hadd_epi32(c, d));
    let high = _mm256_hadd_epi32(_mm256_hadd_epi32(e, f), _mm256_hadd_epi32(g, h));
    _mm256_add_epi32(
        _mm256_blend_epi32::<0xf0>(low, high),
        _mm256_permute2x128_si256::<0x21>(low, high),
    )
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn it_finds_nearly_all_spellings_and_never_a_wrong_one() {
        let Some(avx) = Avx::all().next() else { return };
        for (seed, longest) in (0..).zip([5, 31, 32, 33, 64, 70].repeat(8)) {
            let mut random = fastrand::Rng::with_seed(seed);
            // Many are the start of another, or differ from it in one byte.
            let mut spelling = || {
                let mut bytes =
                    vec![0xe9; longest - random.usize(..longest).min(random.usize(..longest))];
                let at = random.usize(..2 * bytes.len());
                bytes.get_mut(at).into_iter().for_each(|byte| *byte = random.u8(b'a'..b'd'));
                bytes
            };
            let known =
                BTreeMap::from_iter((0..10 << (seed % 7)).map(|it| (spelling(), Letter(it))));
            let crib = Crib::new(known.clone().into_iter());
            let asked: Vec<_> = (0..400).map(|_| spelling()).collect();
            let lens = Vec::from_iter(asked.iter().map(|it| it.len() as u32));
            let starts = Vec::from_iter((0..400).map(|at| lens[..at].iter().sum()));
            let (text, mut letters) =
                ([asked.concat(), vec![0xe9; LONGEST]].concat(), [[0; 8]; 50]);
            crib.look_up(avx, &text, [starts.as_chunks().0, lens.as_chunks().0], &mut letters);

            let (mut findable, mut missed) = (0, 0);
            for (spelling, &letter) in asked.iter().zip(letters.as_flattened()) {
                let expected = known.get(spelling).filter(|_| spelling.len() <= LONGEST);
                assert!(
                    letter == Letter::EMPTY.0 || Some(&Letter(letter)) == expected,
                    "seed {seed}"
                );
                findable += usize::from(expected.is_some());
                missed += usize::from(expected.is_some() && letter == Letter::EMPTY.0);
            }
            assert!(findable > 0 && missed <= findable / 5, "seed {seed}: {missed} of {findable}");
        }
    }
}

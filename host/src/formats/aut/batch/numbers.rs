//! Finds and reads the numbers of many lines at once, with AVX2 and hardly a branch.

use std::arch::x86_64::*;
use std::ops::Range;

use wide::bytemuck::cast;

/// A batch ends once it has so many lines.
const LINES: usize = 256;

/// More than the most lines of a batch, and a power of two so that an index can be masked.
pub(super) const ROOM: usize = 2 * LINES;

/// No line so near either end of the text is in a batch, so every load stays within it.
pub const MARGIN: usize = 16;

/// Each line's numbers, if it is `(1…2)` with up to eight digits in each.
pub(super) struct Batch {
    pub len: usize,
    /// Where each line starts, and where the one after the last does.
    starts: [u32; ROOM],
    pub sources: [u32; ROOM],
    pub targets: [u32; ROOM],
    /// What stands between the numbers. Its length is 0 for a line that may have another shape.
    pub middle_starts: [u32; ROOM],
    pub middle_lens: [u32; ROOM],
}

impl Batch {
    pub fn new() -> Self {
        let cells = [0; ROOM];
        Self {
            len: 0,
            starts: cells,
            sources: cells,
            targets: cells,
            middle_starts: cells,
            middle_lens: cells,
        }
    }

    /// Takes some lines from `start` on, which is at least [`MARGIN`]. It takes none near the end
    /// of the text, or on a processor without AVX2.
    #[inline(always)]
    pub fn fill(&mut self, text: &[u8], start: usize) {
        self.len = 0;
        if crate::run::has_avx2() && text.len() >= 2 * MARGIN {
            // SAFETY: the processor has the features that these functions are compiled for.
            unsafe {
                let have_brackets = self.find_lines(text, start);
                self.read_numbers(text);
                if !have_brackets {
                    self.middle_lens.fill(0);
                }
            }
        }
    }

    /// Where a line lies, without its LF.
    #[inline(always)]
    pub fn line(&self, index: usize) -> Range<usize> {
        self.starts[index] as usize..self.starts[index + 1] as usize - 1
    }

    /// Tells whether all start and end with a bracket.
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    fn find_lines(&mut self, text: &[u8], start: usize) -> bool {
        self.starts[0] = start as u32;
        let windows = text.get(start..text.len() - MARGIN).unwrap_or(&[]).as_chunks::<64>().0;
        let (mut len, mut after) = (0, start as u32 + 1);
        let (mut after_end, mut after_close, mut lacking) = (1, 0, 0);
        for window in windows {
            let mut ends = places_of(b'\n', window);
            let (opens, closes) = (places_of(b'(', window), places_of(b')', window));
            lacking |= (ends << 1 | after_end) & !opens | ends & !(closes << 1 | after_close);
            (after_end, after_close) = (ends >> 63, closes >> 63);
            let (count, mut next) = (ends.count_ones() as usize, len + 1);
            // Four at a time, needed or not, so that the number of turns seldom changes.
            loop {
                for cell in &mut self.starts[next..next + 4] {
                    *cell = after + ends.trailing_zeros();
                    ends &= ends.wrapping_sub(1);
                }
                next += 4;
                if ends == 0 {
                    break;
                }
            }
            (len, after) = (len + count, after + 64);
            if len >= LINES {
                break;
            }
        }
        self.len = len;
        lacking == 0
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    fn read_numbers(&mut self, text: &[u8]) {
        let last = text.len().checked_sub(8).expect("the text has its margins");
        // The cells after the last line hold anything, and so their places are clamped.
        let word = |place: u32| {
            i64::from_le_bytes(*text[last.min(place as usize)..].first_chunk().expect("it fits"))
        };
        for first in (0..self.len.min(ROOM - 8)).step_by(4) {
            let starts = &self.starts[first..first + 5];
            let head = |line: usize| word(starts[line] + 1);
            let tail = |line: usize| word(starts[line + 1].wrapping_sub(10)).swap_bytes();
            let (heads, _, head_lens) =
                digits(_mm256_set_epi64x(head(3), head(2), head(1), head(0)));
            let (tails, run, tail_lens) =
                digits(_mm256_set_epi64x(tail(3), tail(2), tail(1), tail(0)));
            // Both with their units in the highest byte.
            let gaps = _mm256_sub_epi64(_mm256_set1_epi64x(64), _mm256_slli_epi64::<3>(head_lens));
            let backwards: [u8; 32] = std::array::from_fn(|byte| (byte as u8 % 16) ^ 7);
            let tails = _mm256_shuffle_epi8(_mm256_and_si256(tails, run), cast(backwards));
            let fours = _mm256_packus_epi32(fours(_mm256_sllv_epi64(heads, gaps)), fours(tails));
            let numbers = halves(_mm256_madd_epi16(fours, _mm256_set1_epi32(1 << 16 | 10_000)));
            let lens = halves(_mm256_packus_epi32(head_lens, tail_lens));
            self.sources[first..first + 4].copy_from_slice(&numbers[0]);
            self.targets[first..first + 4].copy_from_slice(&numbers[1]);
            self.middle_starts[first..first + 4].copy_from_slice(&lens[0]);
            self.middle_lens[first..first + 4].copy_from_slice(&lens[1]);
        }
        // So far these hold the digits of the two numbers.
        for line in 0..self.len.min(ROOM - 8) {
            let (head, tail) = (self.middle_starts[line], self.middle_lens[line]);
            let start = self.starts[line] + 1 + head;
            let len = (self.starts[line + 1] - 2 - tail).saturating_sub(start);
            self.middle_starts[line] = start;
            self.middle_lens[line] = if head.min(tail) == 0 { 0 } else { len };
        }
    }
}

/// A bit for each place that has `byte`.
#[target_feature(enable = "avx2")]
#[inline]
fn places_of(byte: u8, window: &[u8; 64]) -> u64 {
    let (halves, wanted) = (window.as_chunks::<32>().0, _mm256_set1_epi8(byte as i8));
    let low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(halves[0]), wanted));
    let high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(halves[1]), wanted));
    u64::from(low as u32) | u64::from(high as u32) << 32
}

/// For four words: each byte's value as a digit, a mask of the digits at the low end, and their count.
#[target_feature(enable = "avx2")]
#[inline]
fn digits(words: __m256i) -> (__m256i, __m256i, __m256i) {
    let values = _mm256_xor_si256(words, _mm256_set1_epi8(b'0' as i8));
    let others = _mm256_cmpeq_epi8(_mm256_max_epu8(values, _mm256_set1_epi8(10)), values);
    let run = _mm256_andnot_si256(others, _mm256_sub_epi64(others, _mm256_set1_epi64x(1)));
    let ones = _mm256_and_si256(run, _mm256_set1_epi8(1));
    (values, run, _mm256_sad_epu8(ones, _mm256_setzero_si256()))
}

/// The number that each four digits make.
#[target_feature(enable = "avx2")]
#[inline]
fn fours(digits: __m256i) -> __m256i {
    let pairs = _mm256_maddubs_epi16(digits, _mm256_set1_epi16(1 << 8 | 10));
    _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100))
}

/// Parts two vectors that a packing has interleaved.
#[target_feature(enable = "avx2")]
#[inline]
fn halves(packed: __m256i) -> [[u32; 4]; 2] {
    cast(_mm256_permute4x64_epi64::<0b11_01_10_00>(packed))
}

//! The steps of a batch in AVX2.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::columns::{Batch, head, tail};
use super::sift::Sieve;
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

/// Takes some lines from `start` on, and reads their numbers.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn fill(batch: &mut Batch, text: &[u8], start: usize) {
    batch.find_lines(text, start, |window, after, starts| {
        let ends_in = |half: [u8; 32]| {
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(cast(half), _mm256_set1_epi8(b'\n' as i8)))
                as u32
        };
        let [low, high] = cast(*window);
        let mut ends = u64::from(ends_in(low)) | u64::from(ends_in(high)) << 32;
        let count = ends.count_ones() as usize;
        // Four at a time, needed or not, so that the number of turns seldom changes.
        for four in starts.as_chunks_mut::<4>().0 {
            for cell in four {
                *cell = after + ends.trailing_zeros();
                ends &= ends.wrapping_sub(1);
            }
            if ends == 0 {
                break;
            }
        }
        count
    });
    for first in (0..batch.len).step_by(4) {
        read_four(batch, text, first);
    }
    // So far the middles hold the digits of the two numbers.
    let Batch { len, starts, middle_starts, middle_lens, .. } = batch;
    let middles = middle_starts.0[..*len].iter_mut().zip(&mut middle_lens.0);
    for ((start, len), (&line, &next)) in middles.zip(starts.0.iter().zip(&starts.0[1..])) {
        let (head, tail) = (*start, *len);
        *start = line + 1 + head;
        *len = if head.min(tail) == 0 { 0 } else { (next - 2 - tail).saturating_sub(*start) };
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn read_four(batch: &mut Batch, text: &[u8], first: usize) {
    let starts: &[u32; 5] = batch.starts.at(first);
    // SAFETY: these starts were noted for this text.
    let (head, tail) =
        unsafe { (|at: usize| head(text, starts[at]), |at: usize| tail(text, starts[at + 1])) };
    let (opens, heads) = halves(head);
    let (tails, closes) = halves(tail);
    let brackets = _mm256_or_si256(_mm256_srli_epi64::<56>(opens), _mm256_slli_epi64::<56>(closes));
    let bracketed =
        _mm256_cmpeq_epi64(brackets, _mm256_set1_epi64x(i64::from_le_bytes(*b"(\0\0\0\0\0\0)")));

    let backwards = cast(std::array::from_fn::<u8, 32, _>(|byte| (byte as u8 % 16) ^ 7));
    let (heads, _, head_lens) = digits(heads);
    let (tails, run, tail_lens) = digits(_mm256_shuffle_epi8(tails, backwards));
    // Both with their units in the highest byte.
    let gaps = _mm256_sub_epi64(_mm256_set1_epi64x(64), _mm256_slli_epi64::<3>(head_lens));
    let tails = _mm256_shuffle_epi8(_mm256_and_si256(tails, run), backwards);
    let fours = _mm256_packus_epi32(fours(_mm256_sllv_epi64(heads, gaps)), fours(tails));
    [*batch.sources.at(first), *batch.targets.at(first)] =
        unpacked(_mm256_madd_epi16(fours, _mm256_set1_epi32(1 << 16 | 10_000)));
    [*batch.middle_starts.at(first), *batch.middle_lens.at(first)] =
        unpacked(_mm256_packus_epi32(head_lens, _mm256_and_si256(tail_lens, bracketed)));
}

/// The low and the high words of what `load` gives for four lines.
#[target_feature(enable = "avx2")]
#[inline]
fn halves(load: impl Fn(usize) -> __m128i) -> (__m256i, __m256i) {
    let (evens, odds) = (_mm256_setr_m128i(load(0), load(2)), _mm256_setr_m128i(load(1), load(3)));
    (_mm256_unpacklo_epi64(evens, odds), _mm256_unpackhi_epi64(evens, odds))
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
fn unpacked(packed: __m256i) -> [[u32; 4]; 2] {
    cast(_mm256_permute4x64_epi64::<0b11_01_10_00>(packed))
}

#[target_feature(enable = "avx2,popcnt,bmi2")]
pub(super) fn sift(sieve: &mut Sieve, batch: &Batch, edges: &mut Edges, accepting: &mut Vec<u32>) {
    let equal = |left: [u32; 8], right: [u32; 8]| {
        _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(cast(left), cast(right)))) as u32
    };
    let chosen = |bits: u32, numbers: [u32; 8]| {
        let places = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(PLACES[bits as usize % 256] as i64));
        cast(_mm256_permutevar8x32_epi32(cast(numbers), places))
    };
    sieve.sift(batch, equal, chosen, edges, accepting);
}

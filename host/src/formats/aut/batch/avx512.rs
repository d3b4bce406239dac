//! The steps of a batch in AVX-512.

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::cast;

use super::columns::{Batch, head, tail};
use super::sift::Sieve;
use crate::automaton::Edges;

/// Takes some lines from `start` on, and reads their numbers.
#[target_feature(enable = "avx512bw,avx512cd,avx512vl,avx512vbmi2,popcnt")]
pub(super) fn fill(batch: &mut Batch, text: &[u8], start: usize) {
    let every_place = cast(from_fn::<u8, 64, _>(|place| place as u8));
    batch.find_lines(text, start, |window, after, starts| {
        let ends = _mm512_cmpeq_epi8_mask(cast(*window), _mm512_set1_epi8(b'\n' as i8));
        let mut places = _mm512_maskz_compress_epi8(ends, every_place);
        let count = ends.count_ones() as usize;
        for (eights, starts) in (1..).zip(starts.as_chunks_mut::<8>().0) {
            let eight = _mm256_cvtepu8_epi32(_mm512_castsi512_si128(places));
            *starts = cast(_mm256_add_epi32(eight, _mm256_set1_epi32(after as i32)));
            if count <= 8 * eights {
                break;
            }
            places = _mm512_alignr_epi64::<1>(places, places);
        }
        count
    });
    for first in (0..batch.len).step_by(8) {
        read_eight(batch, text, first);
    }
}

#[target_feature(enable = "avx512bw,avx512cd,avx512vl")]
#[inline]
fn read_eight(batch: &mut Batch, text: &[u8], first: usize) {
    let starts: &[u32; 9] = batch.starts.at(first);
    // SAFETY: these starts were noted for this text.
    let (head, tail) =
        unsafe { (|at: usize| head(text, starts[at]), |at: usize| tail(text, starts[at + 1])) };
    let (opens, heads) = halves(head);
    let (tails, closes) = halves(tail);
    let is = |byte: u8, words| _mm512_cmpeq_epi64_mask(words, _mm512_set1_epi64(byte.into()));
    let bracketed = is(b'(', _mm512_srli_epi64::<56>(opens))
        & is(b')', _mm512_and_si512(closes, _mm512_set1_epi64(0xff)));

    let backwards = cast(from_fn::<u8, 64, _>(|byte| (byte as u8 % 16) ^ 7));
    let (heads, head_bits) = digits(_mm512_shuffle_epi8(heads, backwards));
    let (tails, tail_bits) = digits(tails);
    // A head gets its units in the lowest byte, and a tail has them in the highest.
    let heads = _mm512_srlv_epi64(heads, _mm512_sub_epi64(_mm512_set1_epi64(64), head_bits));
    let tails = _mm512_andnot_si512(_mm512_srlv_epi64(_mm512_set1_epi64(-1), tail_bits), tails);
    let fours =
        _mm512_packus_epi32(fours(heads, [1, 10], [1, 100]), fours(tails, [10, 1], [100, 1]));
    let weights = cast([[1i16, 10_000, 1, 10_000, 10_000, 1, 10_000, 1]; 4]);
    let [sources, targets] = unpacked(_mm512_madd_epi16(fours, weights));
    let lens = _mm512_srli_epi32::<3>(_mm512_packus_epi32(head_bits, tail_bits));
    let [head_lens, tail_lens] = unpacked(lens);

    let eight = |first: usize| cast(*starts[first..].first_chunk::<8>().expect("there are nine"));
    let middle_starts =
        _mm256_add_epi32(_mm256_add_epi32(eight(0), _mm256_set1_epi32(1)), head_lens);
    let ends = _mm256_sub_epi32(_mm256_sub_epi32(eight(1), _mm256_set1_epi32(2)), tail_lens);
    let fewest_digits = _mm256_min_epu32(head_lens, tail_lens);
    let is_usual = _mm256_mask_test_epi32_mask(bracketed, fewest_digits, fewest_digits);
    let is_usual = _mm256_mask_cmplt_epu32_mask(is_usual, middle_starts, ends);
    *batch.middle_lens.at::<8>(first) = cast(_mm256_maskz_sub_epi32(is_usual, ends, middle_starts));
    *batch.middle_starts.at::<8>(first) = cast(middle_starts);
    *batch.sources.at::<8>(first) = cast(sources);
    *batch.targets.at::<8>(first) = cast(targets);
}

/// The low and the high words of what `load` gives for eight lines.
#[target_feature(enable = "avx512f")]
#[inline]
fn halves(load: impl Fn(usize) -> __m128i) -> (__m512i, __m512i) {
    let four = |first: usize| {
        let two = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(load(first)), load(first + 2));
        _mm512_inserti32x4::<3>(_mm512_inserti32x4::<2>(two, load(first + 4)), load(first + 6))
    };
    let (evens, odds) = (four(0), four(1));
    (_mm512_unpacklo_epi64(evens, odds), _mm512_unpackhi_epi64(evens, odds))
}

/// For eight words: each byte's value as a digit, and the bits of the digits at the high end.
#[target_feature(enable = "avx512bw,avx512cd")]
#[inline]
fn digits(words: __m512i) -> (__m512i, __m512i) {
    let values = _mm512_xor_si512(words, _mm512_set1_epi8(b'0' as i8));
    let clear_bits = _mm512_lzcnt_epi64(_mm512_subs_epu8(values, _mm512_set1_epi8(9)));
    (values, _mm512_and_si512(clear_bits, _mm512_set1_epi64(!7)))
}

/// The number that each four digits make, by the weights within a pair and of the two pairs.
#[target_feature(enable = "avx512bw")]
#[inline]
fn fours(digits: __m512i, within: [i8; 2], of_pairs: [i16; 2]) -> __m512i {
    let pairs = _mm512_maddubs_epi16(digits, _mm512_set1_epi16(cast(within)));
    _mm512_madd_epi16(pairs, _mm512_set1_epi32(cast(of_pairs)))
}

/// Parts two vectors that a packing has interleaved.
#[target_feature(enable = "avx512f")]
#[inline]
fn unpacked(packed: __m512i) -> [__m256i; 2] {
    cast(_mm512_permutexvar_epi64(_mm512_setr_epi64(0, 2, 4, 6, 1, 3, 5, 7), packed))
}

#[target_feature(enable = "avx512vl,popcnt,bmi2")]
pub(super) fn sift(sieve: &mut Sieve, batch: &Batch, edges: &mut Edges, accepting: &mut Vec<u32>) {
    let equal =
        |left: [u32; 16], right: [u32; 16]| _mm512_cmpeq_epi32_mask(cast(left), cast(right)).into();
    let chosen = |bits: u32, numbers: [u32; 16]| {
        cast(_mm512_maskz_compress_epi32(bits as u16, cast(numbers)))
    };
    sieve.sift(batch, equal, chosen, edges, accepting);
}

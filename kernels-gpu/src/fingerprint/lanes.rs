//! Eight numbers at a time on the CPU. Two steps that compilers vectorise badly are spelt in SSE2.

#[cfg(target_arch = "x86_64")]
use core::{arch::x86_64::*, mem::transmute};

pub(super) const LANES: usize = 8;

pub(super) type Lanes = [u32; LANES];

#[inline(always)]
pub(super) fn lanes(lane: impl Fn(usize) -> u32) -> Lanes {
    [lane(0), lane(1), lane(2), lane(3), lane(4), lane(5), lane(6), lane(7)]
}

/// The running sums of `terms`, which go on from the last of those `before`.
#[inline(always)]
pub(super) fn running_sums(before: Lanes, terms: Lanes) -> Lanes {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE2 is part of x86-64, and both types take any bits.
    unsafe {
        let mut last = transmute::<Lanes, [__m128i; 2]>(before)[1];
        let mut halves = transmute::<Lanes, [__m128i; 2]>(terms);
        for half in &mut halves {
            let pairs = _mm_add_epi32(*half, _mm_slli_si128::<4>(*half));
            let fours = _mm_add_epi32(pairs, _mm_slli_si128::<8>(pairs));
            last = _mm_add_epi32(fours, _mm_shuffle_epi32::<0xff>(last));
            *half = last;
        }
        transmute::<[__m128i; 2], Lanes>(halves)
    }
    #[cfg(not(target_arch = "x86_64"))]
    lanes(|lane| terms[..=lane].iter().fold(before[LANES - 1], |sum, &it| sum.wrapping_add(it)))
}

/// A bit for each of sixteen `numbers` that has none of some `bits`.
#[inline(always)]
pub(super) fn lacking(bits: u32, numbers: [Lanes; 2]) -> u32 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: as above.
    unsafe {
        let [a, b, c, d] = transmute::<[Lanes; 2], [__m128i; 4]>(numbers);
        let kept = |four| _mm_and_si128(four, _mm_set1_epi32(bits as i32));
        // Packing saturates, so only a 0 gives a 0.
        let eight = |low, high| _mm_packs_epi32(kept(low), kept(high));
        let bytes = _mm_packs_epi16(eight(a, b), eight(c, d));
        _mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_setzero_si128())) as u32
    }
    #[cfg(not(target_arch = "x86_64"))]
    numbers.iter().flatten().rfold(0, |found, number| found << 1 | u32::from(number & bits == 0))
}

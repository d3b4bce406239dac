//! Finds line ends 64 bytes at a time, and reads numbers eight digits at a time.

use std::ops::Range;

use wide::u8x16;

/// Where each line of `text` lies, without its LF. Text after the last LF is no line.
#[inline]
pub(in crate::formats) fn lines(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let (mut start, mut scanned, mut ends) = (0, 0, 0u64);
    std::iter::from_fn(move || {
        while ends == 0 {
            ends = line_ends(text.get(scanned..)?);
            scanned += 64;
        }
        let end = scanned - 64 + ends.trailing_zeros() as usize;
        ends &= ends - 1;
        Some(std::mem::replace(&mut start, end + 1)..end)
    })
}

/// A bit for each LF among the first 64 bytes.
#[inline(always)]
fn line_ends(text: &[u8]) -> u64 {
    let Some(window) = text.first_chunk::<64>() else {
        return text.iter().rfold(0, |ends, &byte| ends << 1 | u64::from(byte == b'\n'));
    };
    window.as_chunks::<16>().0.iter().rfold(0, |ends, &lanes| {
        ends << 16 | u64::from(u8x16::from(lanes).simd_eq(u8x16::splat(b'\n')).to_bitmask())
    })
}

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

/// Each byte's value as a digit, and the top bit of each byte that is no digit.
#[inline(always)]
fn classify(bytes: [u8; 8]) -> (u64, u64) {
    let values = u64::from_le_bytes(bytes) ^ (EACH_BYTE * 0x30);
    let above_nine = (values & (EACH_BYTE * 0x7f)) + EACH_BYTE * 0x76;
    (values, (above_nine | values) & (EACH_BYTE * 0x80))
}

/// The number whose eight digits are the bytes, the lowest byte first.
#[inline(always)]
fn value(digits: u64) -> u32 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32
}

/// The number that starts at `start`, and where it ends. `None` leaves it to a slower reader: there
/// are no digits or more than nine, or the text ends too soon.
#[inline(always)]
pub(in crate::formats) fn number_after(text: &[u8], start: usize) -> Option<(u32, usize)> {
    let window = text.get(start..)?.first_chunk::<10>()?;
    let (values, others) = classify(*window.first_chunk()?);
    let len = others.trailing_zeros() as usize / 8;
    match len {
        0 => None,
        1..8 => Some((value(values << (64 - 8 * len)), start + len)),
        _ if !window[8].is_ascii_digit() => Some((value(values), start + 8)),
        _ if window[9].is_ascii_digit() => None,
        _ => Some((value(values) * 10 + u32::from(window[8] - b'0'), start + 9)),
    }
}

/// [`number_after`] backwards: the number that ends at `end`, and where it starts.
#[inline(always)]
pub(in crate::formats) fn number_before(text: &[u8], end: usize) -> Option<(u32, usize)> {
    let window = text.get(..end)?.last_chunk::<10>()?;
    let (values, others) = classify(*window.last_chunk()?);
    let len = others.leading_zeros() as usize / 8;
    match len {
        0 => None,
        1..8 => Some((value(values & (u64::MAX << (64 - 8 * len))), end - len)),
        _ if !window[1].is_ascii_digit() => Some((value(values), end - 8)),
        _ if window[0].is_ascii_digit() => None,
        _ => Some((u32::from(window[1] - b'0') * 100_000_000 + value(values), end - 9)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_agree_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let digits: String = (0..random.usize(0..12)).map(|_| random.digit(10)).collect();
            let [before, after] = [(); 2].map(|()| random.choice(*b"/:,( \xb5\xff\x00").unwrap());
            let text = [&[before; 10], digits.as_bytes(), &[after; 10]].concat();
            let (expected, end) =
                (digits.parse().ok().filter(|_| digits.len() < 10), 10 + digits.len());
            assert_eq!(number_after(&text, 10), expected.map(|number| (number, end)), "{text:?}");
            assert_eq!(number_before(&text, end), expected.map(|number| (number, 10)), "{text:?}");
        }
    }

    #[test]
    fn lines_agree_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let line = |_| "x".repeat(random.usize(0..200) >> random.usize(0..8)) + "\n";
            let text: String = (0..20).map(line).collect();
            assert!(lines(text.as_bytes()).map(|line| &text[line]).eq(text.lines()));
        }
    }
}

//! What is known of each line of a batch.

use std::arch::x86_64::{__m128i, _mm_loadu_si128};
use std::ops::Range;

/// A batch ends once it has so many lines.
pub(super) const LINES: usize = 256;

/// More than the most lines of a batch, with room for a vector after them.
pub(super) const ROOM: usize = LINES + 96;

/// No line so near either end of the text is in a batch, so every load stays within it.
pub const MARGIN: usize = 64;

/// A number for each line. The cells after the last line hold anything.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Column(pub [u32; ROOM]);

impl Column {
    #[inline(always)]
    pub fn chunks<const N: usize>(&self) -> &[[u32; N]] {
        self.0.as_chunks().0
    }

    /// The `N` cells from `first` on.
    #[inline(always)]
    pub fn at<const N: usize>(&mut self, first: usize) -> &mut [u32; N] {
        self.0[first..].first_chunk_mut().expect("a column has room")
    }
}

impl Default for Column {
    fn default() -> Self {
        Self([0; ROOM])
    }
}

/// Each line's numbers, if it is `(1…2)` with up to eight digits in each.
#[derive(Default)]
pub(super) struct Batch {
    pub len: usize,
    /// Where each line starts, and where the one after the last does.
    pub starts: Column,
    pub sources: Column,
    pub targets: Column,
    /// What stands between the numbers. Its length is 0 for a line that may have another shape.
    pub middle_starts: Column,
    pub middle_lens: Column,
    pub letters: Column,
}

impl Batch {
    /// Where a line lies, without its LF.
    #[inline(always)]
    pub fn line(&self, index: usize) -> Range<usize> {
        self.starts.0[index] as usize..self.starts.0[index + 1] as usize - 1
    }

    /// Takes some lines from `start` on, or none near the end of the `text`. `note` writes where
    /// lines start after a window's LFs, counted from the number given, and tells how many do.
    ///
    /// If there are any, their starts and sixteen cells after them lie [`MARGIN`] within the text.
    #[inline(always)]
    pub fn find_lines(
        &mut self,
        text: &[u8],
        start: usize,
        note: impl Fn(&[u8; 64], u32, &mut [u32; 64]) -> usize,
    ) {
        let end = text.len().min(u32::MAX as usize).saturating_sub(MARGIN);
        let inner = text.get(start..end).filter(|_| start >= MARGIN).unwrap_or(&[]);
        let (starts, mut len, mut after) = (&mut self.starts.0, 0, start as u32);
        for window in inner.as_chunks().0 {
            len += note(window, after + 1, starts[len + 1..].first_chunk_mut().expect("it fits"));
            after += 64;
            if len >= LINES {
                break;
            }
        }
        starts[0] = start as u32;
        starts[len + 1..][..16].fill(start as u32);
        self.len = len;
    }
}

/// Of the line that starts at `start`: seven bytes, its first, and eight more.
///
/// # Safety
/// [`Batch::find_lines`] has noted that start for this `text`.
#[inline(always)]
pub(super) unsafe fn head(text: &[u8], start: u32) -> __m128i {
    // SAFETY: the start lies well within the text.
    unsafe { _mm_loadu_si128(text.as_ptr().add(start as usize - 7).cast()) }
}

/// Of the line before `start`: eight bytes, its last, and seven more.
///
/// # Safety
/// As for [`head`].
#[inline(always)]
pub(super) unsafe fn tail(text: &[u8], start: u32) -> __m128i {
    // SAFETY: the start lies well within the text.
    unsafe { head(text, start - 3) }
}

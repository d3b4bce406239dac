//! What each spelling of a label means. The table is our own so that a short spelling is compared
//! as one number, within the slot, and so that slots can be prefetched.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;

use crate::Array;
use crate::automaton::Letter;

/// The bytes of a spelling that its slot holds.
const HEAD: usize = 16;

/// Enough that the labels of most files never collide.
const FIRST_SLOTS: usize = 1 << 10;

/// Masks of the lowest 0 to 15 bytes, and 0 for more. So a short spelling leaves the last byte of its
/// head 0, and a longer one does not.
const KEEP_BYTES: [u128; HEAD + 1] = {
    let (mut masks, mut len) = ([0; HEAD + 1], 1);
    while len < HEAD {
        masks[len] = u128::MAX >> (128 - 8 * len);
        len += 1;
    }
    masks
};

/// A spelling, which is not empty and has no NUL.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    head: u128,
    tail: &'a [u8],
}

impl<'a> Key<'a> {
    /// `None` unless it is short, and not at the very end of the text.
    #[inline(always)]
    pub fn short(text: &[u8], place: Range<usize>) -> Option<Self> {
        let kept = KEEP_BYTES[1..HEAD].get(place.end.wrapping_sub(place.start).wrapping_sub(1))?;
        let window = text.get(place.start..)?.first_chunk()?;
        Some(Self { head: u128::from_le_bytes(*window) & kept, tail: &[] })
    }

    #[inline]
    pub fn new(spelling: &'a [u8]) -> Option<Self> {
        let (head, tail) = match spelling.split_first_chunk() {
            Some((&head, tail)) => (head, tail),
            None => (std::array::from_fn(|at| spelling.get(at).copied().unwrap_or(0)), &[][..]),
        };
        Some(Self { head: u128::from_le_bytes(head), tail }).filter(|key| key.head != 0)
    }

    #[cfg(target_arch = "x86_64")]
    pub fn spelling(self) -> Vec<u8> {
        let head = self.head.to_le_bytes().into_iter().take_while(|&byte| byte != 0);
        head.chain(self.tail.iter().copied()).collect()
    }
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Slot {
    /// 0 if the slot is free.
    head: u128,
    tail_start: usize,
    tail_len: u32,
    letter: u32,
}

const FREE: Slot = Slot { head: 0, tail_start: 0, tail_len: 0, letter: Letter::EMPTY.0 };

#[derive(Clone)]
pub(super) struct Spellings {
    /// By linear probing. At most half are taken.
    slots: Array<Slot>,
    taken: usize,
    tails: Vec<u8>,
    hasher: RandomState,
    seeds: [u64; 2],
}

impl Default for Spellings {
    fn default() -> Self {
        let hasher = RandomState::default();
        let seeds = [0, 1].map(|index| hasher.hash_one(index));
        Self { slots: vec![FREE; 2].into(), taken: 0, tails: Vec::new(), hasher, seeds }
    }
}

impl Spellings {
    pub fn len(&self) -> usize {
        self.taken
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..]) + self.tails.len()
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> Option<Letter> {
        let slot = &self.slots[self.place(key)];
        (slot.head != 0).then_some(Letter(slot.letter))
    }

    /// [`Self::get`] for many spellings, by their starts and lengths. One that is empty, long or
    /// absent gets [`Letter::EMPTY`]. Each of the others starts at least 16 bytes before the end of
    /// `text`. No branch waits for memory, and the few that lie far from their first slots come last.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn get_short(&self, text: &[u8], [starts, lens]: [&[u32]; 2], letters: &mut [u32]) {
        let (slots, seeds) = (&self.slots[..], self.seeds);
        let Some(last_start) = text.len().checked_sub(HEAD) else {
            return letters.fill(Letter::EMPTY.0);
        };
        let heads = starts.iter().zip(lens).map(|(&start, &len)| {
            let window = text[last_start.min(start as usize)..].first_chunk().expect("it fits");
            u128::from_le_bytes(*window) & KEEP_BYTES[HEAD.min(len as usize)]
        });
        let slot = |head, step| &slots[hash(head, seeds).wrapping_add(step) & (slots.len() - 1)];
        for head in heads.clone() {
            (0..2).for_each(|step| kernels_gpu::prefetch(slot(head, step)));
        }
        for (head, letter) in heads.clone().zip(&mut *letters) {
            let (first, second) = (slot(head, 0), slot(head, 1));
            let found = std::hint::select_unpredictable(first.head == head, first, second);
            *letter = std::hint::select_unpredictable(found.head == head, found, &FREE).letter;
            let further = slot(head, 3 * usize::from(found.head != head));
            kernels_gpu::prefetch(further);
        }
        for (head, letter) in heads.zip(letters).filter(|it| *it.1 == FREE.letter) {
            *letter = self.slots[self.place(Key { head, tail: &[] })].letter;
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, key: Key) {
        kernels_gpu::prefetch(self.slots.as_ptr().wrapping_add(self.home(key)));
    }

    /// Keeps the meaning that `key` has, if it has one.
    pub fn insert(&mut self, key: Key, Letter(letter): Letter) {
        if 2 * (self.taken + 1) > self.slots.len() {
            let len = FIRST_SLOTS.max(2 * self.slots.len());
            let old = std::mem::replace(&mut self.slots, Array::uncounted(len));
            self.slots.resize(len, FREE);
            for &slot in old.iter() {
                if slot.head != 0 {
                    let place = self.place(self.key_of(&slot));
                    self.slots[place] = slot;
                }
            }
        }
        let place = self.place(key);
        if self.slots[place].head == 0 {
            let (tail_start, tail_len) = (self.tails.len(), key.tail.len() as u32);
            self.slots[place] = Slot { head: key.head, tail_start, tail_len, letter };
            self.tails.extend_from_slice(key.tail);
            self.taken += 1;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Key<'_>, Letter)> {
        let taken = self.slots.iter().filter(|slot| slot.head != 0);
        taken.map(|slot| (self.key_of(slot), Letter(slot.letter)))
    }

    /// Keeps room for about as many as it had, since [`Self::iter`] looks at every slot.
    pub fn clear(&mut self) {
        if self.taken > 0 {
            let slots = (2 * std::mem::take(&mut self.taken)).next_power_of_two();
            self.slots.truncate(FIRST_SLOTS.max(slots));
            self.slots.fill(FREE);
            self.tails.clear();
        }
    }

    #[inline(always)]
    fn key_of(&self, slot: &Slot) -> Key<'_> {
        Key { head: slot.head, tail: &self.tails[slot.tail_start..][..slot.tail_len as usize] }
    }

    #[inline(always)]
    fn home(&self, Key { head, tail }: Key) -> usize {
        let of_tail = if tail.is_empty() { 0 } else { self.hasher.hash_one(tail) };
        hash(head ^ u128::from(of_tail), self.seeds) & (self.slots.len() - 1)
    }

    /// The slot that has `key`, or else a free one for it.
    #[inline(always)]
    fn place(&self, key: Key) -> usize {
        let mut place = self.home(key);
        loop {
            let slot = &self.slots[place];
            let has_tail = || key.tail.is_empty() || self.key_of(slot).tail == key.tail;
            let is_it =
                slot.head == key.head && slot.tail_len as usize == key.tail.len() && has_tail();
            if is_it || slot.head == 0 {
                return place;
            }
            place = (place + 1) & (self.slots.len() - 1);
        }
    }
}

#[inline(always)]
fn hash(head: u128, seeds: [u64; 2]) -> usize {
    let product = u128::from(head as u64 ^ seeds[0]) * u128::from((head >> 64) as u64 ^ seeds[1]);
    ((product >> 64) as u64 ^ product as u64) as usize
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn it_agrees_with_a_map_on_spellings_that_differ_anywhere() {
        let (mut random, mut table) = (fastrand::Rng::with_seed(4), Spellings::default());
        let mut map = HashMap::new();
        for letter in (0..20_000).map(Letter) {
            let len = random.usize(1..40);
            let mut text = vec![b'a'; len + random.usize(0..20)];
            text[random.usize(..len)] = random.u8(b'a'..=b'k');
            let key = Key::short(&text, 0..len).or(Key::new(&text[..len])).unwrap();
            assert_eq!(table.get(key), map.get(&text[..len]).copied());
            #[cfg(target_arch = "x86_64")]
            {
                let (padded, mut glanced) = ([&text[..], &[b'a'; HEAD]].concat(), [0]);
                table.get_short(&padded, [&[0], &[len as u32]], &mut glanced);
                let expected = table.get(key).filter(|_| len < HEAD).unwrap_or(Letter::EMPTY);
                assert_eq!((Letter(glanced[0]), key.spelling()), (expected, text[..len].to_vec()));
            }
            table.insert(key, letter);
            map.entry(text[..len].to_vec()).or_insert(letter);
        }
        assert_eq!((table.len(), table.iter().count()), (map.len(), map.len()));
        for letter in (0..2).map(Letter) {
            table.clear();
            table.insert(Key::new(b"a").unwrap(), letter);
            assert!(table.iter().map(|(_, meaning)| meaning).eq([letter]));
        }
    }
}

//! The ids of the pairs that wide states are folded from.

use crate::table::{Insertion, Table, EMPTY};
use crate::{Kernel, Slice, SliceMut};

/// Stands for an id whose pair has changed.
pub const STALE: u32 = u32::MAX;

/// Gives each key an id that it keeps when the table grows.
///
/// A key that is new to this table has the id of its slot. So threads that race for one key agree
/// on its id with no further write, and none waits for another.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Dictionary<'a> {
    pub keys: Table<'a>,
    /// The id of each slot's key if that came from a smaller table, and otherwise 0.
    pub ids: Slice<'a, u32>,
    /// The id of slot 0. It is above all those of smaller tables.
    pub first_id: usize,
    /// One cell: how many keys there are.
    pub len: SliceMut<'a, u64>,
    /// The pairs of the initial state's record.
    pub origin: Slice<'a, u64>,
}

#[inline(always)]
fn id_in(slot: usize, ids: Slice<u32>, first_id: usize) -> u32 {
    match ids.get(slot) {
        0 => (first_id + slot) as u32,
        older => older,
    }
}

impl Dictionary<'_> {
    /// Every id is below this.
    pub const IDS: usize = STALE as usize;

    /// `None` if the dictionary is full.
    #[inline(always)]
    pub(super) fn id(&self, key: u64) -> Option<u32> {
        if key == EMPTY {
            return Some(0);
        }
        match self.keys.insert(key) {
            Insertion::New(slot) => {
                self.len.fetch_add(0, 1);
                Some((self.first_id + slot) as u32)
            }
            Insertion::Found(slot) => Some(id_in(slot, self.ids, self.first_id)),
            Insertion::Full => None,
        }
    }
}

/// Thread `i` copies the key in `keys[i]` and its id to a larger dictionary. Keys are distinct, so
/// each slot of `new_ids` has one writer.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct MoveNodes<'a> {
    pub keys: Slice<'a, u64>,
    pub ids: Slice<'a, u32>,
    pub first_id: usize,
    pub new_keys: Table<'a>,
    pub new_ids: SliceMut<'a, u32>,
}

entry!(explore_move_nodes, MoveNodes);

impl Kernel for MoveNodes<'_> {
    #[inline(always)]
    fn run(&self, index: usize) {
        let key = self.keys.get(index);
        if key != EMPTY {
            if let Insertion::New(slot) = self.new_keys.insert_anywhere(key) {
                self.new_ids.set(slot, id_in(index, self.ids, self.first_id));
            }
        }
    }
}

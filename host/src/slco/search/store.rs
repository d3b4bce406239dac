//! The device memory of a search, and how it grows.

use kernels_gpu::explore::search::{counter, flag, task};
use kernels_gpu::explore::{Dictionary, Explore, MoveNodes, Program, record_cells};
use kernels_gpu::table::{Rehash, Table};

use crate::device::{Buffer, Device, RingBuffer, View};
use crate::{Error, Result};

const FIRST_SLOTS: usize = 1 << 10;

/// The keys that a table takes before it grows. Linear probing slows sharply past this.
fn room(slots: usize) -> u64 {
    slots as u64 / 5 * 4
}

pub(in crate::slco) struct Store<'a, D: Device> {
    device: &'a D,
    states: Slots<D>,
    nodes: Nodes<D>,
    pub queue: RingBuffer<D, u32>,
}

struct Slots<D: Device> {
    cells: D::Buffer<u64>,
    len: usize,
}

/// The inner nodes of the trees that wide states are folded into.
struct Nodes<D: Device> {
    keys: Slots<D>,
    ids: D::Buffer<u32>,
    first_id: usize,
    len: D::Buffer<u64>,
    origin: D::Buffer<u64>,
}

impl<D: Device> Slots<D> {
    fn new(device: &D, len: usize) -> Result<Self> {
        Ok(Self { cells: device.zeroed(len)?, len })
    }

    fn table(&mut self) -> Table<'_> {
        Table { slots: self.cells.slice_mut() }
    }
}

impl<D: Device> Nodes<D> {
    fn dictionary(&mut self) -> Dictionary<'_> {
        Dictionary {
            keys: self.keys.table(),
            ids: self.ids.slice(),
            first_id: self.first_id,
            len: self.len.slice_mut(),
            origin: self.origin.slice(),
        }
    }
}

impl<'a, D: Device> Store<'a, D> {
    /// Holds the initial state.
    pub fn new(device: &'a D, initial: &[u32]) -> Result<Self> {
        let mut record = initial.to_vec();
        record.resize(record_cells(initial.len() as u32), 0);
        let pairs = record.chunks(2).map(|pair| u64::from(pair[0]) | u64::from(pair[1]) << 32);
        let nodes = Nodes {
            keys: Slots::new(device, FIRST_SLOTS)?,
            ids: device.zeroed(FIRST_SLOTS)?,
            first_id: 1,
            len: device.zeroed(1)?,
            origin: device.upload(pairs.collect())?,
        };
        let mut queue = RingBuffer::new(device, record.len(), "the queue of states")?;
        queue.reserve(device, 0..0, 1)?;
        device.write(&mut queue.cells, 0, &record)?;
        Ok(Self { device, states: Slots::new(device, FIRST_SLOTS)?, nodes, queue })
    }

    /// Grows what the flags call full. The queue holds the states from `oldest` on.
    pub fn grow(&mut self, counters: &[u64], oldest: u64) -> Result<()> {
        let (flags, tail) = (counters[counter::FLAGS], counters[counter::TAIL]);
        if flags & flag::QUEUE_FULL != 0 {
            self.queue.reserve(self.device, oldest..tail, 2 * self.queue.capacity())?;
        }
        if flags & flag::TABLE_FULL != 0 {
            self.grow_states(tail)?;
        }
        if flags & flag::DICTIONARY_FULL != 0 {
            self.grow_nodes(tail)?;
        }
        Ok(())
    }

    /// The kernel for the workers of one slice, which may add `slack` states to a full queue.
    pub fn kernel<'b>(
        &'b mut self,
        program: Program<'b>,
        counters: &'b mut D::Buffer<u64>,
        slack: u64,
    ) -> Explore<'b> {
        let counters = counters.slice_mut();
        Explore {
            program,
            state_limit: room(self.states.len),
            id_limit: room(self.nodes.keys.len),
            queue_limit: self.queue.capacity() - slack,
            states: self.states.table(),
            dictionary: self.nodes.dictionary(),
            queue: self.queue.ring(),
            counters,
            level_ends: counters.part(0..0),
            keeps_all: 1,
            stop_flags: 0,
            slice: 0,
            lead_slice: 0,
            lead_budget: 0,
            most_looping: self.device.most_thread_work(),
            degree: 1,
            task: task::STORE,
        }
    }

    pub fn read_counters(&self, counters: &D::Buffer<u64>) -> Result<Vec<u64>> {
        let counters = self.device.read(counters, 0..counter::COUNT)?;
        if counters[counter::FLAGS] & flag::TOO_LONG != 0 {
            self.device.check_thread_work(u64::MAX, "a state with so many steps")?;
        }
        Ok(counters)
    }

    /// The slots of the next table: twice as many, or what fits beside the old one.
    fn next_len(&self, len: usize, bytes_each: usize, tail: u64) -> Result<usize> {
        // The queue's pages count as used only once they are written.
        let unwritten = if D::IS_GPU { 0 } else { self.queue.capacity().saturating_sub(tail) };
        let fitting = |eighths| {
            let bytes = (len / 8 * eighths * bytes_each) as u128 + self.queue.bytes(unwritten);
            self.device.check_memory(bytes, "the table of states").map(|()| len / 8 * eighths)
        };
        [14, 12, 10].into_iter().fold(fitting(16), |len, eighths| len.or_else(|_| fitting(eighths)))
    }

    fn grow_states(&mut self, tail: u64) -> Result<()> {
        let mut larger = Slots::new(self.device, self.next_len(self.states.len, 8, tail)?)?;
        // It stays 0, since the new table is the larger.
        let mut full = self.device.zeroed(1)?;
        let (old, new) = (self.states.cells.slice(), larger.table());
        self.device.launch(self.states.len, Rehash { old, new, full: full.slice_mut() })?;
        self.states = larger;
        Ok(())
    }

    fn grow_nodes(&mut self, tail: u64) -> Result<()> {
        let first_id = self.nodes.first_id + self.nodes.keys.len;
        if Dictionary::IDS - first_id <= self.nodes.keys.len {
            return Err(Error::limit("the states have more distinct parts than Nerode can number"));
        }
        let len = self.next_len(self.nodes.keys.len, 12, tail)?.min(Dictionary::IDS - first_id);
        let (mut keys, mut ids) = (Slots::new(self.device, len)?, self.device.zeroed(len)?);
        let moving = MoveNodes {
            keys: self.nodes.keys.cells.slice(),
            ids: self.nodes.ids.slice(),
            first_id: self.nodes.first_id,
            new_keys: keys.table(),
            new_ids: ids.slice_mut(),
        };
        self.device.launch(self.nodes.keys.len, moving)?;
        (self.nodes.keys, self.nodes.ids, self.nodes.first_id) = (keys, ids, first_id);
        Ok(())
    }
}

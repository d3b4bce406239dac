//! Registers that hold one value for each state of a batch.

/// The most blocks that one register has.
const MAX_BLOCKS: usize = 4;

/// A set of the states of a batch.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Lanes(pub(super) u128);

impl Lanes {
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// rust-cuda's compiler turns a count of the bits of a `u128` into a trap.
    #[inline(always)]
    fn halves(self) -> (u64, u64) {
        (self.0 as u64, (self.0 >> 64) as u64)
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        let (low, high) = self.halves();
        low.count_ones() + high.count_ones()
    }

    #[inline(always)]
    pub fn first(self) -> usize {
        match self.halves() {
            (0, high) => 64 + high.trailing_zeros() as usize,
            (low, _) => low.trailing_zeros() as usize,
        }
    }

    /// The first `count` states, and the rest.
    #[inline(always)]
    pub(super) fn split(self, count: usize) -> (Self, Self) {
        let mut rest = self.0;
        for _ in 0..count {
            rest &= rest.wrapping_sub(1);
        }
        (Self(self.0 ^ rest), Self(rest))
    }

    /// Calls `visit` with each position, in order.
    #[inline(always)]
    pub fn each(self, mut visit: impl FnMut(usize)) {
        // In halves, since a loop over 128 bits takes twice the instructions.
        let (low, high) = self.halves();
        for (base, mut half) in [(0, low), (64, high)] {
            while half != 0 {
                visit(base + half.trailing_zeros() as usize);
                half &= half - 1;
            }
        }
    }
}

/// `BLOCKS` blocks of `WIDTH` lanes, shared evenly by a program's registers. `WIDTH` is at most
/// 32, and both are powers of two.
#[repr(C)]
pub struct Registers<const WIDTH: usize, const BLOCKS: usize> {
    /// Puts the blocks on a cache line's edge.
    alignment: [CacheLine; 0],
    blocks: [[u32; WIDTH]; BLOCKS],
    blocks_each: usize,
    /// The states in the batch. Lanes past them hold leftovers.
    states: usize,
}

#[cfg_attr(not(target_arch = "nvptx64"), repr(align(64)))]
struct CacheLine;

impl<const WIDTH: usize, const BLOCKS: usize> Registers<WIDTH, BLOCKS> {
    /// `count` is at most `BLOCKS`.
    #[inline(always)]
    pub fn new(count: u32) -> Self {
        let blocks_each = crate::divide(BLOCKS, count as usize).clamp(1, MAX_BLOCKS);
        Self { alignment: [], blocks: [[0; WIDTH]; BLOCKS], blocks_each, states: 0 }
    }

    /// The most states in a batch.
    #[inline(always)]
    pub fn capacity(&self) -> usize {
        WIDTH * self.blocks_each()
    }

    /// Starts a batch of 1 to [`Self::capacity`] states.
    #[inline(always)]
    pub(super) fn start(&mut self, states: usize) {
        self.states = states;
    }

    // The tests for a width of 1 let a GPU's compiler drop the loops.
    #[inline(always)]
    fn states(&self) -> usize {
        if WIDTH == 1 {
            1
        } else {
            self.states
        }
    }

    #[inline(always)]
    fn blocks_each(&self) -> usize {
        if WIDTH == 1 {
            1
        } else {
            self.blocks_each
        }
    }

    #[inline(always)]
    fn blocks_used(&self) -> usize {
        (self.states() - 1) / WIDTH + 1
    }

    #[inline(always)]
    fn place(&self, register: u16, block: usize) -> usize {
        (register as usize * self.blocks_each() + block) % BLOCKS
    }

    #[inline(always)]
    pub fn get(&self, register: u16, lane: usize) -> u32 {
        self.blocks[self.place(register, lane / WIDTH)][lane % WIDTH]
    }

    #[inline(always)]
    pub(super) fn block(&self, register: u16, block: usize) -> &[u32; WIDTH] {
        &self.blocks[self.place(register, block)]
    }

    /// Sets `target` to `value(self, lane)` one state at a time, for what has no vector form.
    #[inline(always)]
    pub(super) fn fill(&mut self, target: u16, value: impl Fn(&Self, usize) -> u32) {
        for block in 0..self.blocks_used() {
            let place = self.place(target, block);
            for lane in 0..WIDTH.min(self.states() - block * WIDTH) {
                self.blocks[place][lane] = value(self, block * WIDTH + lane);
            }
        }
    }

    /// Sets `target` to a function of three registers, a block at a time.
    #[inline(always)]
    pub(super) fn map(
        &mut self,
        target: u16,
        from: [u16; 3],
        value: impl Fn(u32, u32, u32) -> u32,
    ) {
        for block in 0..self.blocks_used() {
            let a = &self.blocks[self.place(from[0], block)];
            let b = &self.blocks[self.place(from[1], block)];
            let c = &self.blocks[self.place(from[2], block)];
            let mut values = [0; WIDTH];
            for lane in 0..WIDTH {
                values[lane] = value(a[lane], b[lane], c[lane]);
            }
            self.blocks[self.place(target, block)] = values;
        }
    }

    #[inline(always)]
    pub(super) fn all(&self) -> Lanes {
        Lanes(u128::MAX >> (128 - self.states()))
    }

    #[inline(always)]
    fn bits(&self, register: u16, block: usize) -> u32 {
        let (values, mut bits) = (&self.blocks[self.place(register, block)], 0);
        for (lane, &value) in values.iter().enumerate() {
            bits |= if value != 0 { 1 << lane } else { 0 };
        }
        bits
    }

    /// The states in which `register` is not zero.
    #[inline(always)]
    pub(super) fn having(&self, register: u16) -> Lanes {
        let mut lanes = 0;
        for block in (0..self.blocks_used()).rev() {
            lanes = lanes << WIDTH | self.bits(register, block) as u128;
        }
        Lanes(lanes & self.all().0)
    }

    /// Whether [`Self::having`] has any state.
    #[inline(always)]
    pub(super) fn any(&self, register: u16) -> bool {
        let last = self.blocks_used() - 1;
        for block in 0..last {
            if self.bits(register, block) != 0 {
                return true;
            }
        }
        self.bits(register, last) << (32 - (self.states() - last * WIDTH)) != 0
    }
}

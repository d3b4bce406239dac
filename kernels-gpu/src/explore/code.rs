//! The instructions of a compiled model.

use crate::Slice;

/// The most 32-bit words in a state.
pub const MAX_WORDS: usize = 128;
pub const MAX_REGISTERS: usize = 512;

/// As the operand `b` of an arithmetic instruction, this stands for the number `x`.
pub const IMMEDIATE: u16 = u16::MAX;

macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {
        /// What an [`Instruction`] does. Arithmetic is signed and wraps, and truth is 1 or 0.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Op { $($(#[$doc])* $name),* }

        impl Op {
            #[inline(always)]
            fn from_code(code: u8) -> Self {
                match code {
                    $(code if code == Self::$name as u8 => Self::$name,)*
                    _ => Self::Change,
                }
            }
        }
    };
}

operations! {
    Add, Subtract, Multiply, Divide, Remainder, Power,
    And, Or, Xor, ShiftLeft, ShiftRight,
    Equal, Unequal, Less, AtMost, Greater, AtLeast,
    /// `target = x`
    Constant,
    /// `target = a >> x & y`
    Field,
    /// `target = a & x ^ y`
    Mask,
    /// `target = a & x == y`
    Matches,
    /// `target` is `a`, but for the bits `y`, which come from `b` rotated left by `x`.
    Deposit,
    /// `target = if a != 0 { b } else { register x }`
    Select,
    /// `target = (a + x) % y`, for an unsigned sum below `2 * y`.
    Wrap,
    /// `target = tables[x + min(a, y)]`
    Lookup,
    /// Goes to instruction `x` unless some state has `a`.
    JumpUnless,
    /// Adds 1 to `a`, and goes back to instruction `x`.
    Repeat,
    /// In the states with `a`, check `x` of the model fails on the value `b`.
    Fault,
    /// The states with `a` have a forbidden successor.
    Forbidden,
    /// In the states with `a`, move `x` of the model is a part of the next `Emit`.
    Note,
    /// The states with `a` take a step with label `x`, which changes those with `b` too. The `y`
    /// instructions that follow tell how.
    Emit,
    /// The successor's word `x` is `a`.
    Change,
}

impl Op {
    /// The result of an arithmetic operation. It is 0 where there is none, since a batch has lanes
    /// whose results are never used.
    #[inline(always)]
    pub fn apply(self, a: u32, b: u32) -> u32 {
        let (left, right) = (a as i32, b as i32);
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide if b != 0 => left.wrapping_div(right) as u32,
            Self::Remainder if b != 0 => left.wrapping_rem(right) as u32,
            Self::Power if right >= 0 => a.wrapping_pow(b),
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a << (b % 32),
            Self::ShiftRight => a >> (b % 32),
            Self::Equal => (a == b) as u32,
            Self::Unequal => (a != b) as u32,
            Self::Less => (left < right) as u32,
            Self::AtMost => (left <= right) as u32,
            Self::Greater => (left > right) as u32,
            Self::AtLeast => (left >= right) as u32,
            _ => 0,
        }
    }
}

/// `target`, `a` and `b` are registers. Register `i` starts as word `i` of the state.
#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub op: Op,
    pub target: u16,
    pub a: u16,
    pub b: u16,
    pub x: u32,
    pub y: u32,
}

impl Instruction {
    pub fn encode(self) -> [u64; 2] {
        let registers = self.target as u64 | (self.a as u64) << 16 | (self.b as u64) << 32;
        [self.op as u64 | registers << 16, self.x as u64 | (self.y as u64) << 32]
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Program<'a> {
    /// Encoded instructions.
    pub code: Slice<'a, u64>,
    /// The model's constant arrays.
    pub tables: Slice<'a, u32>,
    /// The words in a state, from 2 to [`MAX_WORDS`].
    pub words: u32,
    /// Up to [`MAX_REGISTERS`].
    pub registers: u32,
}

impl Program<'_> {
    #[inline(always)]
    pub fn instructions(&self) -> usize {
        self.code.len() / 2
    }

    #[inline(always)]
    pub fn instruction(&self, index: usize) -> Instruction {
        let (head, numbers) = (self.code.get(2 * index), self.code.get(2 * index + 1));
        Instruction {
            op: Op::from_code(head as u8),
            target: (head >> 16) as u16,
            a: (head >> 32) as u16,
            b: (head >> 48) as u16,
            x: numbers as u32,
            y: (numbers >> 32) as u32,
        }
    }
}

//! Types and expressions. `V` is how a variable is named: by its text, or by its number.

use kernels_gpu::explore::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Boolean,
    Byte,
    Integer,
}

impl Type {
    /// What a variable of this type holds after it is assigned `value`.
    pub fn convert(self, value: i32) -> i32 {
        match self {
            Self::Boolean => (value != 0).into(),
            Self::Byte => value & 255,
            Self::Integer => value,
        }
    }

    pub fn show(self, value: i32) -> String {
        match self {
            Self::Boolean => (value != 0).to_string(),
            _ => value.to_string(),
        }
    }
}

/// Its depth is that of the text's nesting, which is limited, so it is safe to recurse on.
#[derive(Clone, Debug)]
pub(super) enum Expression<V> {
    /// `true` is 1 and `false` is 0.
    Number(i32),
    Read(Access<V>),
    Not(Box<Self>),
    Convert(Type, Box<Self>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Self>, Vec<Link<V>>),
}

/// A variable, or an element of an array.
#[derive(Clone, Debug)]
pub(super) struct Access<V> {
    pub variable: V,
    pub index: Option<Box<Expression<V>>>,
    pub at: usize,
}

/// An operator and its right operand. Here `And` and `Or` are logical, and stop early.
#[derive(Clone, Debug)]
pub(super) struct Link<V> {
    pub op: Op,
    pub operand: Expression<V>,
    pub at: usize,
}

impl<V> Expression<V> {
    pub fn then(self, op: Op, operand: Self, at: usize) -> Self {
        Self::Chain(Box::new(self), vec![Link { op, operand, at }])
    }
}

//! A PTX module as it is written.

mod parser;
mod tokens;

pub use parser::parse;

#[derive(Default)]
pub struct Module<'a> {
    pub variables: Vec<Variable<'a>>,
    pub functions: Vec<Function<'a>>,
}

pub struct Function<'a> {
    pub name: &'a str,
    pub is_entry: bool,
    pub results: Vec<Variable<'a>>,
    pub parameters: Vec<Variable<'a>>,
    /// Each statement with its line.
    pub body: Vec<(u32, Statement<'a>)>,
}

pub struct Variable<'a> {
    /// The state space, such as `.shared`.
    pub space: &'a str,
    pub name: &'a str,
    pub alignment: usize,
    pub size: usize,
    /// The first bytes. The rest are zero.
    pub initial: Vec<u8>,
}

pub enum Statement<'a> {
    OpenScope,
    CloseScope,
    /// One register, or with a count the registers `name0`, `name1` and so on.
    Registers(&'a str, Option<u32>),
    Variable(Variable<'a>),
    Label(&'a str),
    /// A named list of labels, for `brx.idx`.
    BranchTargets(&'a str, Vec<&'a str>),
    Instruction(Instruction<'a>),
}

pub struct Instruction<'a> {
    pub guard: Option<Operand<'a>>,
    /// With its modifiers, such as `ld.global.u32`.
    pub opcode: &'a str,
    pub operands: Vec<Operand<'a>>,
}

#[derive(Debug)]
pub enum Operand<'a> {
    Number(u64),
    /// A register, variable, label or function.
    Name(&'a str),
    /// `!p`
    Not(&'a str),
    /// `d|p`
    Pair(&'a str, &'a str),
    /// `[base+offset]`
    Address(&'a str, u64),
    /// `{a, b}`, or a call's `(a, b)`
    List(Vec<Operand<'a>>),
}

/// An integer or predicate type. There is no floating point here.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Type {
    pub bits: u32,
    pub signed: bool,
}

impl Type {
    pub const PREDICATE: Self = Self::unsigned(1);

    pub const fn unsigned(bits: u32) -> Self {
        Self { bits, signed: false }
    }

    /// From a name without its dot, such as `s32`.
    pub fn parse(name: &str) -> Option<Self> {
        match name.split_at_checked(1)? {
            ("p", "red") => Some(Self::PREDICATE),
            (kind @ ("b" | "u" | "s"), bits @ ("8" | "16" | "32" | "64")) => {
                Some(Self { bits: bits.parse().ok()?, signed: kind == "s" })
            }
            _ => None,
        }
    }

    pub fn bytes(self) -> usize {
        self.bits as usize / 8
    }

    /// The low bits of `value`, extended with zeros or with their sign.
    #[inline(always)]
    pub fn extend(self, value: u64) -> u64 {
        let unused = 64 - self.bits;
        if self.signed {
            ((value << unused) as i64 >> unused) as u64
        } else {
            value << unused >> unused
        }
    }
}

//! Sets of integers, by their least and greatest members.

use kernels_gpu::explore::Op;

use crate::slco::expression::Type;

/// Never empty, and always within 32 signed bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Interval {
    pub low: i64,
    pub high: i64,
}

impl Interval {
    pub const ANY: Self = Self { low: i32::MIN as i64, high: i32::MAX as i64 };
    pub const TRUTH: Self = Self { low: 0, high: 1 };

    /// The numbers from `low` to `high` once they have wrapped to 32 bits.
    pub fn new(low: i64, high: i64) -> Self {
        let unwrapped = Self { low, high };
        if unwrapped.within(Self::ANY) { unwrapped } else { Self::ANY }
    }

    pub fn only(number: i32) -> Self {
        Self { low: number.into(), high: number.into() }
    }

    /// The least interval that holds `numbers`, of which there is at least one.
    pub fn around(numbers: &[i32]) -> Self {
        numbers.iter().map(|&number| Self::only(number)).reduce(Self::join).unwrap_or(Self::ANY)
    }

    pub fn of_type(element: Type) -> Self {
        match element {
            Type::Boolean => Self::TRUTH,
            Type::Byte => Self::new(0, 255),
            Type::Integer => Self::ANY,
        }
    }

    pub fn single(self) -> Option<i32> {
        (self.low == self.high).then_some(self.low as i32)
    }

    pub fn within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The bits that tell its members apart.
    pub fn bits(self) -> u32 {
        i64::BITS - (self.high - self.low).leading_zeros()
    }

    /// [`Type::convert`], for all members.
    pub fn convert(self, element: Type) -> Self {
        let whole = Self::of_type(element);
        match self.single() {
            Some(number) => Self::only(element.convert(number)),
            None if self.within(whole) => self,
            None => whole,
        }
    }

    /// The members for which `member op x` holds with some x in `other`, if there are any.
    pub fn satisfying(self, op: Op, other: Self) -> Option<Self> {
        let Self { mut low, mut high } = self;
        match op {
            Op::Equal => (low, high) = (low.max(other.low), high.min(other.high)),
            Op::Unequal if other.single().is_some() => {
                low += i64::from(low == other.low);
                high -= i64::from(high == other.low);
            }
            Op::Less => high = high.min(other.high - 1),
            Op::AtMost => high = high.min(other.high),
            Op::Greater => low = low.max(other.low + 1),
            Op::AtLeast => low = low.max(other.low),
            _ => {}
        }
        (low <= high).then_some(Self { low, high })
    }

    /// Holds [`Op::apply`] of any member and any member of `right`.
    pub fn apply(self, op: Op, right: Self) -> Self {
        if let (Some(left), Some(right)) = (self.single(), right.single()) {
            return Self::only(op.apply(left as u32, right as u32) as i32);
        }
        if let Some(opposite) = opposite(op) {
            let can = |op| i64::from(self.satisfying(op, right).is_some());
            return Self { low: 1 - can(opposite), high: can(op) };
        }
        let corners = |apply: fn(i64, i64) -> i64| {
            let [[a, b], [c, d]] =
                [self.low, self.high].map(|left| [right.low, right.high].map(|x| apply(left, x)));
            Self::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
        };
        let natural = self.low >= 0 && right.low >= 0;
        match op {
            Op::Add => corners(|left, right| left + right),
            Op::Subtract => corners(|left, right| left - right),
            Op::Multiply => corners(|left, right| left * right),
            Op::Divide if right.low > 0 => corners(|left, right| left / right),
            Op::Divide if natural => Self::new(0, self.high),
            Op::Remainder => {
                let most = (right.high.max(-right.low) - 1).max(0);
                Self::new(self.low.clamp(-most, 0), self.high.clamp(0, most))
            }
            Op::Power if natural => {
                Self::new(0, self.high.saturating_pow(right.high as u32).max(1))
            }
            Op::And if natural => Self::new(0, self.high.min(right.high)),
            Op::Or | Op::Xor if natural => {
                Self::new(0, (1 << Self::new(0, self.high | right.high).bits()) - 1)
            }
            Op::ShiftRight if natural => Self::new(0, self.high),
            _ => Self::ANY,
        }
    }
}

/// The comparison that holds when `op` does not. `None` if `op` is no comparison.
pub(super) fn opposite(op: Op) -> Option<Op> {
    Some(match op {
        Op::Equal => Op::Unequal,
        Op::Unequal => Op::Equal,
        Op::Less => Op::AtLeast,
        Op::AtLeast => Op::Less,
        Op::Greater => Op::AtMost,
        Op::AtMost => Op::Greater,
        _ => return None,
    })
}

/// The operation that gives the same result with its operands swapped.
pub(super) fn mirrored(op: Op) -> Option<Op> {
    Some(match op {
        Op::Add | Op::Multiply | Op::And | Op::Or | Op::Xor | Op::Equal | Op::Unequal => op,
        Op::Less => Op::Greater,
        Op::Greater => Op::Less,
        Op::AtMost => Op::AtLeast,
        Op::AtLeast => Op::AtMost,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::{Interval, Op, Op::*};

    #[test]
    fn an_interval_holds_every_result() {
        let edges = [i32::MIN, -256, -3, -1, 0, 1, 2, 5, 31, 255, 65_536, i32::MAX];
        let pairs = || edges.into_iter().flat_map(|low| edges.map(|high| [low, high]));
        let members =
            |[low, high]: [i32; 2]| edges.into_iter().filter(move |x| (low..=high).contains(x));
        let arithmetic = [Add, Subtract, Multiply, Divide, Remainder, Power, And, Or, Xor];
        let others = [ShiftLeft, ShiftRight, Equal, Unequal, Less, AtMost, Greater, AtLeast];
        let check = |op: Op, left: [i32; 2], right: [i32; 2]| {
            let results = Interval::around(&left).apply(op, Interval::around(&right));
            for (a, b) in members(left).flat_map(|a| members(right).map(move |b| (a, b))) {
                let result = Interval::only(op.apply(a as u32, b as u32) as i32);
                assert!(result.within(results), "{a} {op:?} {b}, of {left:?} and {right:?}");
            }
        };
        for op in arithmetic.into_iter().chain(others) {
            pairs().for_each(|left| pairs().for_each(|right| check(op, left, right)));
        }
    }
}

//! Operations on values, each simplified as far as its operands allow. A truth is 0 or 1.

use kernels_gpu::explore::Op;

use super::interval::{Interval, mirrored, opposite};
use super::listing::{Line, Listing, Value};
use crate::slco::expression::Type;

/// The claim that the bits `mask` of `word` are `bits`.
#[derive(Clone, Copy)]
struct Pattern {
    word: Value,
    mask: u32,
    bits: u32,
}

impl Pattern {
    fn contradicts(self, other: Self) -> bool {
        self.word == other.word && (self.bits ^ other.bits) & self.mask & other.mask != 0
    }
}

impl Listing {
    pub fn binary(&mut self, op: Op, left: Value, right: Value) -> Value {
        match (self.known(left), self.known(right), mirrored(op)) {
            (_, Some(number), _) => self.with_number(op, left, number),
            (Some(number), _, Some(op)) => self.with_number(op, right, number),
            _ if left == right && op == Op::Unequal => self.constant(0),
            _ => {
                let results = self.interval(left).apply(op, self.interval(right));
                self.compute(Line::new(op, &[left, right], 0, 0), results)
            }
        }
    }

    pub fn with_number(&mut self, op: Op, left: Value, number: i32) -> Value {
        let (values, line) = (self.interval(left), self.line(left));
        let results = values.apply(op, Interval::only(number));
        let positive = values.low >= 0 && number > 0;
        if let Some(result) = results.single() {
            return self.constant(result);
        }
        match (op, number, line.op, line.operands) {
            (Op::Add | Op::Or | Op::Xor | Op::ShiftLeft | Op::ShiftRight, 0, ..)
            | (Op::Multiply | Op::Divide | Op::Power, 1, ..) => left,
            (Op::Subtract, ..) => self.with_number(Op::Add, left, number.wrapping_neg()),
            (Op::Add, _, Op::Add, [Some(inner), None, _]) => {
                self.with_number(op, inner, number.wrapping_add(line.x as i32))
            }
            (Op::Unequal, 0, ..) | (Op::Equal, 1, ..) if values == Interval::TRUTH => left,
            (Op::Equal, 0, ..) | (Op::Unequal, 1, ..) if values == Interval::TRUTH => {
                self.not(left)
            }
            (Op::Equal, _, Op::Field, [Some(word), ..]) => self.matches(Pattern {
                word,
                mask: line.y << line.x,
                bits: (number as u32) << line.x,
            }),
            (Op::Divide, ..) if positive && number.count_ones() == 1 => {
                self.with_number(Op::ShiftRight, left, number.ilog2() as i32)
            }
            (Op::Remainder, ..) if positive && number.count_ones() == 1 => {
                self.field(left, 0, number as u32 - 1)
            }
            // Processors have no vector division, and a ring's counter needs none.
            (Op::Remainder, ..) if positive && values.high < 2 * i64::from(number) => {
                let (value, more) = match (line.op, line.operands) {
                    (Op::Add, [Some(inner), None, _]) => (inner, line.x),
                    _ => (left, 0),
                };
                self.compute(Line::new(Op::Wrap, &[value], more, number as u32), results)
            }
            _ => self.compute(Line::new(op, &[left], number as u32, 0), results),
        }
    }

    /// `word >> shift & mask`, where `mask` is ones from bit 0 up that stay inside the word.
    pub fn field(&mut self, word: Value, shift: u32, mask: u32) -> Value {
        let results = Interval::new(0, mask.into());
        match self.known(word) {
            Some(number) => self.constant((number as u32 >> shift & mask) as i32),
            None if shift == 0 && self.interval(word).within(results) => word,
            None => self.compute(Line::new(Op::Field, &[word], shift, mask), results),
        }
    }

    pub fn select(&mut self, truth: Value, then: Value, otherwise: Value) -> Value {
        match self.known(truth) {
            Some(0) => otherwise,
            None if then != otherwise => {
                let results = self.interval(then).join(self.interval(otherwise));
                self.compute(Line::new(Op::Select, &[truth, then, otherwise], 0, 0), results)
            }
            _ => then,
        }
    }

    /// What a variable of this type holds after it is assigned `value`.
    pub fn convert(&mut self, element: Type, value: Value) -> Value {
        match element {
            Type::Boolean => self.with_number(Op::Unequal, value, 0),
            Type::Byte => self.field(value, 0, 255),
            Type::Integer => value,
        }
    }

    pub fn not(&mut self, truth: Value) -> Value {
        let line = self.line(truth);
        match (self.pattern(truth), opposite(line.op), line.operands) {
            (Some(pattern), ..) if pattern.mask.is_power_of_two() => {
                self.matches(Pattern { bits: pattern.bits ^ pattern.mask, ..pattern })
            }
            (_, Some(op), [Some(left), None, _]) => self.with_number(op, left, line.x as i32),
            (_, Some(op), _) => self.compute(Line { op, ..line }, Interval::TRUTH),
            (_, _, [Some(inner), None, _]) if (line.op, line.x) == (Op::Xor, 1) => inner,
            _ => self.with_number(Op::Xor, truth, 1),
        }
    }

    pub fn and(&mut self, first: Value, second: Value) -> Value {
        match (self.known(first), self.known(second), self.pattern(first), self.pattern(second)) {
            (Some(0), ..) | (_, Some(1), ..) => first,
            (Some(_), ..) | (_, Some(_), ..) => second,
            (.., Some(one), Some(other)) if one.contradicts(other) => self.constant(0),
            (.., Some(one), Some(Pattern { word, mask, bits })) if one.word == word => {
                self.matches(Pattern { word, mask: one.mask | mask, bits: one.bits | bits })
            }
            _ => self.binary(Op::And, first, second),
        }
    }

    pub fn and_not(&mut self, first: Value, second: Value) -> Value {
        let second = self.not(second);
        self.and(first, second)
    }

    pub fn or(&mut self, first: Value, second: Value) -> Value {
        match (self.known(first), self.known(second)) {
            (Some(1), _) => first,
            (_, Some(1)) => second,
            _ => self.binary(Op::Or, first, second),
        }
    }

    /// Whether it is plain that two truths never hold together.
    pub fn exclude(&mut self, first: Value, second: Value) -> bool {
        let denies = |listing: &mut Self, one: Value, other: Value| {
            let patterns = listing.pattern(one).zip(listing.pattern(other));
            patterns.is_some_and(|(one, other)| one.contradicts(other))
                || listing.not(one) == other
                || listing.not(other) == one
        };
        let (ones, others) = (self.implied(first), self.implied(second));
        ones.iter().any(|&one| others.iter().any(|&other| denies(self, one, other)))
    }

    /// `truth`, and a few of the truths that it is the conjunction of.
    fn implied(&self, truth: Value) -> Vec<Value> {
        let mut truths = vec![truth];
        for next in 0..4 {
            let Some(line) = truths.get(next).map(|&truth| self.line(truth)) else { break };
            if line.op == Op::And {
                truths.extend(line.operands.into_iter().flatten());
            }
        }
        truths
    }

    fn pattern(&self, truth: Value) -> Option<Pattern> {
        let Line { op, operands: [word, ..], x, y } = self.line(truth);
        match op {
            Op::Matches => Some(Pattern { word: word?, mask: x, bits: y }),
            Op::Field if y == 1 => Some(Pattern { word: word?, mask: 1 << x, bits: 1 << x }),
            _ => None,
        }
    }

    fn matches(&mut self, Pattern { word, mask, bits }: Pattern) -> Value {
        if mask.is_power_of_two() && bits == mask {
            return self.field(word, mask.ilog2(), 1);
        }
        self.compute(Line::new(Op::Matches, &[word], mask, bits), Interval::TRUTH)
    }
}

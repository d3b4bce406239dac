//! Loads, stores, atomics and the conversion of addresses.

use super::names::Symbol;
use super::{Decoder, formulas, padded, unknown};
use crate::Result;
use crate::program::{Action, Place, SINK, Space, Update};
use crate::syntax::{Operand, Type};

/// Orderings, scopes, cache hints and vector lengths. None changes what an access does here.
const QUALIFIERS: [&str; 16] = [
    "weak", "volatile", "relaxed", "acquire", "release", "acq_rel", "cta", "gpu", "sys", "ca",
    "cg", "cs", "wb", "wt", "v2", "v4",
];

impl Decoder<'_> {
    pub(super) fn access(
        &mut self,
        words: &[&str],
        element: Type,
        operands: &[Operand],
    ) -> Result<()> {
        let mut space = Space::Generic;
        let mut rest = Vec::new();
        for &word in words.iter().filter(|word| !QUALIFIERS.contains(word)) {
            match word {
                "global" => space = Space::Global,
                "nc" | "const" => space = Space::ReadOnly,
                "shared" => space = Space::Shared,
                "local" => space = Space::Local,
                "param" if self.depth > 0 => space = Space::Local,
                "param" => space = Space::Parameters,
                _ => rest.push(word),
            }
        }
        let action = match (&rest[..], operands) {
            (["ld"], [to, address]) => Action::Load {
                to: elements(to).iter().map(|to| self.register(to)).collect::<Result<_>>()?,
                place: self.place_of(space, element, address)?,
            },
            (["st"], [address, from]) => Action::Store {
                from: self.sources(elements(from))?,
                place: self.place_of(space, element, address)?,
            },
            (["atom", operation], [_, address, from @ ..])
            | (["red", operation], [address, from @ ..]) => Action::Atomic {
                to: if rest[0] == "atom" { self.register(&operands[0])? } else { SINK },
                update: update(operation, from.len())?,
                from: padded(&self.sources(from)?),
                place: self.place_of(space, element, address)?,
            },
            (["cvta"] | ["cvta", "to"], [to, from]) => {
                let shift =
                    if rest.len() == 1 { space.window() } else { space.window().wrapping_neg() };
                Action::Compute {
                    to: self.register(to)?,
                    formula: formulas::plain(&["add"], element, 2)?,
                    from: padded(&[self.source(from)?, self.constant(shift)]),
                }
            }
            _ => return unknown(),
        };
        self.emit(action);
        Ok(())
    }

    fn place_of(&mut self, space: Space, element: Type, address: &Operand) -> Result<Place> {
        let &Operand::Address(base, offset) = address else {
            return Err(format!("{address:?} is not an address"));
        };
        let space = match self.symbol(base)? {
            Symbol::Variable(home, _) => home,
            Symbol::Register(_) => space,
        };
        Ok(Place { space, base: self.named(base)?, offset, element })
    }
}

fn elements<'a, 'b>(operand: &'a Operand<'b>) -> &'a [Operand<'b>] {
    match operand {
        Operand::List(elements) => elements,
        single => std::slice::from_ref(single),
    }
}

fn update(operation: &str, operands: usize) -> Result<Update> {
    /// The values arrive extended to 64 bits.
    fn is_less(element: Type, left: u64, right: u64) -> bool {
        if element.signed { (left as i64) < right as i64 } else { left < right }
    }
    Ok(match (operation, operands) {
        ("cas", 2) => |_, old, expected, new| if old == expected { new } else { old },
        ("exch", 1) => |_, _, new, _| new,
        ("add", 1) => |_, old, value, _| old.wrapping_add(value),
        ("and", 1) => |_, old, value, _| old & value,
        ("or", 1) => |_, old, value, _| old | value,
        ("xor", 1) => |_, old, value, _| old ^ value,
        ("min", 1) => {
            |element, old, value, _| if is_less(element, value, old) { value } else { old }
        }
        ("max", 1) => {
            |element, old, value, _| if is_less(element, old, value) { value } else { old }
        }
        _ => return unknown(),
    })
}

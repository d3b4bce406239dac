//! The warp operations: shuffles, votes and matches.

use super::{Decoder, padded, unknown};
use crate::Result;
use crate::program::{Action, Exchange, Lanes, lanes_of};
use crate::syntax::{Operand, Type};

impl Decoder<'_> {
    pub(super) fn exchange(
        &mut self,
        words: &[&str],
        element: Type,
        operands: &[Operand],
    ) -> Result<()> {
        let (to, from, members) = match operands {
            [to] if words == ["activemask"] => (to, &[][..], None),
            [to, from @ .., members] => (to, from, Some(self.source(members)?)),
            _ => return unknown(),
        };
        let exchange: Exchange = match (words, from.len(), element.bits) {
            (["activemask"], 0, 32) => |_, members, _| Some(members.into()),
            (["shfl", "sync", "up"], 3, 32) => {
                |lane, members, from| shuffle(Mode::Up, lane, members, from)
            }
            (["shfl", "sync", "down"], 3, 32) => {
                |lane, members, from| shuffle(Mode::Down, lane, members, from)
            }
            (["shfl", "sync", "bfly"], 3, 32) => {
                |lane, members, from| shuffle(Mode::Butterfly, lane, members, from)
            }
            (["shfl", "sync", "idx"], 3, 32) => {
                |lane, members, from| shuffle(Mode::Index, lane, members, from)
            }
            (["vote", "sync", "ballot"], 1, 32) => {
                |_, members, [votes, ..]| Some(ballot(members, votes))
            }
            (["vote", "sync", "any"], 1, 1) => {
                |_, members, [votes, ..]| Some((ballot(members, votes) != 0).into())
            }
            (["vote", "sync", "all"], 1, 1) => {
                |_, members, [votes, ..]| Some((ballot(members, votes) == members.into()).into())
            }
            (["match", "any", "sync"], 1, 32) => |lane, members, [values, ..]| {
                Some(those(members, |other| values[other] as u32 == values[lane] as u32))
            },
            (["match", "any", "sync"], 1, 64) => |lane, members, [values, ..]| {
                Some(those(members, |other| values[other] == values[lane]))
            },
            _ => return unknown(),
        };
        let (to, from) = (self.register(to)?, padded(&self.sources(from)?));
        self.emit(Action::Exchange { to, exchange, from, members });
        Ok(())
    }
}

fn those(members: u32, holds: impl Fn(usize) -> bool) -> u64 {
    lanes_of(members).map(|lane| u64::from(holds(lane)) << lane).sum()
}

fn ballot(members: u32, votes: &Lanes) -> u64 {
    those(members, |lane| votes[lane] & 1 != 0)
}

enum Mode {
    Up,
    Down,
    Butterfly,
    Index,
}

#[inline(always)]
fn shuffle(
    mode: Mode,
    lane: usize,
    members: u32,
    [values, operand, limits, _]: [&Lanes; 4],
) -> Option<u64> {
    let five_bits = |value: u64| (value & 31) as i32;
    let (own, operand) = (lane as i32, five_bits(operand[lane]));
    let (clamp, segment) = (five_bits(limits[lane]), five_bits(limits[lane] >> 8));
    let bound = (own & segment) | (clamp & !segment);
    let wanted = match mode {
        Mode::Up => own - operand,
        Mode::Down => own + operand,
        Mode::Butterfly => own ^ operand,
        Mode::Index => (own & segment) | (operand & !segment),
    };
    let in_range = if let Mode::Up = mode { wanted >= bound } else { wanted <= bound };
    let source = if in_range { wanted as usize } else { lane };
    (members >> source & 1 != 0).then(|| values[source])
}

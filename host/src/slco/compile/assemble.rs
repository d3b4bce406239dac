//! Turns a listing into instructions: drops the values that nothing uses, and gives the rest
//! registers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kernels_gpu::explore::{IMMEDIATE, Instruction, MAX_REGISTERS, Op};

use super::listing::{Line, Listing, Value};

pub(in crate::slco) struct Code {
    pub encoded: Vec<u64>,
    pub registers: u32,
}

fn has_effect(op: Op) -> bool {
    matches!(
        op,
        Op::JumpUnless | Op::Repeat | Op::Fault | Op::Forbidden | Op::Note | Op::Emit | Op::Change
    )
}

/// Fails with the line that finds no register.
pub(super) fn assemble(listing: &Listing) -> Result<Code, usize> {
    let (lines, last_uses) = (&listing.lines, last_uses(listing));
    let mut register_of: Vec<u16> = (0..lines.len()).map(|word| word as u16).collect();
    let (mut registers, mut free, mut taken) = (listing.words, Vec::new(), BinaryHeap::new());
    let (mut instructions, mut positions) = (Vec::new(), vec![0; lines.len() + 1]);
    for (index, &Line { op, operands, x, y }) in lines.iter().enumerate().skip(listing.words) {
        if let Some(last_use) = last_uses[index] {
            while let Some(&Reverse((_, register))) =
                taken.peek().filter(|Reverse((end, _))| *end <= index)
            {
                free.push(register);
                taken.pop();
            }
            if free.is_empty() && registers == MAX_REGISTERS {
                return Err(index);
            }
            register_of[index] = free.pop().unwrap_or_else(|| {
                registers += 1;
                registers as u16 - 1
            });
            taken.push(Reverse((last_use, register_of[index])));
        }
        if last_uses[index].is_some() || has_effect(op) {
            let [a, b, c] = operands.map(|value| Some(register_of[value?.0 as usize]));
            let (a, b, x) = (a.unwrap_or(0), b.unwrap_or(IMMEDIATE), c.map_or(x, u32::from));
            instructions.push(Instruction { op, target: register_of[index], a, b, x, y });
        }
        positions[index + 1] = instructions.len() as u32;
    }
    let encode = |mut instruction: Instruction| {
        if matches!(instruction.op, Op::JumpUnless | Op::Repeat) {
            instruction.x = positions[instruction.x as usize];
        }
        instruction.encode()
    };
    Ok(Code {
        encoded: instructions.into_iter().flat_map(encode).collect(),
        registers: registers as u32,
    })
}

/// The last line that needs each value. One from before a loop is needed until the loop's end.
fn last_uses(listing: &Listing) -> Vec<Option<usize>> {
    let (mut last_uses, mut latest_loop) = (vec![None; listing.lines.len()], 0..0);
    for (index, line) in listing.lines.iter().enumerate().rev() {
        if line.op == Op::Repeat {
            latest_loop = line.x as usize..index;
        }
        if last_uses[index].is_some() || has_effect(line.op) {
            for Value(value) in line.operands.into_iter().flatten() {
                let from_before =
                    latest_loop.contains(&index) && (value as usize) < latest_loop.start;
                last_uses[value as usize].get_or_insert(if from_before {
                    latest_loop.end
                } else {
                    index
                });
            }
        }
    }
    last_uses
}

//! A warp's registers.

use crate::program::{Guard, LANES, Lanes, Program, Register, Source, lanes_of};

#[derive(Default)]
pub struct Registers {
    /// Boxed, so that a result moves in by a swap of pointers.
    #[allow(clippy::vec_box)]
    cells: Vec<Box<Lanes>>,
    /// Where the next result is made.
    spare: Option<Box<Lanes>>,
}

impl Registers {
    pub fn make_room(&mut self, count: u32) {
        let count = self.cells.len().max(count as usize);
        self.cells.resize_with(count, || Box::new([0; LANES]));
    }

    #[inline(always)]
    pub fn get<'a>(&'a self, program: &'a Program, source: Source) -> &'a Lanes {
        match source {
            Source::Register(register) => &self.cells[register as usize],
            Source::Constant(index) => &program.constants[index as usize],
        }
    }

    #[inline(always)]
    pub fn get_all<'a>(&'a self, program: &'a Program, from: &[Source; 4]) -> [&'a Lanes; 4] {
        let get = |index: usize| self.get(program, from[index]);
        [get(0), get(1), get(2), get(3)]
    }

    #[inline(always)]
    pub fn get_mut(&mut self, register: Register) -> &mut Lanes {
        &mut self.cells[register as usize]
    }

    /// Sets the `active` lanes of a register to what `make` gives, and keeps the `idle` ones.
    /// The other lanes have exited.
    #[inline(always)]
    pub fn set<T>(
        &mut self,
        to: Register,
        active: u32,
        idle: u32,
        make: impl FnOnce(&mut Lanes, &Self) -> T,
    ) -> T {
        let mut result = self.spare.take().unwrap_or_else(|| Box::new([0; LANES]));
        let outcome = make(&mut result, self);
        let register = &mut self.cells[to as usize];
        if idle == 0 || idle.count_ones() < active.count_ones() {
            lanes_of(idle).for_each(|lane| result[lane] = register[lane]);
            std::mem::swap(register, &mut result);
        } else {
            lanes_of(active).for_each(|lane| register[lane] = result[lane]);
        }
        self.spare = Some(result);
        outcome
    }

    /// The lanes that a guard lets through.
    #[inline(always)]
    pub fn passing(&self, program: &Program, guard: Guard) -> u32 {
        let predicates = self.get(program, guard.predicate).iter().rev();
        let holds = predicates.fold(0, |lanes, &predicate| lanes << 1 | (predicate as u32 & 1));
        if guard.expected { holds } else { !holds }
    }
}

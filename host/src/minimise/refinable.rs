//! A partition of `0..n` whose sets can be split in time proportional to what was marked.
//!
//! This is the refinable partition of Valmari and Lehtinen, with what is read together kept together.

use crate::memory;

#[derive(Clone, Copy, Default)]
struct Place {
    set: u32,
    /// In `elements`.
    position: u32,
}

/// A set's part of `elements`. Its marked elements come first.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    marked_end: u32,
    end: u32,
}

pub(super) struct Refinable {
    elements: Vec<u32>,
    places: Vec<Place>,
    sets: Vec<Span>,
    /// The sets with a marked element.
    touched: Vec<u32>,
}

impl Refinable {
    /// The most bytes that an element takes.
    pub const ELEMENT_BYTES: usize = 4 + size_of::<Place>() + size_of::<Span>();

    /// Puts each of so many elements in the set that `set_of` names. Sets may be empty.
    pub fn new(elements: usize, set_count: usize, set_of: impl Fn(usize) -> u32) -> Self {
        let mut sets = memory::with_capacity(elements + set_count);
        sets.resize(set_count, Span { start: 0, marked_end: 0, end: 0 });
        (0..elements).for_each(|element| sets[set_of(element) as usize].end += 1);
        let mut start = 0;
        for span in &mut sets {
            let len = span.end;
            *span = Span { start, marked_end: start, end: start };
            start += len;
        }
        let (mut order, mut places) = (memory::zeroed(elements), memory::with_capacity(elements));
        places.extend((0..elements).map(|element| {
            let set = set_of(element);
            let position = sets[set as usize].end;
            sets[set as usize].end += 1;
            order[position as usize] = element as u32;
            Place { set, position }
        }));
        Self { elements: order, places, sets, touched: Vec::new() }
    }

    /// The number of sets. A new set takes the next number.
    pub fn len(&self) -> u32 {
        self.sets.len() as u32
    }

    #[inline]
    pub fn set_of(&self, element: u32) -> u32 {
        self.places[element as usize].set
    }

    #[inline]
    pub fn members(&self, set: u32) -> &[u32] {
        let span = self.sets[set as usize];
        &self.elements[span.start as usize..span.end as usize]
    }

    /// Marks an element that is not marked yet.
    #[inline]
    pub fn mark(&mut self, element: u32) {
        let Place { set, position } = self.places[element as usize];
        let span = &mut self.sets[set as usize];
        if span.end - span.start == 1 {
            return;
        }
        if span.marked_end == span.start {
            self.touched.push(set);
        }
        let displaced = std::mem::replace(&mut self.elements[span.marked_end as usize], element);
        self.elements[position as usize] = displaced;
        self.places[displaced as usize].position = position;
        self.places[element as usize].position = span.marked_end;
        span.marked_end += 1;
    }

    /// Parts the marked from the unmarked elements of each set, and clears the marks. The smaller
    /// part becomes a new set, except that the `pinned` set always keeps its unmarked part.
    #[inline]
    pub fn split(&mut self, pinned: Option<u32>) {
        while let Some(set) = self.touched.pop() {
            let Span { start, marked_end, end } = self.sets[set as usize];
            let (marked, unmarked) = (start..marked_end, marked_end..end);
            let marked_leave =
                !unmarked.is_empty() && (marked.len() <= unmarked.len() || pinned == Some(set));
            let (leaving, staying) =
                if marked_leave { (marked, unmarked) } else { (unmarked, marked) };
            let span = |part: &std::ops::Range<u32>| Span {
                start: part.start,
                marked_end: part.start,
                end: part.end,
            };
            self.sets[set as usize] = span(&staying);
            if !leaving.is_empty() {
                let new_set = self.len();
                self.sets.push(span(&leaving));
                for &element in &self.elements[leaving.start as usize..leaving.end as usize] {
                    self.places[element as usize].set = new_set;
                }
            }
        }
    }

    /// The set of each of the first `elements`.
    pub fn into_sets(self, elements: usize) -> Vec<u32> {
        let mut sets = self.elements;
        sets.truncate(elements);
        sets.iter_mut().zip(&self.places).for_each(|(set, place)| *set = place.set);
        sets
    }
}

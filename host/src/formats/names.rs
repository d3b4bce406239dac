//! Numbers the names of states, most of which are one text around a number.

use foldhash::HashMap;

use crate::Array;
use crate::automaton::{Interner, Texts};

const UNSEEN: u32 = u32::MAX;

/// A name with more digits is like any other text.
const MOST_DIGITS: usize = 9;

#[derive(Default)]
pub(super) struct Names {
    /// It lists only the names that lack the pattern.
    all: Interner,
    /// What stands around the number in the first name that has one, such as "q" and "".
    pattern: Option<(Box<str>, Box<str>)>,
    /// The place of each name with that pattern, by its number.
    by_number: Array<u32>,
    /// The same for numbers beyond those, while the names are too few for so long a list.
    strays: HashMap<u32, u32>,
}

impl Names {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    #[inline]
    pub fn intern(&mut self, name: &str) -> u32 {
        if self.pattern.is_none() {
            // DOT's `__start0` may come first, and is no pattern.
            let parts = split_at_number(name).filter(|parts| !parts.0.starts_with("__"));
            self.pattern = parts.map(|(before, _, after)| (before.into(), after.into()));
        }
        let Some(number) = self.number_in_pattern(name) else { return self.all.intern(name) };
        if (self.by_number.len()..8 * self.len() + (1 << 16)).contains(&(number as usize)) {
            self.list_up_to(number);
        }
        let place = match self.by_number.get_mut(number as usize) {
            Some(place) => place,
            None => self.strays.entry(number).or_insert(UNSEEN),
        };
        if *place == UNSEEN {
            *place = self.all.add_unlisted(name);
        }
        *place
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        let Some(number) = self.number_in_pattern(name) else {
            return self.all.find(name.as_bytes());
        };
        let place = self.by_number.get(number as usize).or_else(|| self.strays.get(&number));
        place.copied().filter(|&place| place != UNSEEN)
    }

    /// Prepares for the name with the last number in `line`, which is likely to be a target.
    #[inline]
    pub fn prefetch_last(&self, line: &str) {
        const CACHED: usize = 1 << 16;
        if self.by_number.len() > CACHED {
            let digits = line.bytes().rev().skip_while(|byte| !byte.is_ascii_digit());
            let digits = digits.take_while(u8::is_ascii_digit).take(MOST_DIGITS);
            let add = |(sum, unit), digit| (sum + unit * usize::from(digit - b'0'), 10 * unit);
            kernels_gpu::prefetch(self.by_number.as_ptr().wrapping_add(digits.fold((0, 1), add).0));
        }
    }

    pub fn texts(&self) -> &Texts {
        self.all.texts()
    }

    pub fn into_texts(self) -> Texts {
        self.all.into_texts()
    }

    #[inline]
    fn number_in_pattern(&self, name: &str) -> Option<u32> {
        let ((before, after), name) = (self.pattern.as_ref()?, name.as_bytes());
        let digits = name.get(before.len()..name.len().checked_sub(after.len())?)?;
        // Byte by byte, which is faster than a call for so few.
        let fits = before.bytes().zip(name).all(|(one, &other)| one == other)
            && after.bytes().rev().zip(name.iter().rev()).all(|(one, &other)| one == other);
        if !fits || matches!(digits, [] | [b'0', _, ..]) || digits.len() > MOST_DIGITS {
            return None;
        }
        digits.iter().try_fold(0, |sum, &digit| Some(10 * sum + char::from(digit).to_digit(10)?))
    }

    #[cold]
    fn list_up_to(&mut self, number: u32) {
        let len = (number as usize + 1).next_power_of_two();
        let mut longer = Array::uncounted(len);
        longer.extend_from_slice(&self.by_number);
        longer.resize(len, UNSEEN);
        for (number, place) in self.strays.extract_if(|&number, _| (number as usize) < len) {
            longer[number as usize] = place;
        }
        self.strays.shrink_to_fit();
        self.by_number = longer;
    }
}

/// A name's first run of digits, and what stands before and after it.
pub(super) fn split_at_number(name: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = name.split_at(name.bytes().position(|byte| byte.is_ascii_digit())?);
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    Some((before, digits, after))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_of_any_shape_are_numbered_as_a_map_would() {
        for seed in 0..12 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut names, mut map) = (Names::default(), std::collections::HashMap::new());
            let mut seen = Vec::<String>::new();
            for _ in 0..30_000 {
                let before = random.choice(["q", "q", "", "q0", "__start", "é", "q+"]).unwrap();
                let after = random.choice(["", "", "", "q", "_1"]).unwrap();
                let number = random.u64(..) >> random.u32(26..64);
                let name = match random.u32(..8) {
                    0 => format!("{before}{after}"),
                    1..4 if !seen.is_empty() => seen[random.usize(..seen.len())].clone(),
                    _ => format!("{before}{number}{after}"),
                };
                assert_eq!(names.find(&name), map.get(&name).copied(), "{name}");
                let place = *map.entry(name.clone()).or_insert_with(|| {
                    seen.push(name.clone());
                    seen.len() as u32 - 1
                });
                assert_eq!(names.intern(&name), place, "{name}");
            }
            assert!(names.texts().iter().eq(&seen), "seed {seed}");
        }
    }
}

//! Sorts one end of some transitions by their letters.

/// A list of states for each letter. Emptying it costs only the letters that were used.
#[derive(Default)]
pub(crate) struct ByLetter {
    lists: Vec<Vec<u32>>,
    /// The letters whose lists are not empty.
    letters: Vec<u32>,
}

impl ByLetter {
    #[inline(always)]
    pub fn add(&mut self, letter: u32, state: u32) {
        if letter as usize >= self.lists.len() {
            self.lists.resize(letter as usize + 1, Vec::new());
        }
        let list = &mut self.lists[letter as usize];
        if list.is_empty() {
            self.letters.push(letter);
        }
        list.push(state);
    }

    /// Hands each list that is not empty to `take`, and empties it.
    #[inline(always)]
    pub fn take_in_order(&mut self, mut take: impl FnMut(u32, &mut Vec<u32>)) {
        self.letters.sort_unstable();
        for letter in self.letters.drain(..) {
            take(letter, &mut self.lists[letter as usize]);
            self.lists[letter as usize].clear();
        }
    }
}

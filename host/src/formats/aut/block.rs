//! Parses a block of lines: in batches where the processor allows, and else one by one.

use std::ops::Range;

use super::lines::{MARK, marked_only_on_loop, transition};
use crate::automaton::State;
use crate::formats::blocks::{self, Block};

pub(super) fn parse_block(block: &mut Block<()>) -> Result<(), String> {
    #[cfg(target_arch = "x86_64")]
    let rest = {
        let start = one_by_one(block, 0..super::batch::MARGIN)?;
        crate::run::vectorised(
            #[inline(always)]
            || super::batch::in_batches(block, start),
        )?
    };
    #[cfg(not(target_arch = "x86_64"))]
    let rest = 0;
    one_by_one(block, rest..usize::MAX).map(drop)
}

/// Parses the lines that start within `bytes`, and tells where the next does.
fn one_by_one(block: &mut Block<()>, bytes: Range<usize>) -> Result<usize, String> {
    let Block { text, edges, labels, accepting, lines, .. } = block;
    let text = &text[bytes.start..];
    for line in blocks::lines(text) {
        if bytes.start + line.start >= bytes.end {
            return Ok(bytes.start + line.start);
        }
        match transition(text, line, labels)?.map(|found| marked_only_on_loop(found, labels)) {
            Some((State(source), MARK, _)) => accepting.push(source),
            Some((source, letter, target)) => edges.push(source, letter, target),
            None => {}
        }
        *lines += 1;
    }
    Ok(bytes.start + text.len())
}

#[cfg(test)]
mod tests {
    use super::super::ACCEPT;
    use super::super::lines::any_line;
    use super::*;

    /// Mostly well-formed, with numbers of every length, and sometimes a byte changed.
    fn random_line(random: &mut fastrand::Rng) -> Vec<u8> {
        let [source, target] = [(); 2].map(|()| random.u32(..) >> random.u32(0..32));
        let labels =
            ["a", "\"b\"", " \"7,1\" ", ",", "12", "\"a rather long label (1,2)\"", ACCEPT];
        let label = random.choice(labels).unwrap();
        let (blank, target) = (" ".repeat(random.usize(0..2)), random.choice([source, target]));
        let mut line = format!("({source},{label},{blank}{})", target.unwrap()).into_bytes();
        match (random.usize(..400), random.usize(..line.len())) {
            (0, at) => line[at] = random.choice(*b"(), 0x\"").unwrap(),
            (1, at) => _ = line.remove(at),
            (2..6, _) => line.clear(),
            _ => {}
        }
        line
    }

    #[test]
    fn the_fast_paths_agree_with_the_plain_one() {
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let lines: Vec<_> =
                (0..random.usize(..700)).map(|_| random_line(&mut random)).collect();
            let mut block = Block::<()>::default();
            lines.iter().for_each(|line| block.text.extend([line, &b"\n"[..]].concat()));
            let outcome = parse_block(&mut block);

            let plain = lines.iter().map(|line| any_line(line, &mut block.labels));
            let plain: Vec<_> = plain.collect();
            let first_bad = plain.iter().position(Result::is_err);
            assert_eq!(block.lines as usize, first_bad.unwrap_or(lines.len()), "seed {seed}");
            if let Some(bad) = first_bad {
                assert_eq!(outcome.err(), plain[bad].clone().err(), "seed {seed}");
                continue;
            }
            let (mut edges, mut accepting) = (crate::automaton::Edges::default(), Vec::new());
            for (source, letter, target) in plain.into_iter().flatten().flatten() {
                match letter {
                    MARK if source == target => accepting.push(source.0),
                    MARK => edges.push(source, block.labels.letter(ACCEPT.as_bytes()), target),
                    _ => edges.push(source, letter, target),
                }
            }
            assert_eq!((&block.edges, &block.accepting), (&edges, &accepting), "seed {seed}");
        }
    }
}

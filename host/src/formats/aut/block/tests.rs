use super::super::ACCEPT;
use super::super::lines::any_line;
use super::*;
use crate::Run;
use crate::automaton::{Edges, Interner};
use crate::formats::blocks::FileLabels;

type Parser = Box<dyn Fn(&mut Block<()>) -> Result<(), String>>;

/// Every way to parse a block that this processor has.
fn parsers() -> Vec<Parser> {
    let scalar: Parser = Box::new(|block| one_by_one(block, 0..usize::MAX).map(drop));
    let parsers = std::iter::once(scalar);
    #[cfg(target_arch = "x86_64")]
    let parsers =
        parsers.chain(Avx::all().map(|avx| Box::new(move |it: &mut _| parse_with(avx, it)) as _));
    parsers.collect()
}

/// Mostly well-formed, with numbers and labels of every length. One in about `rarity` is changed.
fn random_line(random: &mut fastrand::Rng, longest: usize, rarity: usize) -> Vec<u8> {
    let [source, target] = [(); 2].map(|()| random.u32(..) >> random.u32(0..32));
    let long = format!("\"{}\"", "x".repeat(random.usize(1..=longest)));
    let label = random
        .choice(["a", "\"b\"", " \"7,1\" ", ",", "12", "\"é (1,2)\"", &long, ACCEPT])
        .unwrap();
    let (blank, target) = (" ".repeat(random.usize(0..2)), random.choice([source, target]));
    let mut line = format!("({source},{label},{blank}{})", target.unwrap()).into_bytes();
    let anywhere = random.usize(..line.len());
    let at = random.choice([0, anywhere, anywhere, line.len() - 1]).unwrap();
    match random.usize(..rarity) {
        0 if line[at].is_ascii() => line[at] = random.choice(*b"(), 0x\"/:").unwrap(),
        1 if line[at].is_ascii() => _ = line.remove(at),
        2..6 => line.clear(),
        _ => {}
    }
    line
}

/// The lines that were parsed, and the transitions and marks among them or else the problem.
type Outcome = (u64, Result<(Edges, Vec<u32>), String>);

/// Parses a block of `lines` after an `earlier` one, whose labels it then knows.
fn read(parse: &Parser, [earlier, lines]: [&[Vec<u8>]; 2], labels: &mut Interner) -> Outcome {
    let mut taught = FileLabels::default();
    let [_, outcome] = [earlier, lines].map(|lines| {
        let mut block = Block::<()>::default();
        lines.iter().for_each(|line| block.text.extend([line, &b"\n"[..]].concat()));
        block.labels.consult(&taught.shelf());
        let outcome = parse(&mut block);
        taught.learn(&Run::plain(), &mut block.labels, &mut block.edges, labels).unwrap();
        (block.lines, outcome.map(|()| (block.edges, block.accepting)))
    });
    outcome
}

/// The grammar alone, which remembers no spelling.
fn plainly(block: &mut Block<()>) -> Result<(), String> {
    for line in block.text.split_inclusive(|&byte| byte == b'\n') {
        match any_line(&line[..line.len() - 1], &mut block.labels)? {
            Some((source, MARK, target)) if source == target => block.accepting.push(source.0),
            Some((source, MARK, target)) => {
                block.edges.push(source, block.labels.letter(ACCEPT.as_bytes()), target)
            }
            Some((source, letter, target)) => block.edges.push(source, letter, target),
            None => {}
        }
        block.lines += 1;
    }
    Ok(())
}

#[test]
fn the_fast_paths_agree_with_the_plain_one() {
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let longest = random.choice([9, 27, 70]).unwrap();
        let [earlier, mut lines] = [1 << 20, random.choice([400, 4000]).unwrap()].map(|rarity| {
            Vec::from_iter(
                (0..random.usize(..900)).map(|_| random_line(&mut random, longest, rarity)),
            )
        });
        let at = random.usize(..=lines.len());
        lines.splice(at..at, vec![Vec::new(); [0, 0, 20, 400][seed as usize % 4]]);

        let (blocks, mut labels) = ([&earlier[..], &lines], Interner::default());
        let expected = read(&(Box::new(plainly) as Parser), blocks, &mut labels);
        for (way, parse) in parsers().iter().enumerate() {
            assert!(read(parse, blocks, &mut labels) == expected, "seed {seed}, way {way}");
        }
    }
}

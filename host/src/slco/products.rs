//! The paper's checks as models: two DFAs that take each letter together, and a forbidden state
//! for the pairs on which they disagree.

use std::ops::RangeInclusive;

use crate::families::{BIT_LETTERS, Family, cycle_letters, fib};
use crate::{Error, Result};

/// One DFA, with a suffix on its variables that sets them apart from the other's.
struct Dfa {
    declaration: String,
    /// Each letter with its statement.
    steps: Vec<(String, String)>,
    accepts: String,
}

/// The text of the model that checks `family` against itself, or forgetful against perfect memory.
pub(crate) fn check_of(family: Family) -> Result<String> {
    const MOST_BITS: u32 = 500;
    /// The last ring whose states an `Integer` can number.
    const LAST_CYCLE: u32 = 45;
    let within = |n, numbers: RangeInclusive<u32>| {
        let (least, most) = (numbers.start(), numbers.end());
        numbers.contains(&n).then_some(()).ok_or_else(|| {
            Error::usage(format_args!(
                "there is no model of {family}: N runs from {least} to {most}"
            ))
        })
    };
    let dfas = match family {
        Family::ExtendedBitSplitter(n) => {
            within(n, 1..=MOST_BITS).map(|()| [0, 1].map(|side| bit_splitter(n, side)))
        }
        Family::Cycle(n) => within(n, 2..=LAST_CYCLE).map(|()| [0, 1].map(|side| cycle(n, side))),
        Family::Memory(n) => within(n, 1..=MOST_BITS).map(|()| [0, 1].map(|side| memory(n, side))),
        Family::ForgetfulMemory(n) => {
            within(n, 2..=MOST_BITS).map(|()| [forgetful_memory(n, 0), memory(n, 1)])
        }
        _ => Err(Error::usage(format_args!(
            "there is no SLCO model of {family}; extended-bit-splitter, cycle, memory and \
             forgetful-memory have one"
        ))),
    }?;
    let [first, second] = dfas.each_ref().map(|dfa| &dfa.accepts);
    let disagree = match family {
        Family::ForgetfulMemory(_) => format!("{first} and not {second}"),
        _ => format!("({first} and not {second}) or (not {first} and {second})"),
    };
    Ok(product(&family.to_string().replace(['-', ' '], "_"), &dfas, &disagree))
}

fn product(name: &str, [first, second]: &[Dfa; 2], disagree: &str) -> String {
    let mut letters: Vec<&str> = first.steps.iter().map(|(letter, _)| &**letter).collect();
    letters.dedup();
    let transitions = |dfa: &Dfa| -> String {
        let line = |(letter, step): &(String, String)| {
            format!("            S -> S {{ <{letter}> {step} }}\n")
        };
        dfa.steps.iter().map(line).collect()
    };
    format!(
        "model {name} {{
  actions {}
  classes
    P {{
      variables
        {}
        {}
      state machines
        SM0 {{
          forbidden Error initial S
          transitions
{}            S -> Error {{ {disagree} }}
        }}
        SM1 {{
          initial S
          transitions
{}        }}
    }}
  objects p: P()
}}
",
        letters.join(", "),
        first.declaration,
        second.declaration,
        transitions(first),
        transitions(second),
    )
}

fn all_false(names: impl Iterator<Item = String>) -> String {
    format!("Boolean {}", names.map(|name| name + " := false").collect::<Vec<_>>().join(", "))
}

fn bit_splitter(n: u32, side: u32) -> Dfa {
    let (bit, entered) = (|index| format!("x{index}_{side}"), format!("c_{side}"));
    let mut steps = vec![("r".into(), format!("[{entered} := true]"))];
    for index in 0..n {
        steps.push((format!("b{index}"), format!("[{0} := {0} or not {entered}]", bit(index))));
    }
    for index in 1..n {
        let splits = format!("{entered} and {}", bit(index - 1));
        let clear: String = (0..index).map(|lower| format!("; {} := false", bit(lower))).collect();
        steps.push((format!("a{index}"), format!("[{splits}; {0} := not {0}{clear}]", bit(index))));
        steps.push((format!("a{index}"), format!("not ({splits})")));
    }
    let accepts = format!("({entered} and {})", bit(n - 1));
    Dfa { declaration: all_false((0..n).map(bit).chain([entered])), steps, accepts }
}

fn cycle(n: u32, side: u32) -> Dfa {
    let states = fib(n);
    let step = |index| {
        (format!("a{index}"), format!("[q_{side} := (q_{side} + {}) % {states}]", 100 * index + 1))
    };
    Dfa {
        declaration: format!("Integer q_{side} := 0"),
        steps: (0..cycle_letters(states)).map(step).collect(),
        accepts: format!("(q_{side} = {})", fib(n - 1)),
    }
}

const BITS: [(&str, bool); 2] = [(BIT_LETTERS[0], false), (BIT_LETTERS[1], true)];

fn memory(n: u32, side: u32) -> Dfa {
    let step = |(letter, bit): (&str, bool)| (letter.into(), format!("[{}]", shift(n, side, bit)));
    Dfa {
        declaration: all_false((0..n).map(|index| format!("b{index}_{side}"))),
        steps: BITS.map(step).into(),
        accepts: format!("b{}_{side}", n - 1),
    }
}

fn forgetful_memory(n: u32, side: u32) -> Dfa {
    let forgets = format!("b{}_{side} and not b{}_{side}", n - 1, n - 2);
    let clear: String = (1..n).rev().map(|index| format!("b{index}_{side} := false; ")).collect();
    let steps = |(letter, bit): (&str, bool)| {
        [
            (letter.into(), format!("[{forgets}; {clear}b0_{side} := {bit}]")),
            (letter.into(), format!("[not ({forgets}); {}]", shift(n, side, bit))),
        ]
    };
    Dfa { steps: BITS.into_iter().flat_map(steps).collect(), ..memory(n, side) }
}

fn shift(n: u32, side: u32, bit: bool) -> String {
    let older = (1..n).rev().map(|index| format!("b{index}_{side} := b{}_{side}; ", index - 1));
    format!("{}b0_{side} := {bit}", older.collect::<String>())
}

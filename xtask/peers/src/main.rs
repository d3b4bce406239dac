//! `merc-reduce IN.aut OUT.aut`

use std::fs::File;

use merc_reduction::{Equivalence, reduce_lts};
use merc_utilities::{MercError, Timing};

fn main() -> Result<(), MercError> {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let [input, output] = &paths[..] else {
        return Err("usage: merc-reduce IN.aut OUT.aut".into());
    };
    let system = merc_lts::read_aut(File::open(input)?)?;
    let reduced = reduce_lts(system, Equivalence::StrongBisim, false, &Timing::new());
    merc_lts::write_aut(&mut File::create(output)?, &reduced)
}

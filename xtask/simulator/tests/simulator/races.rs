//! The paper's naivePR listing writes `block[q]` while other threads read it. That is right only
//! in lock-step, and the simulator's interleavings show it.

use std::collections::HashSet;

use simulator::{Gpu, Grid, Result};

use crate::{MEMORY, download, launch, upload};

const STATES: u32 = 512;

/// State `q` is `q % CLASSES` steps from acceptance, so there are this many classes.
const CLASSES: u32 = 8;

/// A round on one letter, with the election by compare-and-swap. `%a` is the transition function,
/// `%b` is `block`, `%c` is `new_leader`, and `%d` gets the next blocks.
const ROUND: &str = "
    add.u64 %rd0, %b, %at;             LOAD %r1, [%rd0];          // the leader
    add.u64 %rd0, %a, %at;             ld.global.u32 %r2, [%rd0];
    mad.wide.u32 %rd0, %r2, 4, %b;     LOAD %r2, [%rd0];          // the block of q's successor
    mad.wide.u32 %rd0, %r1, 4, %a;     ld.global.u32 %r3, [%rd0];
    mad.wide.u32 %rd0, %r3, 4, %b;     LOAD %r3, [%rd0];          // and of the leader's
    setp.eq.u32 %p0, %r2, %r3;         @%p0 bra stay;
    mad.wide.u32 %rd0, %r1, 4, %c;     atom.global.cas.b32 %r1, [%rd0], -1, %id;
    setp.eq.u32 %p0, %r1, -1;          @%p0 mov.u32 %r1, %id;
    stay: add.u64 %rd0, %d, %at;       st.global.u32 [%rd0], %r1;";

/// The number of blocks once a round changes nothing.
fn refine(seed: u64, in_place: bool, load: &str) -> Result<usize> {
    let (mut gpu, mut rng) = (Gpu::new(MEMORY, seed), fastrand::Rng::with_seed(1));
    let step = |state: u32| rng.u32(..STATES / CLASSES) * CLASSES + (state % CLASSES).max(1) - 1;
    let delta = upload(&mut gpu, &(0..STATES).map(step).collect::<Vec<_>>());
    let mut blocks: Vec<_> = (0..STATES).map(|state| (state % CLASSES).min(1)).collect();
    loop {
        let block = upload(&mut gpu, &blocks);
        let next = if in_place { block } else { upload(&mut gpu, &blocks) };
        let new_leader = upload(&mut gpu, &[u32::MAX; STATES as usize]);
        let (code, grid) = (ROUND.replace("LOAD", load), Grid::new(STATES / 64, 64));
        launch(&mut gpu, &code, grid, &[delta, block, new_leader, next])?;
        let refined = download(&mut gpu, next, blocks.len());
        if refined == blocks {
            return Ok(blocks.iter().collect::<HashSet<_>>().len());
        }
        blocks = refined;
    }
}

#[test]
fn refining_in_place_splits_equal_states_and_a_second_array_does_not() {
    const LOAD: &str = "ld.relaxed.gpu.global.u32";
    for seed in 1..=8 {
        assert_eq!(refine(seed, false, LOAD), Ok(CLASSES as usize), "seed {seed}");
        assert!(refine(seed, true, LOAD).unwrap() > CLASSES as usize, "seed {seed}");
    }
}

#[test]
fn refining_in_place_through_the_read_only_cache_is_an_error() {
    const LOAD: &str = "ld.global.nc.u32";
    assert_eq!(refine(0, false, LOAD), Ok(CLASSES as usize));
    assert!(refine(0, true, LOAD).unwrap_err().contains("both writes and takes for read-only"));
}

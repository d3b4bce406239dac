//! `bench floor`: each phase beside the least work that any program would have to do for it.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::Write;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;
use nerode::formats;

use super::inputs::{self, HEADLINE, UNTIDY};
use super::{Repeats, times};
use crate::bench::table::{Table, milliseconds};

const BLOCK: usize = 256 << 10;

pub fn run(repeats: Repeats) -> Result<()> {
    let header = [
        "Input",
        "Read ms",
        "Bare ms",
        "Ratio",
        "Minimise ms",
        "Bare ms",
        "Ratio",
        "Write ms",
        "Bare ms",
        "Ratio",
    ];
    let mut table = Table::new("floor", header);
    for shape in HEADLINE.into_iter().chain(UNTIDY) {
        let Some(aut) = shape.aut()? else { continue };
        let run = repeats.minimise(&[], &aut)?;
        let (size, result) = (fs::metadata(&aut)?.len(), inputs::result("aut")?);
        let written = fs::read(&result)?;
        let floors = [
            ("read", fastest(repeats, || read_pass(&aut, size as usize))?),
            ("minimise", bare_gather(repeats, &aut)?),
            ("write", bare_write(repeats, &result, &written)?),
        ];
        let cells = floors.into_iter().flat_map(|(phase, bare)| {
            let time = run.phase(phase);
            [milliseconds(time), milliseconds(bare), times(time.div_duration_f64(bare))]
        });
        table.row(std::iter::once(shape.name()).chain(cells));
    }
    table.note(
        "Bare passes: all threads read the file and count its lines; all threads fetch four bytes \
         at each transition's target; one thread writes the result's bytes to a new file.",
    );
    table.finish()
}

fn fastest(repeats: Repeats, pass: impl Fn() -> Result<()>) -> Result<Duration> {
    (0..repeats.runs).try_fold(Duration::MAX, |best, _| {
        let started = Instant::now();
        pass().map(|()| best.min(started.elapsed()))
    })
}

/// Gives each core a share of `0..len`.
fn on_all_cores(len: usize, pass: impl Fn(usize, usize) -> Result<()> + Sync) -> Result<()> {
    let share = len.div_ceil(std::thread::available_parallelism()?.get()).max(1);
    std::thread::scope(|scope| {
        let pass = &pass;
        let spawn = |start| scope.spawn(move || pass(start, len.min(start + share)));
        let threads: Vec<_> = (0..len).step_by(share).map(spawn).collect();
        threads.into_iter().try_for_each(|thread| thread.join().expect("a pass does not panic"))
    })
}

fn read_pass(path: &Path, size: usize) -> Result<()> {
    let file = File::open(path)?;
    on_all_cores(size, |start, end| {
        let mut block = vec![0; BLOCK];
        for offset in (start..end).step_by(BLOCK) {
            let block = &mut block[..BLOCK.min(end - offset)];
            file.read_exact_at(block, offset as u64)?;
            // Its vector instructions do not depend on how this task is optimised.
            black_box(memchr::memchr_iter(b'\n', block).count());
        }
        Ok(())
    })
}

/// The time in which all threads fetch four bytes at each transition's target.
pub(super) fn bare_gather(repeats: Repeats, aut: &Path) -> Result<Duration> {
    let automaton = formats::read(aut)?;
    let states = 0..automaton.state_count() as u32;
    let edges = states.clone().flat_map(|state| automaton.transitions_from(state));
    let targets: Vec<u32> = edges.map(|(_, target)| target).collect();
    let mut cells = Vec::<u32>::with_capacity(states.len());
    // The program's arrays lie on huge pages too.
    #[cfg(target_os = "linux")]
    // SAFETY: this advice changes no byte and no mapping.
    unsafe {
        let first_page = cells.as_ptr() as usize & !4095;
        libc::madvise(first_page as *mut _, 4 * states.len(), libc::MADV_HUGEPAGE);
    }
    cells.extend(states);
    let gather = |start, end| {
        let targets: &[u32] = &targets[start..end];
        black_box(targets.iter().fold(0, |sum, &target| sum ^ cells[target as usize]));
        Ok(())
    };
    fastest(repeats, || on_all_cores(targets.len(), gather))
}

fn bare_write(repeats: Repeats, path: &Path, bytes: &[u8]) -> Result<Duration> {
    (0..repeats.runs).try_fold(Duration::MAX, |best, _| {
        fs::remove_file(path)?;
        let (started, mut file) = (Instant::now(), File::create(path)?);
        bytes.chunks(BLOCK).try_for_each(|block| file.write_all(block))?;
        Ok(best.min(started.elapsed()))
    })
}

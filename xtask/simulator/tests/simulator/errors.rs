//! What a card would get wrong in silence is an error here.

use simulator::{Gpu, Grid};

use crate::{MEMORY, launch, upload};

/// Runs 64 threads. `%a` has a written cell for each, `%b` an unwritten one, `%c` is freed and `%d`
/// is the host's.
fn outcome(body: &str) -> Result<(), String> {
    let mut gpu = Gpu::new(MEMORY, 1);
    let (written, unwritten) = (upload(&mut gpu, &[0; 64]), gpu.allocate(256).unwrap());
    let freed = upload(&mut gpu, &[0; 64]);
    gpu.release(freed).unwrap();
    let on_host = [0u32; 64];
    let body = format!(".shared .align 4 .b32 cells[64]; mov.u32 %r5, cells; {body}");
    launch(&mut gpu, &body, Grid::new(1, 64), &[written, unwritten, freed, on_host.as_ptr() as u64])
}

#[track_caller]
fn check(body: &str, complaint: &str) {
    let error = outcome(body).expect_err(body);
    assert!(error.contains(complaint) && error.contains("line "), "{body}: {error}");
}

#[test]
fn a_kernel_that_overruns_its_buffer_is_caught() {
    let store = |offset: i32| format!("add.u64 %at, %a, %at; st.global.u32 [%at+{offset}], 1;");
    assert_eq!(outcome(&store(0)), Ok(()));
    check(&store(4), "lane 31's access of 4 bytes");
    check(&store(4), "out of bounds");
    check(&store(-4), "not the device's");
    check("ld.global.u32 %r1, [%b+-4];", "out of bounds");
    check("st.shared.u32 [%r5+256], 1;", "out of bounds");
}

#[test]
fn bad_pointers_are_caught() {
    check("ld.global.u32 %r1, [%c];", "freed");
    check("ld.global.u32 %r1, [%d];", "not the device's");
    check("ld.global.u32 %r1, [%a+2];", "misaligned");
}

#[test]
fn reads_of_unwritten_memory_are_caught() {
    assert_eq!(outcome("st.global.u32 [%b], 1; ld.global.u32 %r1, [%b];"), Ok(()));
    check("st.global.u16 [%b], 1; ld.global.u32 %r1, [%b];", "never written");
    check("atom.global.add.u32 %r1, [%b], 1;", "never written");
    check("ld.shared.u32 %r1, [%r5];", "never written");
    let mut gpu = Gpu::new(MEMORY, 0);
    let unwritten = gpu.allocate(8).unwrap();
    assert!(gpu.read(unwritten, 8).unwrap_err().contains("never written"));
}

#[test]
fn unknown_instructions_are_refused_even_where_nothing_runs_them() {
    for unknown in ["frobnicate.u32 %r1, %r2;", "add.f32 %r1, %r2, %r3;", "add.sat.s32 %r1, 1, 2;"]
    {
        check(&format!("ret; {unknown}"), "unknown instruction");
    }
}

#[test]
fn divergent_barriers_and_warp_operations_are_caught() {
    let skipping = |threads: u32, step: &str| {
        format!("setp.lt.u32 %p0, %id, {threads}; @%p0 bra past; {step} past: ret;")
    };
    assert_eq!(outcome(&skipping(0, "bar.sync 0;")), Ok(()));
    check(&skipping(5, "bar.sync 0;"), "divergent barrier");
    check(&skipping(32, "bar.sync 0;"), "divergent barrier");
    check(&skipping(5, "shfl.sync.idx.b32 %r1, %id, 9, 31, -1;"), "divergent warp operation");
}

#[test]
fn a_missing_barrier_is_caught() {
    let exchange = |barrier: &str, distance: u32| {
        format!(
            "mad.lo.u32 %r1, %id, 4, %r5; st.shared.u32 [%r1], 1; {barrier}
             xor.b32 %r2, %id, {distance}; mad.lo.u32 %r1, %r2, 4, %r5; ld.shared.u32 %r3, [%r1];"
        )
    };
    assert_eq!(outcome(&exchange("bar.warp.sync -1;", 1)), Ok(()));
    check(&exchange("bar.sync 0; st.shared.u32 [%r1], 2; bar.warp.sync -1;", 32), "races");
    check(&exchange("bar.sync 0; st.shared.u32 [%r1], 2;", 1), "races");
}

#[test]
fn a_card_has_only_so_much_memory() {
    let mut gpu = Gpu::new(1000, 0);
    let first = gpu.allocate(600).unwrap();
    assert_eq!((gpu.allocate(600), gpu.free_memory()), (None, 400));
    gpu.release(first).unwrap();
    assert!(gpu.allocate(1000).is_some() && gpu.release(first).is_err());
}

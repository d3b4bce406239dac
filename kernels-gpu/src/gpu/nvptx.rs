//! The binding to rustc's own `nvptx64` target, which makes the committed PTX.

use core::arch::nvptx;

#[inline(always)]
pub fn thread_index() -> u32 {
    // SAFETY: this reads a register that every thread has.
    unsafe { nvptx::_thread_idx_x() }
}

#[inline(always)]
pub fn block_index() -> u32 {
    // SAFETY: as above.
    unsafe { nvptx::_block_idx_x() }
}

#[inline(always)]
pub fn barrier() {
    // SAFETY: `Block` asks that all threads come here together, and the simulator checks it.
    unsafe { nvptx::_syncthreads() }
}

/// Declares an entry point's shared memory, and gives its address in the shared state space.
macro_rules! shared_memory {
    ($words:expr) => {{
        let address: u32;
        core::arch::asm!(
            ".shared .align 4 .b32 scratch[{words}]; mov.u32 {address}, scratch;",
            words = const $words,
            address = out(reg32) address,
            options(nostack),
        );
        address
    }};
}

pub(crate) use shared_memory;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    // SAFETY: a trap ends the launch, and the host hears of it.
    unsafe { nvptx::trap() }
}

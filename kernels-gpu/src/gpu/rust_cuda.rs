//! The binding to `cuda_std`, for rust-cuda's compiler.

pub use cuda_std::thread::{
    block_idx_x as block_index, sync_threads as barrier, thread_idx_x as thread_index,
};

/// Declares an entry point's shared memory, and gives its address in the shared state space.
macro_rules! shared_memory {
    ($words:expr) => {{
        #[cuda_std::address_space(shared)]
        static mut SCRATCH: core::mem::MaybeUninit<[u32; $words]> =
            core::mem::MaybeUninit::uninit();
        cuda_std::ptr::convert_generic_to_specific_address_space(
            core::ptr::addr_of!(SCRATCH),
            cuda_std::ptr::AddressSpace::Shared,
        ) as u32
    }};
}

pub(crate) use shared_memory;

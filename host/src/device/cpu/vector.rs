//! Picks, at run time, the instructions that a kernel is compiled with.

use std::ops::Range;

use kernels_gpu::Kernel;

pub(super) fn run_range<K: Kernel>(kernel: &K, indices: Range<usize>) {
    #[cfg(target_arch = "x86_64")]
    if *x86::HAS_AVX2 {
        // SAFETY: the processor has the features that this function is compiled for.
        return unsafe { x86::run_range(kernel, indices) };
    }
    // A local copy stays in registers, whereas a store through a slice might change `*kernel`.
    { *kernel }.run_range(indices);
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::sync::LazyLock;

    use super::{Kernel, Range};

    /// `NERODE_PORTABLE` forces the portable path, so that it can be tested on any machine.
    pub static HAS_AVX2: LazyLock<bool> = LazyLock::new(|| {
        std::env::var_os("NERODE_PORTABLE").is_none()
            && is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    });

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    pub fn run_range<K: Kernel>(kernel: &K, indices: Range<usize>) {
        { *kernel }.run_range(indices);
    }
}

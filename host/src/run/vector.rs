//! Picks, at run time, the instructions that a hot loop is compiled with.

/// Calls `work`, with AVX2 and the bit instructions of its generation if the processor has them.
/// They reach only the code that is inlined, so mark `work` and its callees `#[inline(always)]`.
#[inline]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if Avx::best().is_some() {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has the features that this function is compiled for.
        return unsafe { with_avx2(work) };
    }
    work()
}

/// Proof that the processor has AVX2 and the bit instructions of its generation.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx {
    is_512: bool,
}

#[cfg(target_arch = "x86_64")]
impl Avx {
    /// `NERODE_PORTABLE` forces a narrower path, so that it can be tested on any machine.
    pub fn best() -> Option<Self> {
        static BEST: std::sync::LazyLock<Option<Avx>> =
            std::sync::LazyLock::new(|| match std::env::var_os("NERODE_PORTABLE") {
                None => Avx::all().last(),
                Some(limit) => Avx::all().next().filter(|_| limit == "avx2"),
            });
        *BEST
    }

    /// Those of this processor, the narrowest first.
    pub fn all() -> impl Iterator<Item = Self> {
        macro_rules! has {
            ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
        }
        let has_256 = has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt");
        let has_512 = has!("avx512bw", "avx512cd", "avx512vl", "avx512vbmi", "avx512vbmi2");
        let found = [has_256, has_256 && has_512].into_iter().zip([false, true]);
        found.filter_map(|(has_it, is_512)| has_it.then_some(Self { is_512 }))
    }

    /// Whether it also has AVX-512 with the byte instructions of Ice Lake and Zen 4.
    pub fn is_512(self) -> bool {
        self.is_512
    }
}

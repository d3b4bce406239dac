//! Binds a kernel to its entry point.

/// `entry!(name, Type)` makes the kernel `Type` launchable as the PTX entry point `name`.
macro_rules! entry {
    ($name:ident, $kernel:ident) => {
        impl $crate::Entry for $kernel<'_> {
            const NAME: &'static str = stringify!($name);
        }
    };
}

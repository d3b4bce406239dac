//! Slow, plainly right answers to check Nerode against.

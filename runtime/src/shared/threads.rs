//! What a thread that reads documents needs.

use std::sync::OnceLock;

use super::limits::Limits;

/// The stack that a thread needs for the deepest document that the limits admit, also without optimisation.
pub fn stack_bytes(limits: &Limits) -> usize {
    limits.depth.saturating_mul(16 << 10).saturating_add(8 << 20)
}

/// How many cores the process may use. Finding that out reads several files, so it is done once.
pub fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

//! What a thread that reads documents needs, and whether there is a core for it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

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

/// How many cores are claimed in the whole process.
static CLAIMED: AtomicUsize = AtomicUsize::new(0);

/// Says that one core besides the caller's is in use, for as long as it lives.
pub struct CoreClaim(());

impl CoreClaim {
    /// Claims a core, whether or not one is free.
    pub fn take() -> Self {
        CLAIMED.fetch_add(1, Ordering::Relaxed);
        Self(())
    }

    /// Claims a core only if one is free.
    pub(crate) fn take_free() -> Option<Self> {
        let claim = |claimed: usize| Some(claimed + 1).filter(|&wanted| wanted < cores());
        let outcome = CLAIMED.fetch_update(Ordering::Relaxed, Ordering::Relaxed, claim);
        outcome.is_ok().then(|| Self(()))
    }
}

impl Drop for CoreClaim {
    fn drop(&mut self) {
        CLAIMED.fetch_sub(1, Ordering::Relaxed);
    }
}

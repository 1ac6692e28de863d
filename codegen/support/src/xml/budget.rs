//! An estimate of the memory that a document takes, held against its size.

use crate::diagnostic::{Code, Diagnostic};

/// What ordinary documents stay below, so that only the limit on their size applies to them.
const BYTES_PER_BYTE: u64 = 4;

pub(super) struct Budget {
    limit: u64,
    held: u64,
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self { limit, held: 0 }
    }

    /// Returns whether there is room for `bytes` more, now that the document is read up to `offset`.
    #[inline]
    pub fn hold(&mut self, bytes: usize, offset: u64) -> bool {
        self.held += bytes as u64;
        self.held <= self.limit.saturating_add(offset * BYTES_PER_BYTE)
    }

    #[cold]
    pub fn refusal(&self) -> Diagnostic {
        Code::Limit.diagnostic(format!(
            "the markup is so dense that it takes more than the limit of {} bytes of memory",
            self.limit
        ))
    }
}

/// At most what the attributes of a tag take, and the items of its lists.
#[cold]
pub(super) fn cost_of_tag(tag: &str) -> usize {
    let count = |byte| memchr::memchr_iter(byte, tag.as_bytes()).count();
    count(b'=').saturating_mul(256).saturating_add(count(b' ').saturating_mul(24))
}

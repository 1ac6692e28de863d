//! End-to-end and corpus tests of fieldbind.

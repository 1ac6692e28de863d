//! The schemas from which fieldbind generates its types.

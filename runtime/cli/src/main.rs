//! The `fieldbind` command.

fn main() {}

//! KNX datapoint types: typed, by lookup, through the command, and from a table.

mod command;
mod every_payload;
mod rules;
mod table;
mod typed;
mod vectors;

use fieldbind::dpt::{self, Type};

fn ty(key: &str) -> &'static Type {
    dpt::find(key).unwrap_or_else(|| panic!("there is no {key}"))
}

fn octets(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

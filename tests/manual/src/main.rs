//! Acts as one of our two commands or as a program of the manual, according to the name of the link that starts it.

#![allow(
    missing_docs,
    clippy::missing_errors_doc,
    reason = "the programs are public only to be called"
)]

use std::env;
use std::path::PathBuf;
use std::process::{ExitCode, Termination};

include!(concat!(env!("OUT_DIR"), "/programs.rs"));

fn main() -> ExitCode {
    let link = PathBuf::from(env::args_os().next().unwrap_or_default());
    match &*link.file_name().unwrap_or_default().to_string_lossy() {
        "fieldbind" => fieldbind_cli::main(),
        "fieldbind-codegen" => fieldbind_codegen::command::run(env::args_os()).into(),
        name => run(name),
    }
}

//! The `fieldbind` command. It is a library only so that end-to-end tests can build it too; programs
//! should use the crates `fieldbind` and `fieldbind-export`.

mod args;
mod check;
mod choice;
mod commands;
mod csml;
mod diagnostics;
mod dpt;
mod failure;
mod help;
mod input;
mod limits;
mod output;
mod progress;

use std::process::ExitCode;

use clap::Parser;
use fieldbind::internal::stack_bytes;

use args::{Args, Command};
use commands::Status;
use failure::Failure;

/// Runs the command with the arguments of the process.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let command = Args::parse().command;
    let limits = limits::apply(command.opening().map_or(&[], |opening| &opening.limits));
    progress::watch();
    let worker = std::thread::Builder::new().stack_size(stack_bytes(&limits));
    let outcome = match worker.spawn(move || run(&command)) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => Err(Failure::usage("there is too little memory for this limit on depth")),
    };
    progress::clear();
    let status = outcome.unwrap_or_else(|failure| {
        diagnostics::to_stderr(&[failure.into_diagnostic()]);
        Status::Failed
    });
    ExitCode::from(status as u8)
}

fn run(command: &Command) -> Result<Status, Failure> {
    match command {
        Command::Show(args) => commands::show(args),
        Command::Check(args) => check::run(args),
        Command::Export(args) => commands::export(args),
        Command::Diff(args) => commands::diff(args),
        Command::Rewrite(args) => commands::rewrite(args),
        Command::Csml(args) => args.run(),
        Command::Dpt(args) => dpt::run(args),
        Command::Completions { shell } => commands::completions(*shell),
    }
}

//! The `fieldbind` command.

fn main() -> std::process::ExitCode {
    fieldbind_cli::main()
}

//! The `fieldbind` command, where the tests can find it.

fn main() -> std::process::ExitCode {
    fieldbind_cli::main()
}

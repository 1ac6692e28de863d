//! Other processes, and what they cost.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub mebibytes: f64,
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A folder that lasts from run to run, so that peers are installed once.
pub fn work_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/work").join(name);
    std::fs::create_dir_all(&folder).expect("the folder is made");
    folder
}

/// Runs a command to its end. Its output is thrown away, and a failure ends the benchmark.
pub fn measure(command: &mut Command) -> Cost {
    let mut errors = tempfile::tempfile().expect("the log is made");
    command.stdout(Stdio::null()).stderr(errors.try_clone().expect("the log is shared"));
    let start = Instant::now();
    let used = command.spawn().and_then(|mut child| child.wait4()).expect("the command runs");
    let seconds = start.elapsed().as_secs_f64();
    if !used.status.success() {
        std::io::Seek::rewind(&mut errors).expect("the log is read");
        panic!("{command:?} failed:\n{}", std::io::read_to_string(errors).unwrap_or_default());
    }
    Cost {
        seconds,
        cpu_seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        mebibytes: used.rusage.maxrss as f64 / f64::from(1 << 20),
    }
}

/// The first argument of this program when it only measures another.
pub const METER: &str = "--meter";

/// A child's peak memory starts at its parent's, so a fresh process has to be the parent.
fn measure_apart(command: &Command) -> Cost {
    let mut meter = Command::new(std::env::current_exe().expect("this program has a path"));
    let line = output(meter.arg(METER).arg(command.get_program()).args(command.get_args()));
    let mut numbers = line.split(' ').map(|it| it.parse().expect("it prints numbers"));
    let [seconds, cpu_seconds, mebibytes] =
        std::array::from_fn(|_| numbers.next().expect("there are three"));
    Cost { seconds, cpu_seconds, mebibytes }
}

pub fn meter(program: &str, arguments: &[String]) {
    let Cost { seconds, cpu_seconds, mebibytes } = measure(Command::new(program).args(arguments));
    println!("{seconds} {cpu_seconds} {mebibytes}");
}

/// Runs the commands in turn, and gives the median run of each.
pub fn medians<const N: usize>(rounds: usize, commands: [Command; N]) -> [Cost; N] {
    let mut costs = [const { Vec::new() }; N];
    for _ in 0..rounds {
        commands.iter().zip(&mut costs).for_each(|(it, costs)| costs.push(measure_apart(it)));
    }
    costs.map(|mut costs| {
        costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        costs[costs.len() / 2]
    })
}

pub fn cargo(folder: &Path, words: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command
        .current_dir(folder)
        .args(words.split(' '))
        .env("CARGO_TARGET_DIR", folder.join("target"));
    command
}

/// The `fieldbind` command, built for release.
pub fn fieldbind() -> PathBuf {
    measure(&mut cargo(&repository(), "build --release"));
    repository().join("target/release/fieldbind")
}

/// The standard output of a command.
pub fn output(command: &mut Command) -> String {
    let output = command.stderr(Stdio::inherit()).output().expect("the command runs");
    assert!(output.status.success(), "{command:?} failed");
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

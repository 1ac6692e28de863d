//! What a person sees during long work, on a pseudo-terminal.
//!
//! The work lasts as long as the test wants, because the command reads from a pipe that the test holds open.

#![cfg(unix)]

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

const ERASE_LINE: &str = "\x1b[2K";
const FLAWED: &[u8] = b"<CSML><Real name='flow' value='1,5'/></CSML>";

/// The screen's end of a new terminal, and the program's.
fn terminal() -> (File, File) {
    let screen = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
    let name = ptsname(&screen, Vec::new()).unwrap();
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let program = rustix::fs::open(OsStr::from_bytes(name.as_bytes()), flags, Mode::empty());
    (screen.into(), program.unwrap().into())
}

fn start(words: &[&OsStr], output: Stdio, errors: Stdio) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fieldbind-under-test"));
    command.args(words).env("TERM", "xterm").env("NO_COLOR", "1");
    command.stdin(Stdio::piped()).stdout(output).stderr(errors).spawn().unwrap()
}

/// Passes on what is printed, until the program has closed its end.
fn watch(mut screen: File) -> Receiver<Vec<u8>> {
    let (sender, printed) = channel();
    thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(length @ 1..) = screen.read(&mut buffer) {
            drop(sender.send(buffer[..length].to_vec()));
        }
    });
    printed
}

/// Waits until the spinner has been drawn twice, and returns all that was printed.
fn until_it_spins(printed: &Receiver<Vec<u8>>, message: &str) -> Vec<u8> {
    let mut seen = Vec::new();
    while String::from_utf8_lossy(&seen).matches(message).count() < 2 {
        seen.extend(printed.recv_timeout(Duration::from_secs(60)).expect("progress is shown"));
    }
    seen
}

#[test]
fn progress_counts_the_files_and_leaves_the_screen_before_the_findings() {
    let ((screen, program), sound) = (terminal(), fieldbind_tests::sample("csml/heat-pump.xml"));
    let words = ["check".as_ref(), sound.as_os_str(), "-".as_ref()];
    let mut child = start(&words, program.try_clone().unwrap().into(), program.into());
    let printed = watch(screen);
    let mut seen = until_it_spins(&printed, "2/2 -");
    child.stdin.take().unwrap().write_all(FLAWED).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    seen.extend(printed.iter().flatten());
    let seen = String::from_utf8(seen).unwrap();
    let (_, what_stays) = seen.rsplit_once(ERASE_LINE).unwrap();
    assert!(
        what_stays.starts_with("error[invalid-value]") && !what_stays.contains("2/2"),
        "{seen:?}"
    );
}

#[test]
fn progress_stays_out_of_pipes() {
    let words = ["check".as_ref(), "-".as_ref()];
    let piped = start(&words, Stdio::piped(), Stdio::piped());
    // This one starts later. Once it shows progress, the other has worked for long enough too.
    let (screen, program) = terminal();
    let watched = start(&words, Stdio::piped(), program.into());
    let printed = watch(screen);
    until_it_spins(&printed, " -");
    let [piped, watched] = [piped, watched].map(|mut child| {
        child.stdin.take().unwrap().write_all(FLAWED).unwrap();
        child.wait_with_output().unwrap()
    });
    assert_eq!(String::from_utf8_lossy(&piped.stderr), "");
    assert!(piped.stdout.starts_with(b"error[invalid-value]") && watched.stdout == piped.stdout);
}

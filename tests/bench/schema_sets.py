"""Prints the lines and the build time of the stand-alone crate for each published schema set of the corpus.

    python3 tests/bench/schema_sets.py GENERATOR [--earlier GENERATOR] [SET...]

A build is `cargo build` in cargo's default profile, after the dependencies. The second time is that of a program on
top of the crate, which reads and writes any document of the set and so reaches every type. With `--earlier`, that
generator's crate and program are built right after ours, and the last two columns are the ratios for the crate alone
and for both.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

BENCH = Path(__file__).resolve().parent
WORK = BENCH / "target/work/sets"
sys.path.append(str(BENCH.parent / "corpus"))

import fetch  # noqa: E402

PROGRAM = """
use CRATE::support::{Document, Error, ReadOptions};

fn main() -> Result<(), Error> {
    let document = Document::<CRATE::Root>::read(std::io::stdin(), &ReadOptions::lenient())?;
    println!("{}", document.to_bytes()?.len());
    Ok(())
}
"""


class Measurement(NamedTuple):
    lines: int
    # CPU seconds, or None if it does not compile.
    crate: float | None
    program: float | None


def cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def build(crate: Path) -> float | None:
    """Returns the CPU seconds, or None if the crate does not compile."""
    environment = os.environ | {"CARGO_TARGET_DIR": str(WORK / "target")}
    # From the root folder, no cargo configuration of the checkout changes the profile.
    command = ["cargo", "build", "--quiet", "--manifest-path", crate / "Cargo.toml"]
    start = cpu_seconds()
    result = subprocess.run(command, cwd=crate.anchor, env=environment, capture_output=True)
    return cpu_seconds() - start if result.returncode == 0 else None


def arguments_by_set() -> dict[str, list[str]]:
    """Returns what the generator has to be told for each set, with paths that start at the corpus."""
    sets: dict[str, list[str]] = {}
    for entry in fetch.entries(fetch.HERE / "xsd.tsv"):
        arguments = sets.setdefault(entry.file.parts[1], [])
        for key, _, value in (fact.partition("=") for fact in entry.facts):
            if key == "entry":
                arguments.append(str(entry.file))
            elif key == "location":
                arguments += ["--location", f"{value}={entry.file}"]
    return sets


def measure(generator: Path, name: str, arguments: list[str]) -> Measurement:
    crate = WORK / name
    for stale in (crate, WORK / "target/debug/incremental"):
        shutil.rmtree(stale, ignore_errors=True)
    command = [generator.resolve(), "generate", *arguments, "--out", crate]
    subprocess.run(command, cwd=fetch.DEFAULT_FOLDER, check=True)
    with open(crate / "Cargo.toml", "a") as manifest:
        manifest.write("" if "[workspace]" in (crate / "Cargo.toml").read_text() else "\n[workspace]\n")
    library = crate / "src/lib.rs"
    source = library.read_text()
    library.write_text("")
    build(crate)
    library.write_text(source)
    seconds = build(crate)
    (crate / "src/bin").mkdir()
    (crate / "src/bin/program.rs").write_text(PROGRAM.replace("CRATE", name))
    return Measurement(len((crate / "src/types.rs").read_text().splitlines()), seconds, build(crate))


def shown(seconds: float | None) -> str:
    return "does not compile" if seconds is None else f"{seconds:.0f}"


parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("generator", type=Path)
parser.add_argument("--earlier", type=Path)
parser.add_argument("sets", nargs="*")
options = parser.parse_intermixed_args()
if not fetch.DEFAULT_FOLDER.is_dir():
    sys.exit("There is no corpus. Fetch it with tests/corpus/fetch.py, or name its folder in FIELDBIND_CORPUS.")
for name, arguments in arguments_by_set().items():
    if options.sets and name not in options.sets:
        continue
    ours = measure(options.generator, name, arguments)
    cells = [name, f"{ours.lines:,}", shown(ours.crate), shown(ours.program)]
    if options.earlier:
        earlier = measure(options.earlier, name, arguments)
        cells += [shown(earlier.crate), shown(earlier.program)]
        if ours.crate and ours.program and earlier.crate and earlier.program:
            both = (ours.crate + ours.program) / (earlier.crate + earlier.program)
            cells += [f"{ours.crate / earlier.crate:.2f}", f"{both:.2f}"]
    print("|", " | ".join(cells), "|", flush=True)

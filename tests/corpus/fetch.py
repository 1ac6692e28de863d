"""Fetches the public files on which fieldbind is tested and measured. It needs git.

Each table beside this script lists the files of one folder of the corpus. A row has the name that the file gets, its
repository, commit and path, its SHA-256, and the facts that the tests know about it. In a path, `!` leads into a zip
archive. A file that is already there with the right checksum is not fetched again.

The files belong to their publishers, so do not commit them or pass them on.
"""

import argparse
import csv
import hashlib
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
DEFAULT_FOLDER = Path(os.environ.get("FIELDBIND_CORPUS") or HERE / "files")


@dataclass(frozen=True)
class Entry:
    file: Path
    repository: str
    commit: str
    path: str
    sha256: str
    facts: list[str]

    def is_this(self, content: bytes) -> bool:
        return hashlib.sha256(content).hexdigest() == self.sha256

    @property
    def tracked_path(self) -> str:
        return self.path.partition("!")[0]


def entries(table: Path) -> Iterator[Entry]:
    with open(table, encoding="utf-8", newline="") as text:
        for row in csv.DictReader(text, delimiter="\t", quoting=csv.QUOTE_NONE):
            file, facts = Path(table.stem, row["file"]), (row["facts"] or "").split()
            yield Entry(file, row["repository"], row["commit"], row["path"], row["sha256"], facts)


def git(clone: Path, *words: str, given: bytes = b"") -> bytes:
    # Without this, git would ask for a password when a repository is gone.
    environment = os.environ | {"GIT_TERMINAL_PROMPT": "0", "GIT_LITERAL_PATHSPECS": "1"}
    command = ["git", "-C", str(clone), "-c", "core.autocrlf=false", *words]
    return subprocess.run(command, input=given, env=environment, capture_output=True, check=True).stdout


def check_out(clone: Path, url: str, wanted: list[Entry]) -> None:
    """Downloads only the wanted files of one commit, since some of the repositories are very large."""
    commit = wanted[0].commit
    git(clone, "init", "--quiet")
    git(clone, "remote", "add", "origin", url)
    git(clone, "fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", commit)
    present = set(git(clone, "ls-tree", "-r", "-z", "--name-only", commit).split(b"\0"))
    paths = present & {entry.tracked_path.encode() for entry in wanted}
    if paths:
        git(clone, "checkout", commit, "--pathspec-from-file=-", "--pathspec-file-nul", given=b"\0".join(paths))


def content_of(clone: Path, entry: Entry) -> bytes:
    stored = git(clone, "cat-file", "blob", f"{entry.commit}:{entry.tracked_path}")
    if member := entry.path.partition("!")[2]:
        return zipfile.ZipFile(io.BytesIO(stored)).read(member)
    # A repository may have git change line ends when it checks a file out.
    return stored if entry.is_this(stored) else (clone / entry.tracked_path).read_bytes()


def explain(error: Exception) -> str:
    if isinstance(error, subprocess.CalledProcessError):
        return error.stderr.decode(errors="replace").strip().partition("\n")[0]
    return str(error)


def fetch(url: str, wanted: list[Entry], folder: Path) -> int:
    """Fetches files that are all of one commit, and returns how many of them failed."""
    failures = 0
    with tempfile.TemporaryDirectory() as temporary:
        clone = Path(temporary)
        try:
            check_out(clone, url, wanted)
        except (subprocess.CalledProcessError, OSError) as error:
            print(f"error: {url}: {explain(error)}", file=sys.stderr)
            return len(wanted)
        for entry in wanted:
            try:
                content = content_of(clone, entry)
                if not entry.is_this(content):
                    raise ValueError("its checksum is not the listed one")
                (folder / entry.file).parent.mkdir(parents=True, exist_ok=True)
                (folder / entry.file).write_bytes(content)
            except (subprocess.CalledProcessError, OSError, ValueError, KeyError, zipfile.BadZipFile) as error:
                print(f"error: {entry.file.as_posix()}: {explain(error)}", file=sys.stderr)
                failures += 1
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--into", type=Path, default=DEFAULT_FOLDER, help="the folder of the corpus")
    parser.add_argument("--tables", type=Path, default=HERE, help="the folder of the tables")
    parser.add_argument("--server", default="https://github.com", help="what precedes the name of a repository")
    options = parser.parse_args()
    listed = [entry for table in sorted(options.tables.glob("*.tsv")) for entry in entries(table)]
    missing: dict[tuple[str, str], list[Entry]] = defaultdict(list)
    for entry in listed:
        file = options.into / entry.file
        if not (file.is_file() and entry.is_this(file.read_bytes())):
            missing[entry.repository, entry.commit].append(entry)
    failures = 0
    for number, ((repository, _), wanted) in enumerate(missing.items(), 1):
        print(f"{number}/{len(missing)} {repository}", flush=True)
        failures += fetch(f"{options.server}/{repository}", wanted, options.into)
    print(f"{len(listed) - failures} of {len(listed)} files are in {options.into}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())

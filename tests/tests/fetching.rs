//! The command that fetches the corpus, against a repository on this machine.

use std::fs;
use std::path::Path;
use std::process::Command;

use fieldbind_tests::archive::Files;
use fieldbind_tests::command::{Outcome, run};
use fieldbind_tests::corpus;
use tempfile::TempDir;

/// The SHA-256 of `abc`, from the examples of FIPS 180.
const ABC: &str = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

fn fetch() -> Command {
    let mut python = Command::new("python3");
    python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/fetch.py"));
    python
}

/// A folder with the repository `vendor/files`, and a commit of it that is no longer the newest.
fn server() -> (TempDir, String) {
    let zipped = Files([("inner.xml".to_owned(), b"abc".to_vec())].into()).zipped();
    let files = [("a [1].xml", b"abc".to_vec()), ("b.xml", b"abd".to_vec()), ("c.zip", zipped)];
    let server = Files(files.map(|(name, bytes)| (format!("vendor/files/x/{name}"), bytes)).into());
    let server = server.on_disk();
    let repository = server.path().join("vendor/files");
    let git = |words: &str| {
        let mut git = Command::new("git");
        git.current_dir(&repository).args([
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.com",
        ]);
        run(git.args(words.split(' '))).text().trim().to_owned()
    };
    for words in ["init", "config uploadpack.allowFilter true", "add .", "commit -m first"] {
        git(words);
    }
    let commit = git("rev-parse HEAD");
    fs::write(repository.join("x/a [1].xml"), "changed").unwrap();
    git("commit -am second");
    (server, commit)
}

/// Fetches rows of a name, a repository and a path into `work/corpus`.
fn fetch_rows(server: &(TempDir, String), work: &Path, rows: &[[&str; 3]]) -> Outcome {
    let (server, commit) = (server.0.path().display(), &server.1);
    let rows = rows
        .iter()
        .map(|[name, repository, path]| format!("{name}\t{repository}\t{commit}\t{path}\t{ABC}\n"));
    let header = "file\trepository\tcommit\tpath\tsha256\tfacts\n";
    fs::write(work.join("pumps.tsv"), header.to_owned() + &rows.collect::<String>()).unwrap();
    let mut command = fetch();
    command.arg("--tables").arg(work).arg("--server").arg(format!("file://{server}"));
    run(command.env("FIELDBIND_CORPUS", work.join("corpus")))
}

#[test]
#[ignore = "needs git and python3"]
fn peer_files_come_from_their_commit_and_only_once() {
    let (server, work) = (server(), tempfile::tempdir().unwrap());
    let rows = [
        ["deep/a.xml", "vendor/files", "x/a [1].xml"],
        ["inner.xml", "vendor/files", "x/c.zip!inner.xml"],
    ];
    assert!(fetch_rows(&server, work.path(), &rows).text().starts_with("1/1 vendor/files\n2 of 2"));
    let expected = ["pumps/deep/a.xml", "pumps/inner.xml"].map(|name| (name.into(), b"abc".into()));
    assert_eq!(Files::of_folder(work.path().join("corpus")).0, expected.clone().into());
    assert!(fetch_rows(&server, work.path(), &rows).text().starts_with("2 of 2"));

    fs::write(work.path().join("corpus/pumps/inner.xml"), "cut").unwrap();
    fetch_rows(&server, work.path(), &rows).text();
    assert_eq!(Files::of_folder(work.path().join("corpus")).0, expected.into());
}

#[test]
#[ignore = "needs git and python3"]
fn peer_each_failure_is_named_and_the_other_files_are_fetched() {
    let (server, work) = (server(), tempfile::tempdir().unwrap());
    let rows = [
        ["gone.xml", "vendor/deleted", "x/a [1].xml"],
        ["altered.xml", "vendor/files", "x/b.xml"],
        ["moved.xml", "vendor/files", "x/d.xml"],
        ["unpacked.xml", "vendor/files", "x/c.zip!other.xml"],
        ["good.xml", "vendor/files", "x/a [1].xml"],
    ];
    let outcome = fetch_rows(&server, work.path(), &rows);
    assert!(outcome.code == 1 && outcome.out.contains("1 of 5 files"), "{outcome:?}");
    for piece in ["vendor/deleted: ", "altered.xml: its checksum", "moved.xml: ", "unpacked.xml: "]
    {
        assert!(outcome.errors.contains(piece), "{outcome:?}");
    }
    let fetched = Files::of_folder(work.path().join("corpus")).0;
    assert_eq!(Vec::from_iter(fetched.into_keys()), ["pumps/good.xml"]);
}

#[test]
#[ignore = "needs the corpus and python3"]
fn the_corpus_has_every_listed_file_with_its_checksum() {
    fieldbind_tests::needs_corpus!();
    let nowhere = tempfile::tempdir().unwrap();
    run(fetch().arg("--into").arg(corpus::path("")).arg("--server").arg(nowhere.path())).text();
}

#[test]
fn without_the_corpus_a_test_says_that_it_was_skipped() {
    let test = "the_corpus_has_every_listed_file_with_its_checksum";
    let mut runner = Command::new(std::env::current_exe().unwrap());
    let outcome = run(runner.args(["--ignored", test]).env("FIELDBIND_CORPUS", "no-such-folder"));
    assert!(
        outcome.code == 0 && outcome.errors.contains(&format!("SKIPPED {test}")),
        "{outcome:?}"
    );
}

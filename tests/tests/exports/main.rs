//! `fieldbind-export` as a library. What the exports hold is tested with each format, through the command.

mod user;

use std::path::Path;
use std::process::Command;
use std::{fs, io};

use fieldbind::knx::Project;
use fieldbind::{ErrorKind, Limits};
use fieldbind_export::{Error, Format, Options, knx};
use fieldbind_tests::command::run;
use fieldbind_tests::scratch::Scratch;
use fieldbind_tests::{fieldbind, sample};

const HOUSE: &str = "knx/orchard-house";
const YARD: &str = "knx/mill-yard";

/// Holds what `write_each` leaves in a folder against the command's output, for a sample of each format.
fn agrees_with_the_command(write_each: impl Fn(&Path, &Path)) {
    let mut compared = 0;
    for name in [
        HOUSE,
        "csml/boiler-house.xml",
        "iso15745/vent-drive.xdd",
        "esi/sluice-terminals.xml",
        "d2000",
    ] {
        let (path, folder) = (sample(name), tempfile::tempdir().unwrap());
        write_each(&path, folder.path());
        for entry in fs::read_dir(&folder).unwrap().map(Result::unwrap) {
            let format = entry.file_name().into_string().unwrap().replace('_', "-");
            let printed = match &*format {
                "summary" => fieldbind!("show", path, "--all", "--node-id=5"),
                "check" => fieldbind!("check", path, "--format=json", "--node-id=5"),
                "types" => fieldbind!("dpt", "list", "9.001", "--format=json"),
                "value" => fieldbind!("dpt", "decode", "9.001", "0C1A", "--format=json"),
                _ => fieldbind!("export", path, "--format", format, "--node-id=5"),
            };
            // Only the command names its flags.
            let expected = printed.out.replace("; --device CODE:REVISION shows one in full", "");
            assert!(!expected.is_empty(), "{format} of {name}: {}", printed.errors);
            assert_eq!(fs::read_to_string(entry.path()).unwrap(), expected, "{format} of {name}");
            compared += 1;
        }
    }
    assert_eq!(compared, 27 + 5 * 3);
}

#[test]
fn each_function_writes_what_the_command_does() {
    agrees_with_the_command(|path, folder| user::write_each(path, folder).unwrap());
}

#[test]
#[ignore = "compiles the last commit anew, and cargo must be online to fetch from a git URL"]
fn slow_a_crate_that_depends_by_git_url_writes_each_export() {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let commit = run(Command::new("git").current_dir(checkout).args(["rev-parse", "HEAD"])).out;
    let source =
        format!(r#"{{ git = "file://{}", rev = "{}" }}"#, checkout.display(), commit.trim());
    let scratch = Scratch::new(env!("CARGO_TARGET_TMPDIR"), "by-git");
    let package = "[package]\nname = \"by-git\"\nedition = \"2024\"";
    scratch.write(
        "crates/by-git/Cargo.toml",
        format!("{package}\n[dependencies]\nfieldbind = {source}\nfieldbind-export = {source}\n"),
    );
    scratch.write("crates/by-git/src/user.rs", include_str!("user.rs"));
    scratch.write(
        "crates/by-git/src/main.rs",
        "mod user;
        fn main() {
            let words: Vec<_> = std::env::args().collect();
            user::write_each(words[1].as_ref(), words[2].as_ref()).unwrap();
        }",
    );
    let built = run(scratch.command().env_remove("CARGO_NET_OFFLINE").arg("build"));
    assert_eq!(built.code, 0, "{}", built.errors);
    agrees_with_the_command(|path, folder| {
        scratch.cargo(["run".as_ref(), "--".as_ref(), path.as_os_str(), folder.as_os_str()]);
    });
}

fn written(name: &str, format: Format, options: &Options) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let outcome =
        fieldbind_export::write(&fieldbind::open(sample(name))?, format, options, &mut bytes);
    assert_eq!(outcome.is_err(), bytes.is_empty());
    outcome.map(|_| String::from_utf8(bytes).unwrap())
}

#[test]
fn a_request_that_does_not_fit_is_refused_by_type_before_any_output() {
    let refusal = |name, format| written(name, format, &Options::new()).unwrap_err();
    assert!(matches!(refusal(HOUSE, Format::Eds), Error::Unsupported { format: Format::Eds, .. }));
    assert!(matches!(refusal(YARD, Format::EtsXml), Error::SeveralInstallations));
    assert!(matches!(refusal("iso15745/belt-scale.xdc", Format::Eds), Error::NotOneCanOpenDevice));
    let unknown = written("esi/sluice-terminals.xml", Format::Json, &Options::new().device("pump"));
    assert!(matches!(unknown, Err(Error::NoSuchDevice { wanted, .. }) if wanted == "pump"));
}

#[test]
fn a_writer_that_is_full_fails_the_export() {
    let file = fieldbind::open(sample(HOUSE)).unwrap();
    for format in [Format::Summary, Format::Json, Format::Csv, Format::EtsXml] {
        let outcome = fieldbind_export::write(&file, format, &Options::new(), &mut [0; 10][..]);
        assert!(
            matches!(outcome, Err(Error::Output(cause)) if cause.kind() == io::ErrorKind::WriteZero),
            "{format}"
        );
    }
}

#[test]
fn secrets_are_written_only_on_request() {
    for (format, mark) in [(Format::Json, r#""secrets""#), (Format::Summary, "Keys and passwords")]
    {
        assert!(!written(YARD, format, &Options::new()).unwrap().contains(mark));
        assert!(
            written(YARD, format, &Options::new().include_secrets(true)).unwrap().contains(mark)
        );
    }
}

#[test]
fn a_summary_is_cut_without_a_word_of_the_command() {
    let summary = written(HOUSE, Format::Summary, &Options::new().section_lines(3)).unwrap();
    assert!(summary.contains(" more lines\n") && !summary.contains("--"), "{summary}");
}

/// A project of one group address with this name.
fn project_with_group(name: &str, limits: Limits) -> Project {
    let xml = format!(
        r#"<KNX xmlns="http://knx.org/xml/project/21"><Project Id="P-0001"><Installations><Installation Name="">
        <GroupAddresses><GroupRanges><GroupRange Id="P-0001-0_GR-1" Name="All" RangeStart="1" RangeEnd="2047">
        <GroupAddress Id="P-0001-0_GA-1" Address="1" Name="{name}"/>
        </GroupRange></GroupRanges></GroupAddresses></Installation></Installations></Project></KNX>"#
    );
    match fieldbind::Options::new().limits(limits).read(xml.as_bytes()).unwrap() {
        fieldbind::AnyFile::Knx(project) => project,
        _ => panic!("it is not taken for KNX"),
    }
}

#[test]
fn warnings_are_values() {
    let project = project_with_group("=1+1", Limits::default());
    let warns = |options: Options| {
        let outcome = knx::ets_csv(&project.resolve().unwrap(), &options, io::sink()).unwrap();
        outcome.warnings().iter().any(|warning| warning.code() == "altered-text")
    };
    assert!(warns(Options::new()));
    assert!(!warns(Options::new().verbatim(true)));
}

#[test]
fn the_budget_holds_for_a_view_that_counts_no_questions_and_is_whole_for_each_export() {
    let mut limits = Limits::default();
    limits.work_steps = 2_000_000;
    // Each of these characters is written as a reference of eight.
    let long = project_with_group(&"\u{2028}".repeat(300_000), limits);
    let outcome = knx::ets_xml(&long.resolve().unwrap(), &Options::new(), io::sink());
    assert!(matches!(outcome, Err(Error::Input(cause)) if cause.kind() == ErrorKind::Limit));

    let short = project_with_group(&"\u{2028}".repeat(60_000), limits);
    let view = short.resolve().unwrap();
    for _ in 0..10 {
        knx::ets_xml(&view, &Options::new(), io::sink()).unwrap();
    }
}

//! What a person sees of the command, and what a program may count on in the library.

use std::fs;

use fieldbind::{csml, d2000, esi, iso15745, knx};
use fieldbind_tests::archive::Files;
use fieldbind_tests::command::{TempFile, run, run_on};
use fieldbind_tests::{command_line, fieldbind, large, sample};

fn csml_with(content: &str) -> TempFile {
    TempFile::new(
        "plant.xml",
        format!("<CSML xmlns='http://bacnet.org/csml/1.2'>\n{content}</CSML>"),
    )
}

/// What stands above the marker.
fn marked(report: &str) -> String {
    let lines: Vec<_> = report.lines().collect();
    let marker = lines.iter().position(|line| line.ends_with('^')).expect(report);
    let columns = lines[marker - 1].chars().zip(lines[marker].chars());
    columns.filter(|&(_, below)| below == '^').map(|(c, _)| c).collect()
}

#[test]
fn a_finding_shows_its_line_with_a_marker() {
    let file = csml_with("\t<Real name=\"Süd\" value=\"1,5\"/>\n");
    let report = fieldbind!("check", file).out;
    assert!(
        report.starts_with("error[invalid-value]: ") && report.contains("plant.xml:2:19"),
        "{report}"
    );
    assert_eq!(marked(&report), r#"value="1,5""#);
    let piped = run_on(command_line!("show", "-"), fs::File::open(&*file).unwrap());
    assert_eq!(marked(&piped.errors), r#"value="1,5""#);

    // Resolvers find theirs later, and this one is far into a file of one line.
    let filler = large::repeat(5_000, |at| format!("<Null name='n{at}'/>"));
    let report =
        fieldbind!("check", csml_with(&format!("{filler}<Real type='Gone'/>{filler}"))).out;
    assert!(marked(&report) == "<Real" && report.len() < 1_000, "{report}");
}

#[test]
fn the_line_of_a_finding_shows_no_secret() {
    let files = Files::of_folder(sample("knx/mill-yard"));
    let files =
        files.replacing("P-0B17/0.xml", r#"Central="true""#, r#"NewKey="hush" Central="yes""#);
    let report = fieldbind!("check", TempFile::new("mill.knxproj", files.zipped())).out;
    assert!(
        report.contains(r#"NewKey="…" Central="yes" DatapointType="DPST-1-1" Key="…""#),
        "{report}"
    );
    assert!(!report.contains("hush") && !report.contains("Z3Jv"), "{report}");
}

#[test]
fn repeated_findings_are_folded_unless_each_is_asked_for() {
    let same = large::repeat(30, |at| format!("<Real name='r{at}' colour='red'/>\n"));
    let alike = large::repeat(30, |at| format!("<Real name='s{at}' type='T{at}'/>\n"));
    let file = csml_with(&(same + &alike));
    let report = fieldbind!("check", file).out;
    assert_eq!(report.matches("[unknown-attribute]").count(), 1, "{report}");
    assert!(report.contains("the same 29 more times, on lines 3, 4, "), "{report}");
    assert!(report.contains("25 more `undefined-type`, on lines 37, "), "{report}");
    assert!(report.ends_with("checked 1 file: 30 errors, 30 warnings\n"), "{report}");
    assert_eq!(fieldbind!("check", file, "--format", "short").out.lines().count(), 61);
}

#[test]
fn colour_needs_a_terminal_and_yields_to_no_color() {
    let file = csml_with("<Real value='x'/>");
    let has_colour = |settings: &[&str]| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_fieldbind-under-test"));
        command.env_clear().envs(settings.iter().map(|name| (name, "1")));
        run(command.arg("check").arg(&file)).out.contains('\u{1b}')
    };
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&[]) && !has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn check_searches_folders_and_sums_up() {
    let mut files = Files::of_folder(sample("iso15745"));
    files.0.retain(|name, _| name == "vent-drive.xdd");
    for folder in ["d2000", "knx/mill-yard"] {
        let inner = Files::of_folder(sample(folder)).0.into_iter();
        files.0.extend(inner.map(|(name, bytes)| (format!("{folder}/{name}"), bytes)));
    }
    for (name, content) in [("pom.xml", "<project/>"), ("notes.txt", "x"), ("deep/cut.XDC", "<ISO")]
    {
        files.0.insert(name.into(), content.into());
    }
    let outcome = fieldbind!("check", files.on_disk().path());
    assert!(outcome.code == 2 && outcome.out.contains("checked 4 files: 1 error"), "{outcome:?}");
    assert!(
        outcome.out.lines().any(|it| it.contains("not read in full") && it.ends_with("cut.XDC"))
    );
    fieldbind!("check", tempfile::tempdir().unwrap().path(), "--format", "json")
        .out
        .find("unknown-format")
        .expect("an empty folder is refused");
}

#[test]
fn show_is_short_unless_all_is_asked_for() {
    let project = large::knx_project(100).on_disk();
    let short = fieldbind!("show", project.path()).text();
    assert!(
        short.lines().count() < 200 && short.contains("more lines; --all shows them"),
        "{short}"
    );
    assert!(!short.contains("Signal 999"));
    assert!(fieldbind!("show", project.path(), "--all").text().contains("Signal 999"));
}

#[test]
fn each_command_has_examples_and_completes() {
    let script = fieldbind!("completions", "bash").text();
    for command in ["show", "check", "export", "rewrite", "dpt", "completions"] {
        assert!(fieldbind!(command, "--help").text().contains(&format!("fieldbind {command} ")));
        assert!(fieldbind!(command, "-h").text().contains("Examples:") && script.contains(command));
    }
}

#[test]
fn addresses_and_patterns_read_what_they_display() {
    fn again<T: std::str::FromStr<Err: std::error::Error> + ToString>(text: &str) {
        assert_eq!(text.parse::<T>().unwrap().to_string(), text);
        assert!("^".parse::<T>().is_err());
    }
    again::<knx::GroupAddress>("1/2/3");
    again::<knx::IndividualAddress>("1.2.3");
    again::<fieldbind::dpt::Id>("9.001");
    again::<d2000::Address>("SV.Limits[2]^High");
    again::<csml::DatePattern>("*-12-24 *");
    again::<csml::TimePattern>("06:30:*.*");
    again::<csml::WeekNDay>("3,*,7");
    assert_eq!(csml::ObjectIdentifier::try_from("device,7").unwrap().instance, Some(7));
}

const fn is_shareable<T: Send + Sync>() {}

const _: () = {
    is_shareable::<(fieldbind::AnyFile, fieldbind::Error, fieldbind::Options, fieldbind::Report)>();
    is_shareable::<(knx::Resolved<'_>, knx::Device<'_>, knx::Object<'_>, knx::Parameter<'_>)>();
    is_shareable::<(csml::Resolved<'_>, csml::Node<'_>, d2000::Resolved<'_>, d2000::Field<'_>)>();
    is_shareable::<(esi::Resolved<'_>, iso15745::Resolved<'_>, fieldbind::profile::Device<'_>)>();
};

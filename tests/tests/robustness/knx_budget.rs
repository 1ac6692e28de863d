//! A KNX file has one budget for all its parts, and for all that its devices multiply.

use fieldbind::knx::{Project, Resolved};
use fieldbind::{ErrorKind, Limits, Options};
use fieldbind_tests::command::{TempFile, run};
use fieldbind_tests::corpus;
use fieldbind_tests::large::repeat;

use crate::*;

const PROGRAM: &str = "M-7F01_A-0201-10-91B7";
const MEMORY: &str = "`Limits::total_memory_bytes` or `--limit total-memory=`";
const WORK: &str = "`Limits::work_steps` or `--limit work=`";

fn house() -> Files {
    Files::of_folder(sample("knx/orchard-house"))
}

fn installation(devices: &str, rest: &str) -> Vec<u8> {
    format!(
        r#"<KNX xmlns="http://knx.org/xml/project/23"><Project Id="P-0A51"><Installations><Installation Name="">
<Topology><UnassignedDevices>{devices}</UnassignedDevices></Topology>{rest}</Installation></Installations></Project></KNX>"#
    )
    .into_bytes()
}

/// The sample with more dimmers, each of which has the `content` for its number.
fn with_dimmers(mut files: Files, count: usize, content: impl Fn(usize) -> String) -> Files {
    let devices = repeat(count, |at| {
        format!(
            r#"<DeviceInstance Id="P-0A51-1_DI-{at}" ProductRefId="M-7F01_H-DA1-1_P-QC.2DDA1"
Hardware2ProgramRefId="M-7F01_H-DA1-1_HP-0201-10-91B7">{}</DeviceInstance>"#,
            content(at)
        )
    });
    files.0.insert("P-0A51/1.xml".into(), installation(&devices, ""));
    files
}

/// The sample with an addition to the dimmer's program, in front of the first `before`.
fn extended(files: Files, before: &str, addition: &str) -> Files {
    files.replacing(&format!("M-7F01/{PROGRAM}.xml"), before, &format!("{addition}{before}"))
}

fn long_section() -> Files {
    let item = format!(r#"<ParameterRefRef RefId="{PROGRAM}_P-1_R-1"/>"#);
    extended(house(), "</Channel>", &item.repeat(2000))
}

/// A parameter value, and an object tree that has `check` run the program.
fn setting(value: usize) -> String {
    format!(
        r#"<ParameterInstanceRefs><ParameterInstanceRef RefId="{PROGRAM}_P-1_R-1" Value="{value}"/>
</ParameterInstanceRefs><GroupObjectTree/>"#
    )
}

fn command(words: &str, files: &Files) -> Outcome {
    let archive = TempFile::new("house.knxproj", files.zipped());
    run(command_line!().args(words.split(' ')).arg(&*archive))
}

#[track_caller]
fn refuses(words: &str, files: &Files, advice: &str) {
    let Outcome { code, out, errors, .. } = command(words, files);
    let said = if words.starts_with("check") { out + &errors } else { errors };
    assert!(code == 2 && said.contains(advice), "{words}: {code}: {said:.2000}");
}

fn open(files: &Files, change: impl FnOnce(&mut Limits)) -> Result<Project, fieldbind::Error> {
    let mut limits = Limits::default();
    change(&mut limits);
    Project::from_bytes(files.zipped(), &Options::new().limits(limits))
}

fn parameters(file: &Resolved<'_>) -> usize {
    let devices = file.installations().flat_map(|installation| installation.devices());
    devices.map(|device| device.parameters().count()).sum()
}

#[test]
fn the_parts_of_an_archive_share_the_memory() {
    let with_parts = |count| {
        let (mut files, dense) = (house(), installation(&"<DeviceInstance/>".repeat(1000), ""));
        files.0.extend((1..=count).map(|at| (format!("P-0A51/{at}.xml"), dense.clone())));
        files
    };
    command("show --limit total-memory=8MiB", &with_parts(1)).text();
    for words in ["show", "check", "export"] {
        refuses(&format!("{words} --limit total-memory=8MiB"), &with_parts(16), MEMORY);
    }
    let folder = with_parts(16).on_disk();
    let outcome = run(command_line!("show", "--limit", "total-memory=8MiB", folder.path()));
    assert!(outcome.refusal("limit").contains(MEMORY));
}

#[test]
fn programs_that_are_read_one_at_a_time_add_up_in_work_but_not_in_memory() {
    let mut files = long_section();
    let program = String::from_utf8(files.0[&format!("M-7F01/{PROGRAM}.xml")].clone()).unwrap();
    for at in 0..30 {
        let id = format!("M-7F01_A-09{at:02}-10-91B7");
        files.0.insert(format!("M-7F01/{id}.xml"), program.replace(PROGRAM, &id).into());
    }
    let folder = tempfile::tempdir().unwrap();
    let target = folder.path().join("copy.knxproj");
    let project = open(&files, |limits| limits.total_memory_bytes = 4 << 20).unwrap();
    assert!(project.check().is_complete() && project.rewrite(&target).is_ok());
    let project = open(&files, |limits| limits.work_steps = 2_000_000).unwrap();
    assert!(project.check().diagnostics()[0].message().contains(WORK));
    assert_eq!(project.rewrite(&target).unwrap_err().kind(), ErrorKind::Limit);
    assert!(project.resolve().is_ok(), "a refusal ends with its call");
}

#[test]
fn devices_that_are_alike_are_evaluated_once_and_others_count_together() {
    let alike = with_dimmers(long_section(), 200, |_| setting(1));
    let different = with_dimmers(long_section(), 200, setting);
    for words in ["export --limit work=5000000", "check --limit work=5000000"] {
        assert!(command(words, &alike).code < 2, "{words}");
        refuses(words, &different, WORK);
    }
    let project = open(&different, |limits| limits.work_steps = 5_000_000).unwrap();
    let file = project.resolve().unwrap();
    parameters(&file);
    assert_eq!(file.failure().map(|error| error.kind()), Some(ErrorKind::Limit));
    let last = file.installations().last().unwrap().devices().last().unwrap();
    assert_eq!(last.parameters().next().unwrap().known_activity(), None);
}

#[test]
fn a_file_that_is_asked_again_and_again_does_not_run_out() {
    let change = |limits: &mut Limits| {
        (limits.work_steps, limits.total_memory_bytes) = (400_000, 1 << 20);
    };
    let project = open(&house(), change).unwrap();
    let file = project.resolve().unwrap();
    let count = parameters(&file);
    assert!(count > 0);
    for _ in 0..60 {
        assert!(project.check().is_complete());
        assert_eq!(parameters(&project.resolve().unwrap()), count);
        assert!((0..10).all(|_| parameters(&file) == count));
    }
    assert!(file.failure().is_none());
}

#[test]
fn devices_times_parameters_count_as_memory() {
    let list = |element: &dyn Fn(String) -> String| {
        repeat(500, |at| element(format!("{PROGRAM}_P-1_R-9{at}")))
    };
    let defined = list(&|id| format!(r#"<ParameterRef Id="{id}" RefId="{PROGRAM}_P-1"/>"#));
    let shown = list(&|id| format!(r#"<ParameterRefRef RefId="{id}"/>"#));
    let files = extended(extended(house(), "</ParameterRefs>", &defined), "</Channel>", &shown);
    let files = with_dimmers(files, 200, |_| String::new());
    command("show --limit total-memory=8MiB", &files).text();
    refuses("export --limit total-memory=8MiB", &files, MEMORY);
}

#[test]
fn a_long_text_counts_each_time_that_it_is_shown() {
    let long = format!(r#"<Product Text="{}" Former"#, "a".repeat(100_000));
    let name = "M-7F01/Hardware.xml";
    let mut files = with_dimmers(house(), 400, |_| String::new());
    let hardware = String::from_utf8(files.0[name].clone()).unwrap();
    let hardware =
        hardware.replace(" Text=", " Label=").replace("<Product ", &format!(r#"{long}="" "#));
    files.0.insert(name.into(), hardware.into());
    refuses("show --all --limit total-memory=16MiB", &files, MEMORY);
    refuses("export --limit work=5000000", &files, WORK);
}

#[test]
fn the_modules_of_a_product_count_as_memory() {
    let (program, count) = ("M-7F01/M-7F01_A-0410-10-77E2.xml", r#"Name="Lamps" Count="2""#);
    let files = KNX.files().replacing(program, count, r#"Name="Lamps" Count="20000""#).on_disk();
    let path = files.path().join(program);
    let outcome = run(command_line!("show", "--limit", "total-memory=4MiB", path));
    assert!(outcome.refusal("limit").contains(MEMORY));
}

#[test]
fn nested_archives_count_with_their_directories() {
    let mut files = house();
    let inner = Files((0..500).map(|at| (format!("{at}.dat"), Vec::new())).collect()).zipped();
    files.0.insert("P-0B00.zip".into(), inner.clone());
    assert!(open(&files, |limits| limits.total_memory_bytes = 1 << 20).is_ok());
    files.0.extend((1..8).map(|at| (format!("P-0B0{at}.zip"), inner.clone())));
    let error = open(&files, |limits| limits.total_memory_bytes = 1 << 20).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(MEMORY), "{error}");
}

#[test]
fn one_long_token_counts_while_it_is_read() {
    for name in ["P-0A51/1.xml", "notes.xml"] {
        let mut files = house();
        let comment = format!("<!--{}-->", "a".repeat(1 << 20)).into_bytes();
        files.0.insert(name.into(), [comment, installation("", "")].concat());
        refuses("show --limit total-memory=4MiB", &files, MEMORY);
    }
}

#[test]
fn spaces_with_one_name_and_one_id_get_short_keys() {
    let spaces = r#"<Space Id="S" Name="Hall" Type="Room"/>"#.repeat(300);
    let mut files = house();
    files.0.insert(
        "P-0A51/1.xml".into(),
        installation("", &format!("<Locations>{spaces}</Locations>")),
    );
    let export = command("export --format xknxproject", &files).json();
    let keys = export["locations"].as_object().unwrap().keys();
    let halls: Vec<_> = keys.filter(|key| key.starts_with("Hall")).collect();
    assert!(halls.len() == 300 && halls.iter().all(|key| key.len() < 20));
}

#[test]
#[ignore = "needs the corpus"]
fn the_largest_real_project_takes_less_than_a_tenth_of_the_defaults() {
    fieldbind_tests::needs_corpus!();
    let Limits { total_memory_bytes, work_steps, .. } = Limits::default();
    let limits = format!(
        "--limit total-memory={} --limit work={}",
        total_memory_bytes / 10,
        work_steps / 10
    );
    let folder = tempfile::tempdir().unwrap();
    let exports =
        ["json", "xknxproject", "csv", "ets-csv", "ets-xml", "rust", "home-assistant", "html"];
    let exports = exports.map(|format| format!("export --format {format}"));
    let others = ["show --all", "check", "rewrite -o copy.knxproj"].map(String::from);
    for words in exports.into_iter().chain(others) {
        let outcome = run(command_line!()
            .current_dir(folder.path())
            .args(words.split(' ').chain(limits.split(' ')))
            .arg(corpus::path("knx/blizzard26__ExampleProject.knxproj")));
        assert!(outcome.code < 2, "{words}: {}", outcome.errors);
    }
}

//! The same project in each wrapping.

use fieldbind::knx::Project;
use fieldbind_tests::archive::Files;
use fieldbind_tests::command::{TempFile, run};
use fieldbind_tests::{command_line, fieldbind};
use zip::AesMode;
use zip::unstable::write::FileOptionsExt;
use zip::write::SimpleFileOptions;

use crate::checking::{check, kinds};
use crate::{INSTALLATION, archive, mill_files, orchard, orchard_files};

const PASSWORD: &str = "Äpfel & Birnen";
/// What ETS 6 makes of it, by Python's `hashlib.pbkdf2_hmac`.
const DERIVED: &str = "dIkQ1F1ph6EkQFHLtb+gQVur4nRCCGTjwyruqZdxll4=";

fn protected(options: zip::write::FileOptions<'_, '_, ()>) -> TempFile {
    let (mut outer, mut inner) = (Files::default(), Files::default());
    for (name, bytes) in orchard_files().0 {
        match name.strip_prefix("P-0A51/") {
            Some(name) => inner.0.insert(name.into(), bytes),
            None => outer.0.insert(name, bytes),
        };
    }
    outer.0.insert("P-0A51.zip".into(), inner.zipped_with(options));
    archive(&outer)
}

#[test]
fn an_archive_reads_like_its_folder_also_under_a_top_folder() {
    let expected = fieldbind!("export", orchard()).json();
    let nested = orchard_files().0.into_iter().map(|(name, it)| (format!("Copy of it/{name}"), it));
    for files in [orchard_files(), Files(nested.collect())] {
        assert_eq!(fieldbind!("export", archive(&files)).json(), expected);
    }
}

#[test]
fn one_part_opens_on_its_own() {
    let text = fieldbind!("show", orchard().join(INSTALLATION)).text();
    assert!(text.contains("1.1.10") && text.contains("Apple store temperature"), "{text}");
}

#[test]
fn a_protected_project_needs_its_password_and_stays_protected() {
    let plain = SimpleFileOptions::default();
    let kinds = [
        plain.with_deprecated_encryption(PASSWORD.as_bytes()).unwrap(),
        plain.with_aes_encryption(AesMode::Aes256, DERIVED),
    ];
    let expected = fieldbind!("show", orchard()).text();
    for file in kinds.map(protected) {
        fieldbind!("rewrite", file, "-o", file, "--password", PASSWORD).text();
        assert!(fieldbind!("show", file).refusal("password-missing").contains("--password"));
        let wrong = fieldbind!("show", file, "--password", "Quitten").refusal("password-wrong");
        assert!(!wrong.contains("Quitten"));
        let shown = run(command_line!("show", file).env("FIELDBIND_PASSWORD", PASSWORD));
        assert_eq!(shown.text(), expected);
    }
}

/// The largest program is read while the key is derived, which must not show.
#[test]
fn a_protected_project_exports_like_the_open_one() {
    let file =
        protected(SimpleFileOptions::default().with_aes_encryption(AesMode::Aes256, DERIVED));
    for format in ["csv", "xknxproject"] {
        let expected = fieldbind!("export", orchard(), "--format", format).text();
        let export =
            |password| fieldbind!("export", file, "--format", format, "--password", password);
        assert_eq!(export(PASSWORD).text(), expected);
        export("Quitten").refusal("password-wrong");
    }
}

#[test]
fn a_project_without_its_installation_does_not_pass_for_empty() {
    let mut files = orchard_files();
    files.0.remove(INSTALLATION);
    assert!(fieldbind!("show", archive(&files)).refusal("missing-part").contains(INSTALLATION));
}

#[test]
fn saving_changes_only_the_edit() {
    let file = archive(&orchard_files());
    let mut project = Project::open(&*file).unwrap();
    let document = project.edit("P-0A51/project.xml").unwrap();
    document.projects[0].project_information.as_mut().unwrap().name = "Cider & Perry".into();
    project.save(&*file).unwrap();
    let expected =
        orchard_files().replacing("P-0A51/project.xml", "Orchard House", "Cider &amp; Perry");
    assert_eq!(expected.difference(&Files::of_zip(&file.bytes())), None);
}

#[test]
fn threads_can_share_a_project() {
    let project = Project::open(orchard()).unwrap();
    let name = std::thread::scope(|scope| scope.spawn(|| project.resolve().unwrap().name()).join());
    assert_eq!(name.unwrap(), Some("Orchard House"));
}

/// The orchard with another project id, in the names of its parts and inside them.
fn orchard_as(id: &str) -> Files {
    let renamed = orchard_files().0.into_iter().map(|(name, bytes)| {
        let text = String::from_utf8(bytes).unwrap().replace("P-0A51", id);
        (name.replace("P-0A51", id), text.into_bytes())
    });
    Files(renamed.collect())
}

#[test]
fn a_project_id_need_not_be_hexadecimal() {
    for id in ["P-BARN", "P-7", "P-Scheune2"] {
        let files = orchard_as(id);
        let (file, folder) = (archive(&files), files.on_disk());
        for path in [&*file, folder.path()] {
            let project = Project::open(path).unwrap();
            let resolved = project.resolve().unwrap();
            assert_eq!(resolved.installations().next().unwrap().groups().len(), 21);
            assert_eq!(project.check().diagnostics(), []);
        }
    }
}

#[test]
fn a_second_project_is_not_merged_silently() {
    let mut files = orchard_files();
    files.0.extend(orchard_as("P-0002").0);
    assert_eq!(kinds(&check(&files)), ["warning several-projects"]);
    assert!(fieldbind!("export", archive(&files)).errors.contains("warning[several-projects]"));
}

#[test]
fn installations_go_by_their_number() {
    let mut files = mill_files();
    // By name, 10 comes before 2.
    for (old, new) in [("P-0B17/0.xml", "P-0B17/2.xml"), ("P-0B17/1.xml", "P-0B17/10.xml")] {
        let bytes = files.0.remove(old).unwrap();
        files.0.insert(new.into(), bytes);
    }
    let project = Project::open(&*archive(&files)).unwrap();
    let names: Vec<_> =
        project.resolve().unwrap().installations().map(|it| it.name().to_owned()).collect();
    assert_eq!(names, ["Mill", "Granary"]);
}

#[test]
fn nothing_that_may_be_a_part_is_passed_over_silently() {
    let part = &orchard_files().0[INSTALLATION];
    let with = |name: &str, content: &[u8]| {
        let mut files = orchard_files();
        files.0.insert(name.into(), content.into());
        files
    };
    for (name, content) in [
        ("Old/0.xml", &part[..]),
        ("P-0A51 (copy)/0.xml", part),
        ("P-0A51/older/0.xml", part),
        ("P-0A51/0.xml.bak", part),
        ("M-7F01/Baggages.xml", part),
        ("P-0A51/notes.xml", b"<notes/>"),
        ("house.xml", b"cut off"),
        ("proj_1.zip", b"PK"),
    ] {
        let file = archive(&with(name, content));
        let report = Project::open(&*file).unwrap().check();
        let mut skipped = report.diagnostics().iter().filter(|it| it.code() == "skipped-part");
        assert!(skipped.any(|it| it.file().unwrap().ends_with(name)), "{name}");
    }
    let folder = with("Old/0.xml", part).on_disk();
    assert!(fieldbind!("show", folder.path()).errors.contains("warning[skipped-part]"));
    for name in ["P-0A51/UserFiles/0.xml", "M-7F01/Baggages/help.zip", "__MACOSX/._0.xml"] {
        assert_eq!(check(&with(name, part)), [], "{name}");
    }
    let empty = with("P-0A51/1.xml", br#"<KNX xmlns="http://knx.org/xml/project/23"/>"#);
    assert_eq!(kinds(&check(&empty)), ["warning missing-part"]);
}

#[test]
fn the_zip_crate_is_pinned_while_we_use_its_unstable_module() {
    let read = |path| std::fs::read_to_string(format!("{}/../{path}", env!("CARGO_MANIFEST_DIR")));
    let is_used =
        read("runtime/src/shared/container/zip_output.rs").unwrap().contains("zip::unstable");
    assert_eq!(read("Cargo.toml").unwrap().contains("\nzip = { version = \"="), is_used);
}

#[test]
#[ignore = "needs Python"]
fn peer_zipfile_opens_a_project_that_we_protected_again() {
    const SCRIPT: &str = "import sys, zipfile
inner = zipfile.ZipFile(zipfile.ZipFile(sys.argv[1]).open('P-0A51.zip'))
assert all(member.flag_bits & 1 for member in inner.infolist())
sys.stdout.buffer.write(inner.read('project.xml', sys.argv[2].encode()))";
    let options = SimpleFileOptions::default().with_deprecated_encryption(PASSWORD.as_bytes());
    let file = protected(options.unwrap());
    fieldbind!("rewrite", file, "-o", file, "--password", PASSWORD).text();
    let read = run(fieldbind_tests::peer::python().args(["-c", SCRIPT]).arg(&file).arg(PASSWORD));
    let original = &orchard_files().0["P-0A51/project.xml"];
    assert_eq!(fieldbind_tests::lossless::difference(original, read.text().as_bytes()), None);
}

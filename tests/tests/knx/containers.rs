//! The same project in each wrapping.

use fieldbind::knx::Project;
use fieldbind_tests::archive::Files;
use fieldbind_tests::command::{TempFile, run};
use fieldbind_tests::{command_line, fieldbind};
use zip::AesMode;
use zip::unstable::write::FileOptionsExt;
use zip::write::SimpleFileOptions;

use crate::{INSTALLATION, archive, orchard, orchard_files};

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

//! Each claim of docs/limits.md with its tests. Those that fit no other module are here.
//!
//! | Section | Claim | Tests |
//! | --- | --- | --- |
//! | Top | No panic | `a_file_that_is_cut_off_anywhere_is_refused_with_its_place`, `no_changed_byte_causes_a_panic`, and all of properties.rs |
//! | | No hang | `one_element_with_very_many_attributes`, `one_element_with_very_many_children` |
//! | | No stack overflow | `nesting_ends_at_256_unless_more_is_allowed`, `known_and_unknown_elements_256_deep_fit_a_thread_in_a_debug_build` |
//! | | No unsafe code | `every_library_forbids_unsafe_code` |
//! | Limits | The code, and how a limit is changed | `a_caller_sets_the_same_limits`, `a_document_is_refused_by_its_size_before_it_is_read` |
//! | | Names, fields and defaults | `the_table_of_limits_has_the_true_names_and_defaults` |
//! | | document | `declared_sizes_are_held_to_the_limits`, `an_understated_size_stops_the_stream`, `a_file_that_grew_is_still_held_to_the_limit` |
//! | | archive | `the_files_of_an_archive_or_a_folder_count_together`, `an_understated_size_stops_the_stream` |
//! | | memory | `dense_markup_and_long_names_cannot_take_all_memory`, `plain_text_does_not_count_as_dense` |
//! | | total-memory | `the_parts_of_an_archive_share_the_memory`, `nested_archives_count_with_their_directories`, `one_long_token_counts_while_it_is_read` |
//! | | work | `programs_that_are_read_one_at_a_time_add_up_in_work_but_not_in_memory`, `each_search_for_a_missing_file_counts` |
//! | | depth | `nesting_ends_at_256_unless_more_is_allowed` |
//! | | entities | `entities_cannot_multiply_and_external_ones_are_never_loaded` |
//! | | includes | `includes_are_counted` |
//! | | nodes | `what_multiplies_is_bounded` |
//! | | array-gaps | `an_array_may_leave_out_as_many_members_as_the_limit_says` |
//! | | diagnostics | `findings_beyond_the_limit_are_counted` |
//! | | Long names | `a_name_or_a_namespace_has_at_most_1024_bytes` |
//! | | A file can be used again | `a_file_that_is_asked_again_and_again_does_not_run_out` |
//! | | Ten times the largest project | `the_largest_real_project_takes_less_than_a_tenth_of_the_defaults` |
//! | | KNX's views, checks and output | `devices_that_are_alike_are_evaluated_once_and_others_count_together`, `devices_times_parameters_count_as_memory`, `the_modules_of_a_product_count_as_memory`, `a_long_text_counts_each_time_that_it_is_shown` |
//! | | Files count together | `csml_includes_and_libraries_count_together`, `the_files_that_an_esi_file_names_count_together`, `text_resources_count_together_and_wherever_they_are_written`, `the_files_of_a_d2000_folder_count_together` |
//! | | What a file multiplies | `csml_overlays_times_instances_or_gaps`, `csml_instances_times_a_wide_type`, `esi_devices_times_what_they_share`, `parameters_times_their_template`, `d2000_groups_times_a_tree_and_fields_times_their_path`, `csml_texts_and_paths_count_wherever_they_are_written` |
//! | | Views are lazy | `esi_resolves_beyond_the_limit_until_its_expansion_is_checked`, `a_refused_check_leaves_the_views_whole_and_can_be_repeated` |
//! | Other files | No network | `nothing_is_fetched_from_a_server` |
//! | | No external entities | `entities_cannot_multiply_and_external_ones_are_never_loaded` |
//! | | The root | `a_path_in_a_file_stays_in_its_folder_unless_a_root_allows_more`, `links_out_of_a_folder_are_neither_read_nor_written` |
//! | Your files | No part is overwritten | `export_never_replaces_its_input`, `no_command_replaces_another_part_or_a_link_to_it`, `a_library_and_standard_input_are_parts`, `the_raw_data_of_d2000_is_a_part` |
//! | | Nothing becomes a part | `nothing_is_written_where_it_would_become_a_part` |
//! | | Packing | `packing_takes_only_the_project` |
//! | Secrets | Hidden unless asked for, and kept in a copy | `secrets_appear_only_when_they_are_asked_for`, `the_marked_project_is_sound_and_shows_its_marks_only_when_asked` |
//! | | Also in a damaged file | `no_error_finding_or_view_shows_a_mark`, `no_command_shows_a_mark` |
//! | | Parameters | `names_labels_and_types_tell_a_secret_from_a_push_button`, `what_nothing_marks_as_a_secret_is_shown` |
//! | Text stays text | CSV | `no_cell_becomes_a_formula`, `ets_csv_alters_no_name_silently` |
//! | | The terminal | `no_control_character_reaches_the_terminal`, `a_control_character_is_shown_as_its_escape` |
//! | | XML and EDS | `a_name_cannot_break_out_of_xml_or_eds` |
//! | | Generated code | `a_schema_cannot_inject_code_or_doctests`, `samples_and_hard_names_compile_and_agree_with_the_export` |
//! | Well-formedness | Strict and lenient | `what_has_one_meaning_is_refused_strictly_and_read_with_a_warning`, `what_has_no_one_meaning_is_always_refused` |
//! | | The command | `a_strict_check_fails_on_what_a_lenient_one_only_warns_of` |
//! | | lxml agrees | `peer_lxml_gives_the_same_verdicts_and_values` |
//! | | Markup in entities, skipped parts | `an_entity_with_markup_is_refused_and_a_skipped_part_is_not_checked` |
//! | Encodings | Those that are read | `unicode_with_and_without_a_mark`, `code_pages_under_their_usual_and_odd_labels`, `every_legacy_encoding_is_read` |
//! | | Contradictions | `bytes_that_contradict_the_declaration_never_pass_in_silence`, `the_first_bad_byte_has_its_place` |
//! | Fuzzing | Targets, seeds and time | `peer_each_fuzz_target_is_seeded_and_run` |

use std::fs;
use std::path::Path;

use fieldbind::{AnyFile, ErrorKind, Limits, Options};
use fieldbind_tests::command::TempFile;
use fieldbind_tests::fieldbind;

use crate::*;

const PAGE: &str = include_str!("../../../docs/limits.md");

fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn limited(change: impl FnOnce(&mut Limits)) -> Options {
    let mut limits = Limits::default();
    change(&mut limits);
    Options::new().limits(limits)
}

#[test]
fn the_map_has_every_section_and_names_only_tests_that_exist() {
    let rows = include_str!("claims.rs").lines().filter(|line| line.starts_with("//! |"));
    let map: String = rows.collect();
    for section in PAGE.lines().filter_map(|line| line.strip_prefix("## ")) {
        assert!(map.contains(&format!("//! | {section} |")), "{section}");
    }
    let folders = ["tests/tests", "runtime/src/knx/container/tests"].map(in_checkout);
    let sources = folders.into_iter().flat_map(|folder| Files::of_folder(folder).0.into_values());
    let sources: String =
        sources.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).collect();
    for test in map.split('`').skip(1).step_by(2) {
        assert!(sources.contains(&format!("fn {test}(")), "{test}");
    }
}

#[test]
fn every_library_forbids_unsafe_code() {
    let manifest =
        |folder: &str| fs::read_to_string(in_checkout(folder).join("Cargo.toml")).unwrap();
    let workspace = manifest("");
    assert!(workspace.contains("unsafe_code = \"forbid\""));
    let paths = workspace.split("path = \"").skip(1).filter_map(|rest| rest.split('"').next());
    let libraries: Vec<_> = paths.collect();
    assert!(libraries.contains(&"runtime") && libraries.contains(&"codegen/support"));
    for library in libraries {
        assert!(manifest(library).contains("[lints]\nworkspace = true"), "{library}");
    }
}

#[test]
fn the_table_of_limits_has_the_true_names_and_defaults() {
    let (defaults, help) =
        (format!("{:#?}", Limits::default()), fieldbind!("show", "--help").text());
    let section = PAGE.split("\n## ").find(|section| section.starts_with("Limits")).unwrap();
    let rows: Vec<_> = section.lines().filter(|line| line.starts_with("| `")).collect();
    assert_eq!(rows.len(), defaults.matches(':').count());
    let placed = CSML.place(&CSML.files());
    for row in rows {
        let cells: Vec<_> = row.split('|').map(|cell| cell.trim().trim_matches('`')).collect();
        let (name, field, default) = (cells[1], cells[2], cells[3].replace([',', ' '], ""));
        let (digits, shift) = [("GiB", 30), ("MiB", 20), ("", 0)]
            .into_iter()
            .find_map(|(unit, shift)| Some((default.strip_suffix(unit)?, shift)))
            .unwrap();
        let value = digits.parse::<u64>().unwrap() << shift;
        assert!(defaults.contains(&format!(" {field}: {value},")), "{row}");
        assert!(help.contains(&format!("{name}={default} ")), "{row}");
        placed.run(&format!("show --limit {name}={default}")).text();
    }
}

#[test]
fn plain_text_does_not_count_as_dense() {
    let real = format!("<Real description='{}'/>", "a".repeat(2000));
    let file = TempFile::new("a.xml", format!("<CSML>{}</CSML>", real.repeat(500)));
    fieldbind!("show", file, "--limit", "memory=10kB").text();
}

#[test]
fn an_array_may_leave_out_as_many_members_as_the_limit_says() {
    let array =
        "<CSML><Array name='a' memberType='Real'><Real name='11' value='1'/></Array></CSML>";
    let file = TempFile::new("a.xml", array);
    let check = |limit: &str| fieldbind!("check", file, "--limit", limit).out;
    assert!(!check("array-gaps=10").contains("limit"));
    assert!(check("array-gaps=9").contains("the limit of 9"));
}

#[test]
fn a_name_or_a_namespace_has_at_most_1024_bytes() {
    for markup in ["<@/>", "<x xmlns='@'/>"] {
        let refusal = |length| {
            let text = format!("<CSML>{}</CSML>", markup.replace('@', &"x".repeat(length)));
            Options::new().read(text.as_bytes()).err().map(|error| error.kind())
        };
        assert_eq!([1024, 1025].map(refusal), [None, Some(ErrorKind::Limit)], "{markup}");
    }
}

#[test]
fn esi_resolves_beyond_the_limit_until_its_expansion_is_checked() {
    let placed = ESI.place(&ESI.files());
    let refusal = |nodes| {
        let file = limited(|limits| limits.expanded_nodes = nodes).open(&placed.path).unwrap();
        let AnyFile::Esi(description) = file else { panic!("it is an ESI file") };
        let resolved = description.resolve();
        assert!(resolved.devices().next().is_some());
        resolved.check_expansion().err().map(|error| error.kind())
    };
    assert_eq!([1, 10_000].map(refusal), [Some(ErrorKind::Limit), None]);
}

#[test]
fn nothing_is_fetched_from_a_server() {
    let server = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/a.xml", server.local_addr().unwrap());
    for (subject, path) in
        [(CSML, "types/boiler.xml"), (MODBUS, "texts/de.xml"), (ESI, r"Sluice\gate.xml")]
    {
        let doctype = format!("<!DOCTYPE any SYSTEM '{url}' [<!ENTITY e SYSTEM '{url}'>]>");
        let placed =
            subject.with(declared("UTF-8", &(doctype + &subject.text().replace(path, &url))));
        assert!(placed.run("check").out.contains("refused-path"), "{}", subject.file);
    }
    assert_eq!(server.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}

#[test]
fn a_control_character_is_shown_as_its_escape() {
    let summary = KNX.replacing(KNX.name, "a\u{9b}z").run("show --all").text();
    assert!(summary.contains(r"a\u{9b}z"), "{summary}");
}

#[test]
fn a_strict_check_fails_on_what_a_lenient_one_only_warns_of() {
    let ampersand = "<CSML><Real name='a' value='1' description='P&V'/></CSML>";
    for text in [ampersand, "<!DOCTYPE CSML><!DOCTYPE CSML><CSML/>"] {
        let file = TempFile::new("a.xml", text);
        assert!(fieldbind!("check", file).text().contains("warning[irregular-xml]"), "{text}");
        assert_eq!(fieldbind!("check", file, "--strict").code, 1, "{text}");
    }
}

#[test]
fn every_legacy_encoding_is_read() {
    let labels = "IBM866 ISO-8859-2 ISO-8859-3 ISO-8859-4 ISO-8859-5 ISO-8859-6 ISO-8859-7 ISO-8859-8 \
        ISO-8859-8-I ISO-8859-10 ISO-8859-13 ISO-8859-14 ISO-8859-15 ISO-8859-16 KOI8-R KOI8-U macintosh \
        windows-874 windows-1250 windows-1251 windows-1252 windows-1253 windows-1254 windows-1255 \
        windows-1256 windows-1257 windows-1258 x-mac-cyrillic GBK gb18030 Big5 EUC-JP ISO-2022-JP \
        Shift_JIS EUC-KR";
    for label in labels.split(' ') {
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap();
        let has = |letter: &char| !encoding.encode(&letter.to_string()).2;
        let word: String = "äЖΩאعก中한".chars().filter(has).collect();
        let text = declared(label, &format!("<CSML><Real description='{word}'/></CSML>"));
        let export = fieldbind!("export", TempFile::new("a.xml", encoding.encode(&text).0)).json();
        assert!(!word.is_empty() && export["data"][0]["description"] == word, "{label}: {export}");
    }
}

#[test]
fn the_first_bad_byte_has_its_place() {
    let bytes = b"<?xml version='1.0' encoding='UTF-8'?>\n<CSML>\n<Real name='\xFF'/>\n\xFF</CSML>";
    let error = Options::new().read(&bytes[..]).unwrap_err();
    let found = error.diagnostic();
    assert_eq!((found.code(), found.line(), found.column()), ("encoding", Some(3), Some(13)));
}

/// A stand-in for cargo prints what it is asked to do.
#[cfg(unix)]
#[test]
#[ignore = "needs python3"]
fn peer_each_fuzz_target_is_seeded_and_run() {
    use std::os::unix::fs::PermissionsExt;

    let read = |path: &str| (path.to_owned(), fs::read(in_checkout(path)).unwrap());
    let cargo = ("bin/cargo".to_owned(), b"#!/bin/sh\necho \"$@\"".to_vec());
    let mut files = Files([read("tests/fuzz/run"), cargo].into());
    let seeds = "tests/samples tests/tests/generator/cases examples/lamp schemas/d2000 \
        runtime/src/knx/container/fixtures";
    for folder in seeds.split(' ') {
        let inside = Files::of_folder(in_checkout(folder)).0.into_iter();
        files.0.extend(inside.map(|(name, bytes)| (format!("{folder}/{name}"), bytes)));
    }
    let copy = files.on_disk();
    let at = |path: &str| copy.path().join(path);
    fs::set_permissions(at("bin/cargo"), fs::Permissions::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", at("bin").display(), std::env::var("PATH").unwrap());
    for (target, seconds) in [
        ("document", None),
        ("schema", None),
        ("container", None),
        ("eds", None),
        ("bacnet", None),
        ("datapoint", Some("5")),
    ] {
        let mut script = std::process::Command::new("sh");
        script.arg(at("tests/fuzz/run")).arg(target).args(seconds).env("PATH", &path);
        let asked = fieldbind_tests::command::run(&mut script).text();
        let time = seconds.unwrap_or("600");
        assert!(asked.contains(&format!("{target} -- -max_total_time={time} ")), "{asked}");
        assert!(at(&format!("tests/fuzz/corpus/{target}")).read_dir().unwrap().count() > 1);
        assert!(in_checkout(&format!("tests/fuzz/targets/{target}.rs")).is_file());
    }
}

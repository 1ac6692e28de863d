//! The views give the same from the outline of a program as from all of it.

use std::path::Path;

use fieldbind::Options;
use fieldbind::knx::{Device, Node, Object, Project};
use fieldbind_tests::corpus::manifest;

fn object(it: Object<'_>) -> String {
    let texts = (it.id(), it.name(), it.text(), it.function_text(), it.description());
    let facts =
        (it.number(), it.size(), Vec::from_iter(it.datapoint_types()), it.flags(), it.priority());
    let parameter = it
        .text_parameter()
        .map(|parameter| (parameter.id(), parameter.value().map(|value| value.to_string())));
    let links: Vec<_> = it.links().map(|link| link.group().datapoint_type()).collect();
    let places = (it.channel().map(Node::name), it.module().map(|it| it.name()));
    format!("{texts:?} {facts:?} {parameter:?} {links:?} {places:?} {}", it.is_leftover())
}

fn node(it: Node<'_>) -> String {
    let inner: Vec<_> = it.nodes().map(node).chain(it.objects().map(object)).collect();
    let blocks: Vec<_> = it.functional_blocks().collect();
    format!("{} {} {blocks:?} {inner:?}", it.id(), it.name())
}

fn device(it: Device<'_>) -> Vec<String> {
    let product = it.product().map(|it| (it.name(), it.description(), it.manufacturer()));
    let program = it.application().map(|it| (it.name(), it.number(), it.mask_version()));
    let modules: Vec<_> =
        it.modules().map(|it| (it.name(), Vec::from_iter(it.arguments()))).collect();
    let own = format!("{product:?} {program:?} {modules:?} {:?}", it.space().map(|it| it.usage()));
    [own]
        .into_iter()
        .chain(it.configured_objects().map(object))
        .chain(it.nodes().map(node))
        .chain(it.objects().map(object))
        .collect()
}

/// Returns how many facts were compared.
fn agrees(path: &Path, password: &str) -> usize {
    let plain = Options::new().password(password);
    let compare = |options: &Options| {
        let [outlined, whole] = [false, true].map(|is_whole| {
            let project = Project::open_with(path, options).unwrap();
            // A part that has been read whole is never read in outline.
            for part in project.parts().filter(|_| is_whole) {
                part.document().unwrap();
            }
            let resolved = project.resolve().unwrap();
            resolved
                .installations()
                .flat_map(|installation| installation.devices())
                .flat_map(device)
                .collect::<Vec<_>>()
        });
        assert_eq!(outlined.len(), whole.len(), "{}", path.display());
        outlined.iter().zip(&whole).for_each(|(a, b)| assert_eq!(a, b, "{}", path.display()));
        whole.len()
    };
    compare(&plain) + compare(&plain.clone().language("de"))
}

#[test]
fn in_our_samples() {
    assert!(agrees(&crate::mill(), "") > 10 && agrees(&crate::orchard(), "") > 10);
    let large = crate::archive(&fieldbind_tests::large::knx_site(2, 1));
    assert!(agrees(&large, "") > 10);
}

/// An outline first leaves out the parameters that are no texts. These programs need more than that.
#[test]
fn where_names_come_from_unusual_parameters() {
    let label = r#"Name="Label" ParameterType="M-7F01_A-0410-10-77E2_PT-Label""#;
    for (from, to) in [
        (label, label.replace("PT-Label", "PT-Count")),
        (label, label.replace("PT-Label", "PT-&#76;abel")),
        (label, label.replace("M-7F01_A-0410-10-77E2_", "")),
        ("<TypeText", "<!-- A text. --><TypeText".to_owned()),
    ] {
        let changed =
            crate::archive(&crate::mill_files().replacing(crate::MILL_PROGRAM, from, &to));
        assert!(agrees(&changed, "") > 10, "{to}");
    }
}

/// An outline leaves out the objects that no device states, and the parameters of headings.
#[test]
fn where_a_view_needs_what_was_left_out() {
    let program =
        |from: &str, to: &str| crate::mill_files().replacing(crate::MILL_PROGRAM, from, to);
    let renamed = program(r#"O-1" Name="Alive""#, r#"O-77" Name="Alive""#).replacing(
        crate::MILL_PROGRAM,
        r#"O-1" FunctionText="Report""#,
        r#"O-77" FunctionText="Report""#,
    );
    let heading = program(
        r#"Name="Lamp" Text="{{0}}""#,
        r#"Name="Lamp" ParamRefId="M-7F01_A-0410-10-77E2_P-3_R-3""#,
    );
    for (files, expected) in [(renamed, "Alive"), (heading, "Delay")] {
        let changed = crate::archive(&files);
        assert!(agrees(&changed, "") > 10);
        let project = Project::open(&*changed).unwrap();
        let resolved = project.resolve().unwrap();
        let devices = resolved.installations().flat_map(|it| it.devices());
        assert!(devices.flat_map(device).any(|fact| fact.contains(expected)), "{expected}");
    }
}

#[test]
fn a_check_finds_the_same_after_the_views_have_read_outlines() {
    let project = Project::open(crate::mill()).unwrap();
    let resolved = project.resolve().unwrap();
    let devices = resolved.installations().flat_map(|it| it.devices());
    assert!(devices.flat_map(Device::configured_objects).map(Object::name).count() > 0);
    let report = project.check();
    let codes: Vec<_> = report.diagnostics().iter().map(|it| it.code()).collect();
    assert!(!codes.contains(&"dangling-reference"), "{codes:?}");
}

#[test]
#[ignore = "needs the corpus"]
fn in_real_projects() {
    fieldbind_tests::needs_corpus!();
    let entries = manifest("knx", &[".knxproj"]);
    assert!(entries.iter().map(|it| agrees(&it.path, &it.password)).sum::<usize>() > 1000);
}

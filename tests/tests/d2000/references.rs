//! Matching objects, references, columns and groups, and what `check` says about them.

use fieldbind::d2000::Object;

use crate::{alone, file, findings, folder};

fn references(items: &[String]) -> String {
    format!("<REFERENCES>{}</REFERENCES>", items.concat())
}

fn to(name: &str, uid: &str) -> String {
    format!("<HOBJ_REF><uid>{uid}</uid><name>{name}</name></HOBJ_REF>")
}

fn column(index: u16, name: &str) -> String {
    format!("<COL_REF><col_idx>{index}</col_idx><col_name>{name}</col_name></COL_REF>")
}

fn names<'a>(objects: impl IntoIterator<Item = Object<'a>>) -> Vec<&'a str> {
    objects.into_iter().map(Object::name).collect()
}

#[test]
fn the_uid_comes_before_the_name_and_columns_belong_to_the_reference_before_them() {
    let listed =
        [to("Old", "aa"), column(1, "Low"), column(2, "High"), to("B", ""), column(1, "Day")];
    let configuration = folder(&[
        file("A", "<uuid>AA</uuid>", ""),
        file("B", "", ""),
        file("Old", "", ""),
        file(
            "User",
            "<ParentId>Old</ParentId><HL_ID>Old[4]^High</HL_ID><LL_ID>A</LL_ID>",
            &references(&listed),
        ),
    ]);
    let resolved = configuration.resolve();
    let user = resolved.object("User").unwrap();
    // The last one is in no section, only in a field.
    assert_eq!(names(user.references().filter_map(|it| it.target())), ["A", "B", "A"]);
    assert_eq!(user.references().map(|it| it.columns().len()).collect::<Vec<_>>(), [2, 1, 0]);
    let a = user.parent().unwrap();
    assert_eq!(
        (a.name(), names(a.children()), names(a.referrers())),
        ("A", vec!["User"], vec!["User"])
    );

    let source = user.limit_sources()[2].clone().unwrap();
    let high = user.reference(&source.object).unwrap().column(&source.column.unwrap()).unwrap();
    assert_eq!((source.row, high.index), (Some(4), Some(2)));
    assert_eq!(high.find_in(&[(1, "High"), (2, "Renamed")]), Some(1));
    assert_eq!(high.find_in(&[(1, "High"), (3, "Other")]), Some(0));
}

#[test]
fn files_of_one_uuid_are_one_object_with_one_history() {
    let version = |name, day: u8, days: &[u8]| {
        let log = |day| {
            format!(
                "<tObjLifeLogData><name>Old</name><modify_time>0{day}.01.2020 00:00:00.000</modify_time></tObjLifeLogData>"
            )
        };
        let item = format!("<ModifyTime>0{day}.01.2020 00:00:00.000</ModifyTime><uuid>AA</uuid>");
        file(
            name,
            &item,
            &format!("<OBJLIFELOGS>{}</OBJLIFELOGS>", days.iter().map(log).collect::<String>()),
        )
    };
    let configuration =
        folder(&[file("New", "", ""), version("Old", 2, &[1, 2]), version("New", 3, &[3, 2])]);
    let resolved = configuration.resolve();
    assert_eq!(names(resolved.objects()), ["New"]);
    let object = resolved.object("aa").unwrap();
    let days: Vec<_> =
        object.life_logs().map(|it| it.modify_time.unwrap().get().unwrap().date().day()).collect();
    assert_eq!(days, [1, 2, 3]);
    assert_eq!(object.trusted_modify_time(), None);
    assert_eq!(findings(&configuration), "warning[duplicate-object] warning[duplicate-object]");
}

#[test]
fn brackets_bring_the_children_into_a_resource_group() {
    for (section, member, expected) in [
        ("RES", "G", &["Top"][..]),
        ("LOG", r"Renamed\CC", &["Top"]),
        ("RES", "[G]", &["Top", "Child", "Grandchild"]),
        ("RES", r"[Renamed]\CC", &["Top", "Child", "Grandchild"]),
        ("RES", r"[Renamed\CC]", &["Top", "Child", "Grandchild"]),
        ("LOG", "[G]", &[]),
    ] {
        let configuration = folder(&[
            file("G", "<uuid>CC</uuid>", ""),
            file(
                "Top",
                "",
                &format!(
                    "<MEMBEROF{section}GROUP><member>{member}</member></MEMBEROF{section}GROUP>"
                ),
            ),
            file("Child", "<ParentId>Top</ParentId>", ""),
            file("Grandchild", "<ParentId>Child</ParentId>", ""),
        ]);
        assert_eq!(
            names(configuration.resolve().object("G").unwrap().members()),
            expected,
            "{member}"
        );
    }
}

#[test]
fn each_fault_of_one_file_is_found() {
    let listing = |items: &[String]| file("A", "<uuid>AA</uuid>", &references(items));
    let item = "<TObjItemData><Name>A</Name></TObjItemData>";
    let records = |records: &str| format!("<ROOT><CFGRECORDS>{records}</CFGRECORDS></ROOT>");
    for (text, expected) in [
        (listing(&[to("Outside", "BB"), to("A", "AA")]), ""),
        (listing(&[to("B", ""), column(1, "X"), to("C", ""), column(1, "X")]), ""),
        (listing(&[to("B", "1"), to("B", "2")]), "error[duplicate-reference]"),
        (listing(&[to("B", "1"), to("C", "1")]), "error[duplicate-reference]"),
        (listing(&[to("B", ""), column(1, "X"), column(1, "Y")]), "error[duplicate-reference]"),
        (listing(&[to("B", ""), column(1, "X"), column(2, "X")]), "error[duplicate-reference]"),
        (listing(&[to("B", ""), column(7778, "X")]), "error[invalid-value]"),
        (listing(&[column(1, "X")]), "error[misplaced-element]"),
        (listing(&[to("A", "BB")]), "error[contradictory-reference]"),
        (listing(&[to("B", "AA")]), "error[contradictory-reference]"),
        (listing(&["<HOBJ_REF><uid>1</uid></HOBJ_REF>".into()]), "error[missing-element]"),
        (listing(&[to("B", ""), "<COL_REF/>".into()]), "error[missing-element]"),
        (file("", "", ""), "error[invalid-value]"),
        (file("A", "<HL_ID>B[one]^X</HL_ID>", ""), "error[invalid-value]"),
        (file("A", "<ModifyTime>2020-02-03 00:00:00.000</ModifyTime>", ""), "error[invalid-value]"),
        (file("A", "<ParentId>A</ParentId>", ""), "error[circular-parent]"),
        (records("<tOther/>"), "error[missing-element]"),
        (records(&format!("<tOther/>{item}")), "error[misplaced-element]"),
        (records(&item.repeat(2)), "warning[misplaced-element]"),
        (records(&item.replace("TObjItemData", "tobjITEMdata")), ""),
    ] {
        assert_eq!(findings(&alone(&text)), expected, "{text}");
    }
}

#[test]
fn each_fault_of_a_folder_is_found() {
    let listing = |items: &[String]| file("User", "", &references(items));
    let typed =
        |name, ty| format!("<HOBJ_REF><name>{name}</name><objType>{ty}</objType></HOBJ_REF>");
    for (text, expected) in [
        (listing(&[to("A", "AA"), typed("DIAGRAMS", "SYSTEM")]), ""),
        (listing(&[to("Gone", "")]), "error[dangling-reference]"),
        (file("User", "<CtrlObject>Gone</CtrlObject>", ""), "error[dangling-reference]"),
        (
            file("User", "", "<MEMBEROFLOGGROUP><member>Gone</member></MEMBEROFLOGGROUP>"),
            "warning[dangling-reference]",
        ),
        (listing(&[to("B", "AA")]), "error[contradictory-reference]"),
        (listing(&[to("Renamed", "AA")]), "warning[contradictory-reference]"),
        (listing(&[to("A", "CC")]), "warning[contradictory-reference]"),
        (listing(&[typed("A", "USER_VAR")]), "error[contradictory-reference]"),
        (listing(&[to("A", ""), column(1, "Y")]), "warning[contradictory-reference]"),
        (file("A", "<uuid>DD</uuid>", ""), "error[duplicate-object]"),
        ("<Other/>".into(), "warning[foreign-file]"),
        ("<ROOT><CFGRECORDS>".into(), "error[ill-formed]"),
    ] {
        let a = file("A", "<Typ>POINT</Typ><uuid>AA</uuid>", "");
        let b = file("B", "<uuid>BB</uuid>", &references(&[to("A", "AA"), column(1, "X")]));
        assert_eq!(findings(&folder(&[a, b, text.clone()])), expected, "{text}");
    }
}

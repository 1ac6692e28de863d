//! `Debug` of generated types, held against the standard library's derive on twins of the same names.

use std::fmt::Debug;

use crate::content::Panel;
use crate::storage::{AnyProbe, DeepProbe, Report, Root, Series, SeriesChoice, SeriesXGroup};
use crate::values::{Medium, Meter};
use crate::{lenient, strict};

#[track_caller]
fn assert_prints_alike(ours: &dyn Debug, derived: &dyn Debug) {
    assert_eq!(format!("{ours:?}"), format!("{derived:?}"));
    assert_eq!(format!("{ours:#.3?}"), format!("{derived:#.3?}"));
}

/// The twin borrows the fields, so each `Option`, `Vec` and `Box` in it is printed by the standard library.
macro_rules! assert_struct_as_derived {
    ($value:expr, $name:ident { $($field:ident),* }) => {{
        let value: &$name = $value;
        {
            #[derive(Debug)]
            #[allow(dead_code)]
            struct $name<'a> { $($field: &'a dyn Debug),* }
            assert_prints_alike(value, &$name { $($field: &value.$field),* });
        }
    }};
}

macro_rules! assert_variant_as_derived {
    ($value:expr, $name:ident::$variant:ident) => {{
        #[derive(Debug)]
        #[allow(dead_code)]
        enum Twin<'a> {
            $variant(&'a dyn Debug),
        }
        let value = $value;
        let $name::$variant(payload) = value else { panic!("{value:?} is another variant") };
        assert_prints_alike(value, &Twin::$variant(payload));
    }};
}

const SERIES: &str = "<series xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' curve='0.5 2' \
    bound='2031-05-06' salt='17.25'><r><v>1</v></r><r><v>2</v></r><peak xsi:nil='true'/><step>1</step>\
    <step xsi:nil='true'/><probe xsi:type='DeepProbe' number='4'/><high>1</high><high>2</high>\
    <x>1</x><y>2</y></series>";

#[test]
fn a_struct_prints_as_the_derive_would() {
    let series = strict::<Series>(SERIES).root;
    for series in [&series, &Series::default()] {
        assert_struct_as_derived!(
            series,
            Series {
                curve,
                bound,
                salt,
                first,
                r,
                peak,
                steps,
                mass,
                counts,
                probe,
                choice,
                items,
                extras
            }
        );
    }
    assert!(!format!("{series:?}").contains("17.25"));
    assert_struct_as_derived!(&series.items[0], SeriesXGroup { x, y });
    assert_struct_as_derived!(&DeepProbe::default(), DeepProbe { base });
    let report = lenient::<Report>("<report><free a='1'>text</free></report>").root;
    assert_struct_as_derived!(&report, Report { r, kind, free, extras });

    let panel = Panel { feeds: Some(Box::default()), ..Panel::default() };
    assert_struct_as_derived!(
        &panel,
        Panel { tagged, title, choice, size, items, place, notes, feeds, any, extras }
    );
    let meter = Meter { r#type: Some(Medium::ColdWater), ..Meter::default() };
    assert_struct_as_derived!(
        &meter,
        Meter {
            serial,
            r#type,
            protocol,
            period,
            key,
            phases,
            expires,
            readings,
            tariff,
            limit,
            extras
        }
    );
}

#[test]
fn an_enum_prints_as_the_derive_would() {
    let series = strict::<Series>(SERIES).root;
    assert_variant_as_derived!(series.probe.as_ref().unwrap(), AnyProbe::DeepProbe);
    assert_variant_as_derived!(series.choice.as_ref().unwrap(), SeriesChoice::High);
    assert_variant_as_derived!(&strict::<Root>(SERIES).root, Root::Series);
    assert_variant_as_derived!(&Root::default(), Root::Undeclared);
    assert_eq!(format!("{:?}", [Medium::Heat, Medium::SelfValue]), "[Heat, SelfValue]");
}

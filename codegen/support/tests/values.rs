//! The value types, against the lexical rules and the examples of XSD 1.0 part 2.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::HashSet;
use std::fmt::Debug;

use fieldbind_support::value::*;

fn parse<T: Value>(text: &str) -> T {
    T::parse(text, &Prefixes).unwrap_or_else(|error| panic!("`{text}` {error}"))
}

fn written(value: &impl Value) -> String {
    let mut out = String::new();
    value.write(&mut out);
    out
}

/// Each pair is a text and the usual spelling of its value.
fn assert_spellings<T: Value>(cases: &[(&str, &str)]) {
    for &(text, usual) in cases {
        let value: T = parse(text);
        assert_eq!(written(&value), usual);
        assert_eq!(value.is_spelled(text), text == usual, "`{text}`");
        assert!(parse::<T>(usual).is_spelled(usual), "`{usual}`");
    }
}

fn assert_usual<T: Value>(texts: &[&str]) {
    texts.iter().for_each(|text| assert_spellings::<T>(&[(text, text)]));
}

fn assert_refused<T: Value>(texts: &[&str]) {
    for text in texts {
        assert!(T::parse(text, &Prefixes).is_err(), "`{text}` was accepted");
    }
}

fn assert_order<T: Value + PartialOrd + Debug>(cases: &[(&str, Option<Ordering>, &str)]) {
    for &(left, order, right) in cases {
        let (left, right): (T, T) = (parse(left), parse(right));
        assert_eq!(left.partial_cmp(&right), order, "{left:?} and {right:?}");
        assert_eq!(
            right.partial_cmp(&left),
            order.map(Ordering::reverse),
            "{right:?} and {left:?}"
        );
        assert_eq!(left == right, order == Some(Equal), "{left:?} and {right:?}");
    }
}

struct Prefixes;

impl Scope for Prefixes {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        match prefix {
            "" => Some("urn:default"),
            "a" | "b" => Some("urn:a"),
            _ => None,
        }
    }
}

#[test]
fn booleans() {
    assert_spellings::<bool>(&[("true", "true"), ("1", "true"), ("0", "false")]);
    assert_refused::<bool>(&["", "True", "01", "yes"]);
}

#[test]
fn integers() {
    assert_spellings::<u8>(&[
        ("+5", "5"),
        ("007", "7"),
        ("-0", "0"),
        ("-000", "0"),
        ("255", "255"),
    ]);
    assert_spellings::<i8>(&[("-128", "-128"), ("-01", "-1"), ("-0", "0")]);
    assert_usual::<u64>(&["18446744073709551615"]);
    assert_usual::<i128>(&["-170141183460469231731687303715884105728"]);
    assert_refused::<u8>(&["", "+", "-", "-1", "256", "1.0", "1e1", "0x1", "1_0", "+-0", "١"]);
    assert_eq!(
        u8::parse("256", &()).unwrap_err().to_string(),
        "is not a whole number from 0 to 255"
    );
}

#[test]
fn floats() {
    assert_usual::<f64>(&["INF", "-INF", "NaN", "0", "-0", "0.1", "1E300", "1.5E-9"]);
    assert_spellings::<f32>(&[
        ("-1E4", "-10000"),
        ("12.78e-2", "0.1278"),
        ("1.0E+000", "1"),
        (".5", "0.5"),
    ]);
    assert_spellings::<f32>(&[("5.", "5"), ("+1.e1", "10"), ("1e99", "INF")]);
    assert_refused::<f64>(&[
        "", ".", "inf", "+INF", "infinity", "nan", "-NaN", "1e", "e1", "1e1.5", "1,5", "1f",
    ]);
}

#[test]
fn decimals() {
    assert_usual::<Decimal>(&[
        "-1.23",
        "12678967.543233",
        "210",
        &format!("{0}.{0}", "9".repeat(80)),
    ]);
    assert_spellings::<Decimal>(&[
        ("+100000.00", "100000"),
        ("-.50", "-0.5"),
        ("-0.0", "0"),
        ("007.", "7"),
    ]);
    assert_refused::<Decimal>(&["", ".", "-", "+.", "1e3", "1.2.3", "--1", "INF"]);
    assert_order::<Decimal>(&[
        ("1.0", Some(Equal), "+01"),
        ("9.99", Some(Less), "10"),
        ("0.09", Some(Less), "0.1"),
        ("-10", Some(Less), "-9"),
        ("-0.001", Some(Less), "0"),
    ]);
    assert_eq!(Decimal::try_from(0.1).unwrap().as_str(), "0.1");
    assert!(Decimal::try_from(f64::NAN).is_err());
    assert_eq!((Decimal::from(-7).to_i128(), parse::<Decimal>("2.5").to_i128()), (Some(-7), None));
    assert_eq!(format!("{:>6}", parse::<Decimal>("-2.5")), "  -2.5");
}

#[test]
fn date_times() {
    assert_usual::<DateTime>(&[
        "2002-10-10T12:00:00-05:00",
        "2000-02-29T00:00:00.1234567890120Z",
        "-0001-01-01T00:00:00",
        "12345-01-01T00:00:00+14:00",
    ]);
    assert_spellings::<DateTime>(&[
        ("1999-12-31T24:00:00", "2000-01-01T00:00:00"),
        ("-0001-12-31T24:00:00Z", "0001-01-01T00:00:00Z"),
        ("2002-10-10T12:00:00-00:00", "2002-10-10T12:00:00Z"),
    ]);
    assert_refused::<DateTime>(&[
        "0000-01-01T00:00:00",
        "02002-01-01T00:00:00",
        "+2002-01-01T00:00:00",
        "1900-02-29T00:00:00",
        "2002-04-31T24:00:00",
        "2002-10-10 12:00:00",
        "2002-10-10T12:00",
        "2002-10-10",
        "9223372036854775807-12-31T24:00:00",
    ]);
}

#[test]
fn date_time_order() {
    assert_order::<DateTime>(&[
        ("2002-10-10T12:00:00-05:00", Some(Equal), "2002-10-10T17:00:00.0Z"),
        ("2000-01-15T00:00:00", Some(Less), "2000-02-15T00:00:00"),
        ("2000-01-15T12:00:00", Some(Less), "2000-01-16T12:00:00Z"),
        ("2000-01-01T12:00:00", None, "1999-12-31T23:00:00Z"),
        ("2000-01-16T12:00:00", None, "2000-01-16T12:00:00Z"),
        ("2000-01-16T00:00:00", None, "2000-01-16T14:00:00Z"),
        ("2000-01-16T00:00:00", Some(Less), "2000-01-16T14:00:00.001Z"),
        ("2000-01-01T00:00:00.5", Some(Greater), "2000-01-01T00:00:00.49999999999999"),
        ("-0001-12-31T23:00:00-01:00", Some(Equal), "0001-01-01T00:00:00Z"),
    ]);
}

#[test]
fn date_times_built_in_code() -> Result<(), ValueError> {
    let time = Time::new(2, 46, 40)?.with_nanosecond(250_000_000)?.with_offset_minutes(Some(60))?;
    let moment = DateTime::new(Date::new(2001, 9, 9)?, time);
    assert_eq!(moment.to_string(), "2001-09-09T02:46:40.25+01:00");
    assert_eq!(moment.date().to_string(), "2001-09-09+01:00");
    assert_eq!(moment.time().nanosecond(), 250_000_000);
    assert_eq!(moment.unix_timestamp(), Some(1_000_000_000));
    assert_eq!(moment.with_offset_minutes(None)?.unix_timestamp(), None);
    assert!(
        Date::new(2001, 2, 29).is_err() && GYear::new(0).is_err() && Time::new(24, 0, 0).is_err()
    );
    assert!(Time::default().with_offset_minutes(Some(i16::MIN)).is_err());
    assert_eq!(GMonthDay::default(), GMonthDay::new(1, 1)?);
    Ok(())
}

#[test]
fn times() {
    assert_usual::<Time>(&["13:20:00-05:00", "00:00:00", "23:59:59.999-00:30"]);
    assert_spellings::<Time>(&[("24:00:00", "00:00:00")]);
    assert_refused::<Time>(&[
        "24:00:01",
        "24:00:00.1",
        "12:60:00",
        "12:00:60",
        "1:00:00",
        "12:00:00.",
        "12:00:00z",
    ]);
    assert_refused::<Time>(&["12:00:00+14:01", "12:00:00+01:60", "12:00:00+01", "12:00:00+01:00Z"]);
}

#[test]
fn parts_of_dates() {
    assert_usual::<Date>(&["2002-10-10+13:00", "-0045-03-15"]);
    assert_usual::<GYearMonth>(&["1999-05", "1999-05-05:00"]);
    assert_usual::<GYear>(&["1999", "-0001Z", "1999-05:00"]);
    assert_usual::<GMonthDay>(&["--02-29", "--12-31Z"]);
    assert_usual::<GMonth>(&["--05", "--05-05:00"]);
    assert_usual::<GDay>(&["---31", "---01+01:00"]);
    assert_refused::<Date>(&["2002-13-01", "2002-00-01", "2002-01-00", "2002-1-1", "02-01-01"]);
    assert_refused::<GYear>(&["999", "0000", "-0000", "1999-05"]);
    assert_refused::<GMonthDay>(&["--02-30", "--04-31", "02-01"]);
    assert_refused::<GMonth>(&["--13", "--05--"]);
    assert_refused::<GDay>(&["---32", "---00", "--01"]);
    assert_order::<Date>(&[("2002-10-10+13:00", Some(Equal), "2002-10-09-11:00")]);
}

#[test]
fn durations() {
    assert_usual::<Duration>(&[
        "P1Y2M3DT10H30M",
        "-P120D",
        "P1347Y",
        "PT0S",
        "PT0.001S",
        "P1DT1.50S",
    ]);
    assert_spellings::<Duration>(&[
        ("P0Y1347M0D", "P112Y3M"),
        ("PT90M", "PT1H30M"),
        ("-P0D", "PT0S"),
    ]);
    assert_refused::<Duration>(&[
        "", "P", "PT", "P-1347M", "P1Y2MT", "+P1D", "P1M1Y", "P1S", "PT1D", "P1.5D",
    ]);
    assert_refused::<Duration>(&[
        "PT1.S",
        "PT.5S",
        "PT1.5M",
        "PT1",
        "P1W",
        "P9999999999999999999Y",
    ]);
    let duration = -Duration::new(14, std::time::Duration::from_millis(1500));
    assert_eq!(duration.to_string(), "-P1Y2MT1.5S");
    assert_eq!(
        (duration.is_negative(), duration.months(), duration.time().as_millis()),
        (true, 14, 1500)
    );
}

#[test]
fn duration_order() {
    // The table of 3.2.6.2: the days from the first to the last have no order with the months.
    for (months, first, last) in [("P1Y", 365, 366), ("P1M", 28, 31), ("P5M", 150, 153)] {
        for days in first - 1..=last + 1 {
            let order = if days < first { Some(Greater) } else { (days > last).then_some(Less) };
            assert_order::<Duration>(&[(months, order, &format!("P{days}D"))]);
        }
    }
    assert_order::<Duration>(&[
        ("P1D", Some(Equal), "PT24H"),
        ("-P1M", Some(Less), "-P27D"),
        ("-PT0.1S", Some(Less), "PT0S"),
    ]);
}

#[test]
fn binary() {
    assert_eq!(*parse::<HexBinary>("0Fb7"), [0x0F, 0xB7]);
    assert_spellings::<HexBinary>(&[("0fb7", "0FB7"), ("", "")]);
    assert_refused::<HexBinary>(&["F", "0G", "0F B7", "+1", "é"]);
    assert_eq!(*parse::<Base64Binary>("Zm9vYg=="), *b"foob");
    assert_spellings::<Base64Binary>(&[("Zm9v Y g = =", "Zm9vYg=="), ("", "")]);
    assert_refused::<Base64Binary>(&["Zg", "Zg=", "Zh==", "Zm9=", "====", "Zg==Zg==", "Zm-v"]);
}

#[test]
fn qualified_names() {
    let name: QName = parse("a:x");
    assert_eq!((name.namespace(), name.local(), name.prefix()), ("urn:a", "x", "a"));
    assert_eq!(HashSet::from([name.clone(), parse("b:x"), QName::new("urn:a", "x")]).len(), 1);
    assert_eq!(parse::<QName>("x").to_string(), "{urn:default}x");
    assert_eq!(QName::parse("x", &()).unwrap().namespace(), "");
    assert_eq!("{urn:a}x".parse(), Ok(name));
    assert_usual::<QName>(&["a:x", "x", "xml:lang"]);
    assert_refused::<QName>(&["", "c:x", ":x", "a:", "a:b:c", "1x", "{urn:a}x"]);
}

#[test]
fn names_built_in_code_have_a_usable_prefix() {
    let name = QName::new("urn:a", "x");
    assert!(!name.prefix().is_empty() && name.prefix() != QName::new("urn:b", "x").prefix());
    assert_eq!(written(&name.with_prefix("")), "x");
    assert_eq!(written(&QName::new("", "x").with_prefix("p")), "x");
}

#[test]
fn lists() {
    assert_spellings::<List<u8>>(&[
        ("", ""),
        ("1 2", "1 2"),
        ("1 02", "1 2"),
        ("1\t2", "1 2"),
        (" 1  2", "1 2"),
    ]);
    let error = List::<u8>::parse("1 x", &()).unwrap_err();
    assert_eq!(error.to_string(), "has an item that is not a whole number from 0 to 255");
    let mut prefixes = String::new();
    parse::<Secret<List<QName>>>("a:x b:y").names(&mut |name| prefixes.push_str(name.prefix()));
    assert_eq!(prefixes, "ab");
}

#[test]
fn texts_references_and_secrets() {
    struct WithoutTraits;
    assert_eq!(size_of::<Option<Text>>(), size_of::<usize>());
    assert_eq!(size_of::<ValueError>(), size_of::<usize>());
    assert!(HashSet::from([Text::from("a")]).contains("a"));
    assert!(HashSet::from([parse::<Ref<WithoutTraits>>("a")]).contains("a"));
    assert_eq!(format!("{:?}", Text::from("a\n")), r#""a\n""#);
    let secret: Secret<Text> = parse("hunter2");
    assert_eq!(
        (format!("{secret:?}").as_str(), written(&secret).as_str()),
        ("Secret(..)", "hunter2")
    );
}

#[cfg(feature = "serde")]
#[test]
fn serde_uses_the_text() {
    type All = (Text, Decimal, Date, HexBinary, QName, List<u8>, Ref, Secret<Text>);
    let json = r#"["a","1.5","2024-02-29","0F","{urn:a}x",[1,2],"id","s"]"#;
    assert_eq!(serde_json::to_string(&serde_json::from_str::<All>(json).unwrap()).unwrap(), json);
    assert!(serde_json::from_str::<Date>(r#""2023-02-29""#).is_err());
}

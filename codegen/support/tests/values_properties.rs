//! Properties that hold for all values, on seeded random input.

use std::fmt::Debug;

use fieldbind_support::internal::{Builtin, SimpleType, xs};
use fieldbind_support::value::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn assert_round_trip<T: Value + PartialEq + Debug>(value: &T) {
    let mut text = String::new();
    value.write(&mut text);
    let read = T::parse(&text, &()).unwrap();
    assert_eq!(read, *value);
    assert!(read.is_spelled(&text), "`{text}`");
}

/// Parsing and then checking the facets must agree with the complete check, and `is_spelled` with `write`.
fn assert_consistent<T: Value>(simple_type: &SimpleType, text: &str) {
    let text = simple_type.normalize(text);
    let parsed = T::parse(&text, &());
    let is_valid = parsed.is_ok() && simple_type.check_facets(&text, &()).is_ok();
    assert_eq!(is_valid, simple_type.check(&text, &()).is_ok(), "`{text}` as {simple_type:?}");
    if let Ok(value) = parsed {
        let mut written = String::new();
        value.write(&mut written);
        assert_eq!(value.is_spelled(&text), written == text, "`{text}` as {simple_type:?}");
    }
}

/// Texts that are valid for some type, or nearly so.
const NEAR_VALUES: &str = concat!(
    "[-+]?[0-9]{0,4}(\\.[0-9]{0,2})?([eE][-+]?[0-9]{1,3})?",
    "|(-?[0-9]{4}-0[0-9]-[0-3][0-9]T?)?(2[0-4]:00:00(\\.[01]{0,2})?)?(Z|[-+][01]0:00)?",
    "|-?P([0-9]{1,20}[YMD]){0,2}T?([0-9.]{1,3}[HMS]){0,2}",
    "|[0-9a-gA-G=: \té-]{0,8}",
);

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(1000)
    })]

    #[test]
    fn numbers_round_trip(small: i16, large: u128, single: f32, double: f64) {
        assert_round_trip(&small);
        assert_round_trip(&large);
        assert_round_trip(&single);
        assert_round_trip(&double);
        assert_round_trip(&Decimal::try_from(double).unwrap());
    }

    #[test]
    fn decimals_are_ordered_like_their_numbers(left in -2000..2000, right in -2000..2000) {
        let hundredths = |number: i32| Decimal::try_from(f64::from(number) / 100.0).unwrap();
        assert_eq!(hundredths(left).cmp(&hundredths(right)), left.cmp(&right));
    }

    #[test]
    fn bytes_round_trip(bytes in vec(any::<u8>(), 0..20)) {
        assert_round_trip(&HexBinary::from(bytes.clone()));
        assert_round_trip(&Base64Binary::from(bytes.clone()));
        assert_round_trip(&List::from(bytes));
    }

    #[test]
    fn date_times_round_trip(
        year in prop_oneof![any::<i64>(), -20_i64..3000],
        (month, day) in (1_u8..=12, 1_u8..=31),
        (hour, minute, nanosecond) in (0_u8..24, 0_u8..60, 0_u32..1_000_000_000),
        offset in proptest::option::of(-840_i16..=840),
    ) {
        let Ok(date) = Date::new(year, month, day) else { return Ok(()) };
        let time = Time::new(hour, minute, minute)?.with_nanosecond(nanosecond)?.with_offset_minutes(offset)?;
        assert_round_trip(&date);
        assert_round_trip(&time);
        assert_round_trip(&DateTime::new(date, time));
    }

    #[test]
    fn durations_round_trip(months: u64, seconds: u64, nanoseconds in 0_u32..1_000_000_000) {
        let duration = Duration::new(months, std::time::Duration::new(seconds, nanoseconds));
        assert_round_trip(&duration);
        assert!(duration > Duration::default());
        assert_round_trip(&-duration);
    }

    #[test]
    fn shortcuts_agree_with_the_complete_check(text in NEAR_VALUES) {
        static RANGE: SimpleType = SimpleType::restriction(&xs::SHORT).min_exclusive("-5").max_exclusive("500");
        static RANGES: SimpleType = SimpleType::list(&RANGE).max_length(1);
        static SHORT_TEXT: SimpleType = SimpleType::restriction(&xs::STRING).min_length(2).max_length(4);
        static ONE_BYTE: SimpleType = SimpleType::restriction(&xs::HEX_BINARY).length(1);
        assert_consistent::<i16>(&RANGE, &text);
        assert_consistent::<List<i16>>(&RANGES, &text);
        assert_consistent::<Text>(&SHORT_TEXT, &text);
        assert_consistent::<HexBinary>(&ONE_BYTE, &text);
        assert_consistent::<u8>(&xs::UNSIGNED_BYTE, &text);
        assert_consistent::<u128>(&xs::POSITIVE_INTEGER, &text);
        assert_consistent::<bool>(&xs::BOOLEAN, &text);
        assert_consistent::<f32>(&xs::FLOAT, &text);
        assert_consistent::<Decimal>(&xs::DECIMAL, &text);
        assert_consistent::<DateTime>(&xs::DATE_TIME, &text);
        assert_consistent::<Duration>(&xs::DURATION, &text);
        assert_consistent::<Base64Binary>(&xs::BASE64_BINARY, &text);
        assert_consistent::<QName>(&xs::Q_NAME, &text);
        assert_consistent::<List<Ref>>(&xs::IDREFS, &text);
        let built_in = Builtin::ALL.iter().map(|builtin| builtin.simple_type());
        for simple_type in built_in.chain([&RANGE, &RANGES, &SHORT_TEXT]) {
            let text = simple_type.normalize(&text);
            assert_eq!(simple_type.check(&text, &()), simple_type.value(&text, &()).map(drop));
        }
    }
}

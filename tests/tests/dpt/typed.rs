//! The generated Rust types.

use fieldbind::dpt::{
    Datapoint, Date, DateTime, DayOfWeek, Dimming, ErrorKind, HvacMode, Percent, Rgb, Rgbw,
    SceneAction, SceneControl, Service, StatusGen, Step, StepCode, StringLatin1, Switch,
    Temperature, TimeOfDay,
};
use fieldbind_tests::scratch::Scratch;

#[test]
fn numbers_know_their_unit_and_range() {
    assert_eq!((Temperature::UNIT, Temperature::MIN), ("°C", -273.0));
    assert_eq!(Temperature::decode(&[0x8A, 0x24]).unwrap().value(), -30.0);
    assert_eq!(Temperature::new(21.013).unwrap().to_string(), "21.02 °C");
    assert_eq!(Temperature::new(-274.0).unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!("50 %".parse::<Percent>().unwrap().encode().unwrap()[..], [0x80]);
}

#[test]
fn enumerations_and_text() {
    assert_eq!(HvacMode::decode(&[1]).unwrap(), HvacMode::Comfort);
    assert_eq!(HvacMode::decode(&[5]).unwrap_err().kind(), ErrorKind::Reserved);
    assert_eq!("on".parse::<Switch>().unwrap(), Switch::On);
    assert_eq!(StringLatin1::new(&"ü".repeat(14)).unwrap().encode().unwrap()[..], [0xFC; 14]);
    assert_eq!(StringLatin1::decode(b"K\xFCche\0\0\0\0\0\0\0\0\0").unwrap().as_str(), "Küche");
}

#[test]
fn structs_have_named_fields() {
    let time = TimeOfDay::decode(&[0x2C, 30, 15]).unwrap();
    assert_eq!((time.day_of_week, time.hour, time.minute), (DayOfWeek::Monday, 12, 30));
    assert_eq!(Date::new(29, 2, 2024).unwrap().encode().unwrap()[..], [29, 2, 24]);
    assert_eq!(SceneControl::new(SceneAction::Learn, 5).unwrap().encode().unwrap()[..], [0x85]);
    assert_eq!(Rgb::decode(&[1, 2, 3]).unwrap().blue, 3);
    let white = Rgbw::new(None, None, None, Some(100.0)).unwrap();
    assert_eq!(white.encode().unwrap()[..], [0, 0, 0, 0xFF, 0, 1]);
    let mut status = StatusGen::default();
    status.fault = true;
    assert_eq!(status.encode().unwrap()[..], [2]);
    let clock = DateTime::decode(&[124, 2, 29, 0, 0, 0, 0x26, 0]).unwrap();
    assert_eq!((clock.year, clock.day, clock.hour), (Some(2024), Some(29), None));
}

#[test]
fn what_is_out_of_range_is_refused_by_constructors_and_by_encoding() {
    assert!(Date::new(29, 2, 2023).is_err() && SceneControl::new(SceneAction::Learn, 64).is_err());
    let mut time = TimeOfDay::new(DayOfWeek::NoDay, 23, 0, 0).unwrap();
    time.hour = 24;
    assert_eq!(time.encode().unwrap_err().field().unwrap().name(), "hour");
}

#[test]
fn step_codes_are_powers_of_two() {
    let intervals = (0..8).map(|code| StepCode::new(code).unwrap().intervals());
    assert!(intervals.eq([None].into_iter().chain([1, 2, 4, 8, 16, 32, 64].map(Some))));
    assert_eq!([0, 3, 128].map(StepCode::from_intervals), [None; 3]);
    let quarter = Dimming::new(Step::Increase, StepCode::from_intervals(4).unwrap()).unwrap();
    assert_eq!(quarter.encode().unwrap().in_apci(), Some(0b1011));
}

#[test]
fn short_values_travel_in_the_apci() {
    let on = Switch::On.encode().unwrap();
    assert!(on.apdu(Service::Write).eq([0, 0x81]) && on.apdu(Service::Response).eq([0, 0x41]));
    let half = Percent::new(50.0).unwrap().encode().unwrap();
    assert!(half.in_apci().is_none() && half.apdu(Service::Write).eq([0, 0x80, 0x80]));
    assert_eq!(Switch::decode_apdu(&[0, 0x41]).unwrap(), Switch::On);
    assert_eq!(Switch::decode_apdu(&[0, 0x80, 1]).unwrap_err().kind(), ErrorKind::WrongLength);
    assert_eq!(Percent::decode_apdu(&[0, 0x81]).unwrap_err().kind(), ErrorKind::WrongLength);
    assert_eq!(Switch::decode_apdu(&[0, 0]).unwrap_err().kind(), ErrorKind::Malformed);
}

/// A library with a panic handler and no allocator links only if nothing in it uses `std` or `alloc`.
#[test]
fn the_feature_works_alone_without_std_an_allocator_or_xml() {
    let scratch = Scratch::new(env!("CARGO_TARGET_TMPDIR"), "firmware");
    let runtime = concat!(env!("CARGO_MANIFEST_DIR"), "/../runtime");
    let manifest = format!(
        "[package]\nname = 'firmware'\nedition = '2024'\n[lib]\ncrate-type = ['staticlib']\n\
         [dependencies]\nfieldbind = {{ path = '{runtime}', default-features = false, features = ['dpt'] }}"
    );
    scratch.write("crates/firmware/Cargo.toml", manifest);
    scratch.write(
        "crates/firmware/src/lib.rs",
        "#![no_std]
        use fieldbind::dpt::{Datapoint, Temperature};
        pub fn is_frost(payload: &[u8]) -> bool {
            Temperature::decode(payload).is_ok_and(|it| it.value() < 0.0)
        }
        #[panic_handler]
        fn halt(_: &core::panic::PanicInfo) -> ! { loop {} }",
    );
    scratch.cargo(["build", "--config", "profile.dev.panic='abort'"]);
    assert!(!scratch.cargo(["tree"]).contains("xml"));
}

//! Any bytes as a payload, and as the text of a value: what is accepted survives each way back.

#![no_main]

use fieldbind::dpt;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [high, low, rest @ ..] = bytes else { return };
    let ty = dpt::types()[usize::from(u16::from_be_bytes([*high, *low])) % dpt::types().len()];
    if let Ok(value) = ty.decode(rest) {
        assert_eq!(ty.parse(&value.to_string()).expect("its text is read"), value, "{ty:?}");
    }
    if let Some(value) = str::from_utf8(rest).ok().and_then(|text| ty.parse(text).ok()) {
        assert_eq!(ty.decode(value.payload()).expect("its payload is read"), value, "{ty:?}");
    }
});

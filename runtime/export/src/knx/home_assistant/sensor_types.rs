//! The datapoint types that Home Assistant can show in a sensor.

use fieldbind::dpt;

/// Home Assistant's names for the usual subtypes.
const NAMES: [(u32, u32, &str); 31] = [
    (5, 1, "percent"),
    (5, 3, "angle"),
    (5, 4, "percentU8"),
    (5, 10, "pulse"),
    (6, 1, "percentV8"),
    (6, 10, "counter_pulses"),
    (7, 1, "pulse_2byte"),
    (7, 7, "time_period_hrs"),
    (7, 12, "current"),
    (7, 13, "brightness"),
    (7, 600, "color_temperature"),
    (9, 1, "temperature"),
    (9, 2, "temperature_difference_2byte"),
    (9, 4, "illuminance"),
    (9, 5, "wind_speed_ms"),
    (9, 6, "pressure_2byte"),
    (9, 7, "humidity"),
    (9, 8, "ppm"),
    (9, 20, "voltage"),
    (9, 21, "curr"),
    (9, 24, "power_2byte"),
    (9, 26, "rain_amount"),
    (9, 28, "wind_speed_kmh"),
    (13, 10, "active_energy"),
    (13, 13, "active_energy_kwh"),
    (14, 19, "electric_current"),
    (14, 27, "electric_potential"),
    (14, 33, "frequency"),
    (14, 56, "power"),
    (16, 0, "string"),
    (16, 1, "latin_1"),
];

/// The value of the key `type`, in YAML. Where Home Assistant has only the main type, the sensor has no unit.
pub(super) fn sensor_type(id: dpt::Id) -> Option<String> {
    let (main, sub) = (id.main(), id.sub());
    if let Some((.., name)) = NAMES.iter().find(|known| (known.0, Some(known.1)) == (main, sub)) {
        return Some((*name).into());
    }
    let is_known = matches!(
        (main, sub),
        (4, Some(1 | 2))
            | (5, Some(5 | 6 | 100))
            | (7, Some(2..=6 | 10 | 11))
            | (8, Some(1..=7 | 10..=12))
            | (9, Some(3 | 9..=11 | 22 | 23 | 25 | 27 | 29 | 30))
            | (12, Some(1 | 100..=102 | 1200 | 1201))
            | (13, Some(1 | 2 | 11..=16 | 100 | 1200 | 1201))
            | (14, Some(0..=80 | 1200 | 1201))
            | (29, Some(10..=12))
    );
    Some(match main {
        // Without the quotes, YAML would make 9.010 the number 9.01.
        _ if is_known => format!("\"{id}\""),
        5 => "1byte_unsigned".into(),
        // 6.020 is no number.
        6 if sub.is_none() => "1byte_signed".into(),
        7 => "2byte_unsigned".into(),
        8 => "2byte_signed".into(),
        9 => "2byte_float".into(),
        12 => "4byte_unsigned".into(),
        13 => "4byte_signed".into(),
        14 => "4byte_float".into(),
        16 => "latin_1".into(),
        29 => "8byte_signed".into(),
        _ => return None,
    })
}

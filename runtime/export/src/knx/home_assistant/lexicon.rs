//! The English and German words that tell what an address or an object is for.

use std::collections::HashMap;
use std::sync::LazyLock;

bitflags::bitflags! {
    /// What words say.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    pub(super) struct Sense: u64 {
        const STATE = 1;
        const TARGET = 1 << 1;
        const ACTUAL = 1 << 2;
        const SWITCH = 1 << 3;
        const DIM = 1 << 4;
        const RELATIVE = 1 << 5;
        const VALUE = 1 << 6;
        const BRIGHTNESS = 1 << 7;
        const COLOUR = 1 << 8;
        const HUE = 1 << 9;
        const SATURATION = 1 << 10;
        const MOVE = 1 << 11;
        const STOP = 1 << 12;
        const STEP = 1 << 13;
        const POSITION = 1 << 14;
        const SLAT = 1 << 15;
        const TEMPERATURE = 1 << 16;
        const SHIFT = 1 << 17;
        const MODE = 1 << 18;
        const VALVE = 1 << 19;
        const FILLER = 1 << 20;
        /// All of the above. They tell the addresses of one thing apart, and not one thing from another.
        const ROLE = (1 << 21) - 1;

        const LIGHT = 1 << 21;
        const SOCKET = 1 << 22;
        const BLIND = 1 << 23;
        const SHUTTER = 1 << 24;
        const AWNING = 1 << 25;
        const GATE = 1 << 26;
        /// A cover of any kind.
        const SHADE = 1 << 27;
        const HEATING = 1 << 28;
        const SCENE = 1 << 29;
        const COVER_KIND = Self::BLIND.bits() | Self::SHUTTER.bits() | Self::AWNING.bits() | Self::GATE.bits();
        const COVER = Self::COVER_KIND.bits() | Self::SHADE.bits();

        /// A lock, a limit or the like, which has the type of a main function and is none.
        const AUXILIARY = 1 << 30;
        const CENTRAL = 1 << 31;
        /// A push button or a display, whose objects mirror those of an actuator.
        const CONTROL = 1 << 32;
        const PLACE = 1 << 33;
        const CHANNEL = 1 << 34;

        const WINDOW = 1 << 35;
        const DOOR = 1 << 36;
        const MOTION = 1 << 37;
        const PRESENCE = 1 << 38;
        const SMOKE = 1 << 39;
        const WATER = 1 << 40;
        const ALARM = 1 << 41;
        const DETECTOR = 1 << 42;
        const HUMIDITY = 1 << 43;
    }
}

/// Umlauts are spelled `ae`, `oe` and `ue`. A `*` stands for the rest of a compound. A word may have several senses.
const WORDS: &[(Sense, &str)] = &[
    (
        Sense::STATE,
        "status state stat sts rm fb feedback rueckmeldung rueckmeldungen rueckmeldeobjekt rueck zustand info statusobjekt",
    ),
    (
        Sense::TARGET,
        "soll sollwert sollwerte setpoint setpoints target set preset vorgabe vorgeben",
    ),
    (
        Sense::ACTUAL,
        "ist istwert istwerte actual current aktuell aktuelle aktueller aktuelles measured messwert gemessen",
    ),
    (
        Sense::SWITCH,
        "schalten schalt schaltobjekt schalter switch switching sw on off onoff ein aus an",
    ),
    (Sense::DIM, "dim dimm dimmen dimming dimmer heller dunkler brighter darker"),
    (Sense::RELATIVE, "relativ relative relatives relatively rel heller dunkler brighter darker"),
    (
        Sense::VALUE,
        "wert werte value val absolut absolute absolutes absolutely abs level prozent percent",
    ),
    (Sense::BRIGHTNESS, "helligkeit brightness"),
    (Sense::COLOUR, "farbe farb color colour rgb rgbw xyy kelvin"),
    (Sense::HUE, "farbton hue"),
    (Sense::SATURATION, "saettigung saturation"),
    (
        Sense::MOVE,
        "auf ab zu up down updown open close oeffnen schliessen move movement fahren langzeit langzeitbetrieb lz",
    ),
    (Sense::STOP, "stop stopp halt"),
    (Sense::STEP, "step schritt kurzzeit kurzzeitbetrieb kz"),
    (Sense::POSITION, "position positionen positions pos hoehe height"),
    (
        Sense::SLAT,
        "lamelle lamellen lamellenverstellung slat slats louvre louver winkel angle tilt",
    ),
    (Sense::TEMPERATURE, "temperatur temperaturen temperature temperatures temp kelvin"),
    (Sense::SHIFT, "verschiebung shift offset"),
    (
        Sense::MODE,
        "modus modi mode betriebsmodus betriebsmodi betriebsart betriebsmodusumschaltung",
    ),
    (Sense::VALVE, "ventil ventilstellung stellgroesse stellwert valve"),
    (
        Sense::FILLER,
        "und and of for the der die das fuer im in raum room operation selection vorwahl",
    ),
    (
        Sense::LIGHT,
        "*licht lichter *light lights lighting *lampe *lampen lamp lamps *leuchte *leuchten *beleuchtung dimmer spot spots *strahler led leds dali",
    ),
    (Sense::SOCKET, "*steckdose *steckdosen socket sockets outlet outlets"),
    (Sense::BLIND, "*jalousie jalousien jal raffstore raffstores blind blinds venetian"),
    (
        Sense::SHUTTER,
        "*rolladen *rollladen rollaeden rolllaeden rollo rollos roller rollershutter shutter shutters",
    ),
    (Sense::AWNING, "*markise markisen awning awnings"),
    (Sense::GATE, "tor garagentor hoftor gate"),
    (Sense::SHADE, "behang beschattung sonnenschutz shading cover covers vorhang curtain curtains"),
    (Sense::HEATING, "heizung heizen heating hvac rtr rtc thermostat klima climate fbh"),
    (Sense::SCENE, "*szene *szenen scene scenes szenennummer szenennebenstelle"),
    (
        Sense::AUXILIARY,
        "sperr* *sperre gesperrt lock locked locking block blocked blocking inhibit disable disabling enable freigabe \
         zwang* forced force priority prioritaet logic logical logik* verknuepfung treppen*funktion staircase timer \
         limit grenzwert* threshold schwell* min max minimum maximum minimal maximal error fault fehler* stoerung \
         overload ueberlast alarm automatik* automatic auto reference referenz* moving direction richtung end endlage* \
         upper lower obere untere night nacht* outside outdoor speichern save store",
    ),
    (Sense::CENTRAL, "zentral* central"),
    (Sense::CONTROL, "taste tasten taster wippe button buttons rocker pb display anzeige led"),
    (
        Sense::PLACE,
        "eg og ug dg kg *geschoss etage floor basement attic keller dachboden *zimmer raum room kueche kitchen bad \
         bath bathroom bedroom living dining wohnen essen schlafen kind wc flur diele gang hall buero office garage \
         garten garden terrasse balkon",
    ),
    (Sense::CHANNEL, "kanal channel ch output ausgang gruppe group"),
    (Sense::WINDOW, "*fenster fensterkontakt window windows"),
    (Sense::DOOR, "*tuer *tuere tuerkontakt door doors"),
    (Sense::MOTION, "bewegung bewegungsmelder bwm motion"),
    (Sense::PRESENCE, "praesenz praesenzmelder presence occupancy"),
    (Sense::SMOKE, "rauch rauchmelder rauchalarm smoke"),
    (Sense::WATER, "wassermelder wasseralarm leckage leak flood"),
    (Sense::ALARM, "*alarm *warnung alert warning stoerung fault"),
    (Sense::DETECTOR, "*melder *kontakt detector contact sensor"),
    (Sense::HUMIDITY, "*feuchte *feuchtigkeit humidity"),
];

/// The role words that German joins to the end of another word, as in `Fensterstatus`, or to its start.
const JOINED: [&str; 11] = [
    "status",
    "rueckmeldung",
    "temperatur",
    "position",
    "winkel",
    "verschiebung",
    "sollwert",
    "wert",
    "soll",
    "ist",
    "hoehe",
];

struct Lexicon {
    whole: HashMap<&'static str, Sense>,
    /// The start and the end of a compound.
    compounds: Vec<(&'static str, &'static str, Sense)>,
}

static LEXICON: LazyLock<Lexicon> = LazyLock::new(|| {
    let mut lexicon = Lexicon { whole: HashMap::new(), compounds: Vec::new() };
    for &(sense, words) in WORDS {
        for word in words.split_whitespace() {
            match word.split_once('*') {
                Some((start, end)) => lexicon.compounds.push((start, end, sense)),
                None => *lexicon.whole.entry(word).or_default() |= sense,
            }
        }
    }
    lexicon
});

/// One word or number of a text.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Word {
    /// In lower case, with umlauts spelled out.
    pub text: String,
    pub sense: Sense,
    /// Whether it says more than its sense, as `Deckenlicht` does beside `Licht`.
    pub is_compound: bool,
}

impl Word {
    pub fn is_number(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }
}

/// Splits at signs, between letters and digits, and inside the compounds that [`JOINED`] names.
pub(super) fn words(text: &str) -> Vec<Word> {
    let text = text
        .to_lowercase()
        .replace('ä', "ae")
        .replace('ö', "oe")
        .replace('ü', "ue")
        .replace('ß', "ss");
    let mut found = Vec::new();
    let text = text
        .split(' ')
        .map(|piece| if piece == "e/a" { "schalten" } else { piece })
        .collect::<Vec<_>>()
        .join(" ");
    for mut run in text.split(|c: char| !c.is_alphanumeric()) {
        while let Some(first) = run.chars().next() {
            let end = run
                .find(|c: char| c.is_ascii_digit() != first.is_ascii_digit())
                .unwrap_or(run.len());
            add_parts(&run[..end], &mut found);
            run = &run[end..];
        }
    }
    found
}

fn add_parts(word: &str, found: &mut Vec<Word>) {
    let is_known = |word: &str| LEXICON.whole.contains_key(word);
    let at_end = JOINED.iter().find_map(|end| {
        Some((word.strip_suffix(end)?, *end)).filter(|(rest, _)| rest.len() > 2 && *end != "ist")
    });
    let at_start = JOINED.iter().find_map(|start| {
        Some((*start, word.strip_prefix(start)?)).filter(|(_, rest)| is_known(rest))
    });
    match at_end.or(at_start).filter(|_| !is_known(word) && word.len() < 64) {
        Some((first, second)) => {
            // A compound may be joined with an `s`, as in `Helligkeitswert`.
            add_parts(
                first.strip_suffix('s').filter(|stem| is_known(stem)).unwrap_or(first),
                found,
            );
            add_parts(second, found);
        }
        None => found.push(look_up(word)),
    }
}

fn look_up(word: &str) -> Word {
    let (mut sense, mut is_compound) =
        (LEXICON.whole.get(word).copied().unwrap_or_default(), false);
    for &(start, end, of_compound) in &LEXICON.compounds {
        if word.starts_with(start) && word.ends_with(end) {
            sense |= of_compound;
            is_compound |= word.len() > start.len() + end.len();
        }
    }
    let plain = word.trim_start_matches('0');
    Word { text: if plain.is_empty() { "0" } else { plain }.to_owned(), sense, is_compound }
}

pub(super) fn sense_of(words: &[Word]) -> Sense {
    words.iter().map(|word| word.sense).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn compounds_and_numbers_come_apart() {
        let texts =
            |text| words(text).into_iter().map(|word| word.text).collect::<Vec<_>>().join(" ");
        assert_eq!(texts("Küche.Raum01 Solltemperatur"), "kueche raum 1 soll temperatur");
        assert_eq!(texts("Helligkeitswert Statuswert E/A"), "helligkeit wert status wert schalten");
        assert_eq!(sense_of(&words("Deckenlicht RM")), Sense::LIGHT | Sense::STATE);
    }
}

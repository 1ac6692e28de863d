//! The examples in `--help`.

pub(crate) const ALL: &str = "\
Examples:
  fieldbind show house.knxproj
  fieldbind check --strict house.knxproj profiles/
  fieldbind export house.knxproj --format json -o house.json
  fieldbind diff before.knxproj after.knxproj
  fieldbind dpt decode 9.001 0C1A

Exit codes:
  0  done, perhaps with warnings
  1  `check` found errors, `diff` found changes, or a datapoint or BACnet value is invalid
  2  unreadable input or wrong usage";

pub(crate) const SHOW: &str = "\
Examples:
  fieldbind show house.knxproj --language de --all
  fieldbind show terminals.xml --device 0x0A01
  fieldbind show - < drive.xdd";

pub(crate) const CHECK: &str = "\
Examples:
  fieldbind check house.knxproj
  fieldbind check --strict profiles/ plant.xml
  fieldbind check --format json drive.xdd";

pub(crate) const EXPORT: &str = "\
Examples:
  fieldbind export house.knxproj --format csv -o addresses.csv
  fieldbind export house.knxproj --format home-assistant -o knx.yaml
  fieldbind export house.knxproj --format html -o house.html
  fieldbind export drive.xdd --format eds --node-id 5
  fieldbind export terminals.xml --format sii --device 0x0A01:2 -o eeprom.bin
  fieldbind export servo.xml --module 1=0x20 --pdo 0x1A11
  fieldbind export plant.xml --with types.xml";

pub(crate) const DIFF: &str = "\
Examples:
  fieldbind diff before.knxproj after.knxproj
  fieldbind diff house.knxproj addresses.csv
  fieldbind diff old/terminals.xml terminals.xml --device 0x0A01 --format json";

pub(crate) const REWRITE: &str = "\
Examples:
  fieldbind rewrite drive.xdd -o copy.xdd
  fieldbind rewrite U.Level.xml -o U.Level.xml --update-crc";

pub(crate) const CSML: &str = "\
Examples:
  fieldbind csml encode plant.xml --with types.xml
  fieldbind csml decode Real 4441AC0000 --format json";

pub(crate) const DPT: &str = "\
Examples:
  fieldbind dpt list 9
  fieldbind dpt decode 9.001 0C1A
  fieldbind dpt encode 1.001 on --apdu";

pub(crate) const COMPLETIONS: &str = "\
Examples:
  source <(fieldbind completions bash)
  fieldbind completions fish > ~/.config/fish/completions/fieldbind.fish";

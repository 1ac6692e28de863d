//! Sound files of any size, grown from our samples, for tests of growth and for benchmarks.

mod knx;

use std::fs;

pub use self::knx::{ProgramShape, knx_program, knx_project, knx_site, knx_site_of};
use crate::archive::Files;
use crate::sample;

/// One piece for each number from 0.
pub fn repeat(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn text_of(name: &str) -> String {
    fs::read_to_string(sample(name)).expect("the sample is read")
}

/// A CSML library in which nine of ten definitions extend another, with an instance of every tenth.
pub fn csml(definitions: usize) -> String {
    let types = repeat(definitions, |at| match at % 10 {
        0 => format!(
            r#"<Object name="555-T{at}"><Real name="flow" value="1" maximum="40" units="liters-per-minute"/><Boolean name="on" value="true"/></Object>
"#
        ),
        rest => format!(
            r#"<Object name="555-T{at}" extends="555-T{}"><Unsigned name="count" value="{at}"/></Object>
"#,
            at - rest
        ),
    });
    let data = repeat(definitions / 10, |at| {
        format!(
            r#"<Object name="tap{at}" type="555-T{at}1"><Real name="flow" value="2.5"/></Object>"#
        )
        .replace("555-T01", "555-T1")
    });
    format!(
        r#"<CSML xmlns="http://bacnet.org/csml/1.2"><Definitions>{types}</Definitions>{data}</CSML>"#
    )
}

/// A POWERLINK configuration with this many more arrays, of about 14 kB each. Up to 16,000 have room.
pub fn powerlink(arrays: usize) -> String {
    let members = repeat(100, |at| {
        format!(
            r#"            <SubObject subIndex="{:02X}" name="Channel{at}" objectType="7" dataType="0006" accessType="rw" defaultValue="0x{at:04X}" PDOmapping="no"/>
"#,
            at + 1
        )
    });
    let objects = repeat(arrays, |at| {
        format!(
            r#"<Object index="{:04X}" name="Bank{at}" objectType="8" subNumber="101">
<SubObject subIndex="00" name="Count" objectType="7" dataType="0005" accessType="ro" defaultValue="100"/>
{members}</Object>
"#,
            0x2001 + at
        )
    });
    let last = r#"<Object index="6000""#;
    text_of("iso15745/belt-scale.xdc").replace(last, &(objects + last))
}

/// An ESI file whose devices each have a dictionary and a PDO, of about 5 kB together.
pub fn esi(devices: usize) -> String {
    let gate = text_of("esi/Sluice/gate.xml");
    let dictionary = gate.split("EtherCATDict>").nth(1).unwrap_or_default().trim_end_matches("</");
    let devices = repeat(devices, |at| {
        format!(
            r#"<Device><Type ProductCode="{at}" RevisionNo="1">SG-{at}</Type><Name>Gate drive {at}</Name><GroupType>Sluice</GroupType>
<Profile><ProfileNo>5001</ProfileNo>{dictionary}</Profile><Sm>Outputs</Sm>
<RxPdo Sm="0"><Index>#x1600</Index><Name>Command</Name><Entry><Index>#x7000</Index><SubIndex>0</SubIndex><BitLen>16</BitLen><Name>Target</Name><DataType>UINT</DataType></Entry></RxPdo></Device>
"#
        )
    });
    format!(
        "<EtherCATInfo><Vendor><Id>#xF00D</Id><Name>Example Works</Name></Vendor><Descriptions><Groups><Group><Type>Sluice</Type>\
         <Name>Sluices</Name></Group></Groups><Devices>{devices}</Devices></Descriptions></EtherCATInfo>"
    )
}

/// A folder of D2000 objects.
pub fn d2000(objects: usize) -> Files {
    let file = |at: usize| {
        let text = format!(
            "<ROOT><CFGRECORDS><TObjItemData><Name>U.Level{at}</Name><Typ>USER_VAR</Typ><uuid>{at:032X}</uuid></TObjItemData>\
             <tUserVarData><MANUAL>False</MANUAL></tUserVarData></CFGRECORDS></ROOT>"
        );
        (format!("U.Level{at}.xml"), text.into_bytes())
    };
    Files((0..objects).map(file).collect())
}

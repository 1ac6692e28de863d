//! KNX projects and application programs.

use super::{repeat, text_of};
use crate::archive::Files;
use crate::sample;

const PROGRAM: &str = "M-7F01_A-0410-10-77E2";

/// A KNX project with ten group addresses for each device. Up to 6,000 devices have room.
pub fn knx_project(devices: usize) -> Files {
    let device = |at: usize| {
        format!(
            r#"<DeviceInstance Id="P-0B17-0_DI-{at}" Address="{}" Name="Controller {at}" ProductRefId="M-7F01_H-RC8-1_P-QC.2DRC8" Hardware2ProgramRefId="M-7F01_H-RC8-1_HP-0410-10-77E2">
<ParameterInstanceRefs><ParameterInstanceRef RefId="{PROGRAM}_P-1_R-1" Value="0"/></ParameterInstanceRefs>
<ComObjectInstanceRefs><ComObjectInstanceRef RefId="O-1_R-1" Links="{}"/></ComObjectInstanceRefs>
<GroupObjectTree GroupObjectInstances="O-1_R-1"/></DeviceInstance>
"#,
            at % 250 + 1,
            repeat(10, |link| format!("GA-{} ", at * 10 + link)).trim_end(),
        )
    };
    project(devices, device)
}

/// A project whose devices have modules, and share this many programs of about 3 MB.
pub fn knx_site(devices: usize, programs: usize) -> Files {
    knx_site_of(devices, programs, ProgramShape { parameters: 2_000, channels: 4, languages: 0 })
}

/// What makes a program large.
#[derive(Clone, Copy)]
pub struct ProgramShape {
    /// Every tenth comes with an object.
    pub parameters: usize,
    /// Each shows every parameter.
    pub channels: usize,
    /// Each translates every parameter. Up to 26 have a name.
    pub languages: usize,
}

/// A project whose devices have modules, and share this many programs of one shape.
pub fn knx_site_of(devices: usize, programs: usize, shape: ProgramShape) -> Files {
    let first = text_of("knx/mill-yard/P-0B17/0.xml");
    let first = &first[first.find("<DeviceInstance").unwrap_or(0)..];
    let first = first.split_inclusive("</DeviceInstance>").next().unwrap_or_default();
    // xknxproject cannot number an object of a sub-module.
    let first: String = first
        .split_inclusive('\n')
        .filter(|it| !(it.contains("SM-1_O-") && it.contains("Links")))
        .collect();
    let renumbered = |text: &str, at: usize| {
        text.replace("0410-10", &format!("{:04X}-10", 0x1000 + at % programs))
            .replace("H-RC8-1", &format!("H-RC8-{}", at % programs))
    };
    let mut files = project(devices, |at| {
        renumbered(&first, at)
            .replace("_DI-1", &format!("_DI-{at}"))
            .replacen(r#"Address="1""#, &format!(r#"Address="{}""#, at % 250 + 1), 1)
            .replace("GA-", &format!("GA-{}", if at == 0 { String::new() } else { at.to_string() }))
    });
    let mut take = |name: &str| String::from_utf8(files.0.remove(name).unwrap_or_default());
    let program = take(&format!("M-7F01/{PROGRAM}.xml")).expect("the sample is UTF-8");
    let hardware = take("M-7F01/Hardware.xml").expect("the sample is UTF-8");
    let (start, end) = (hardware.find("<Hardware Id"), hardware.rfind("</Hardware>"));
    let one = &hardware[start.unwrap_or(0)..end.unwrap_or(0)];
    let all = hardware.replace(one, &repeat(programs, |at| renumbered(one, at)));
    files.0.insert("M-7F01/Hardware.xml".into(), all.into_bytes());
    let (before, after) = program.split_at(program.rfind("</Dynamic>").unwrap_or(0));
    let mut program = format!("{before}{}{after}", channels(shape.parameters, shape.channels));
    for (end, more) in static_lists(shape.parameters) {
        program = program.replacen(&format!("</{end}>"), &format!("{more}</{end}>"), 1);
    }
    let more = languages(shape);
    program = match program.contains("</Languages>") || more.is_empty() {
        true => program.replacen("</Languages>", &format!("{more}</Languages>"), 1),
        false => program.replacen(
            "</Manufacturer>",
            &format!("<Languages>{more}</Languages></Manufacturer>"),
            1,
        ),
    };
    for at in 0..programs {
        let name = renumbered(&format!("M-7F01/{PROGRAM}.xml"), at);
        files.0.insert(name, renumbered(&program, at).into_bytes());
    }
    files
}

/// An application program that is valid from schema 14 on. Each of its channels shows every parameter.
pub fn knx_program(parameters: usize, channel_count: usize) -> String {
    let lists =
        static_lists(parameters).map(|(name, items)| format!("<{name}>\n{items}</{name}>\n"));
    format!(
        r#"<KNX xmlns="http://knx.org/xml/project/14"><ManufacturerData><Manufacturer RefId="M-7F01"><ApplicationPrograms>
<ApplicationProgram Id="{PROGRAM}" Name="Large" ApplicationNumber="1040" ApplicationVersion="16" ProgramType="ApplicationProgram" MaskVersion="MV-07B0" LoadProcedureStyle="MergedProcedure" PeiType="0" DefaultLanguage="en-US" DynamicTableManagement="false" Linkable="false">
<Static><ParameterTypes><ParameterType Id="{PROGRAM}_PT-Count" Name="Count"><TypeNumber SizeInBit="8" Type="unsignedInt" minInclusive="0" maxInclusive="8"/></ParameterType></ParameterTypes>
{}</Static><Dynamic>{}</Dynamic></ApplicationProgram></ApplicationPrograms></Manufacturer></ManufacturerData></KNX>"#,
        lists.concat(),
        channels(parameters, channel_count),
    )
}

/// As deep as the lists stand in a vendor's file.
const INDENT: &str = "              ";

/// The items of a static section by their lists, with an object for every tenth parameter.
fn static_lists(parameters: usize) -> [(&'static str, String); 4] {
    let lines = |count, item: fn(usize) -> String| {
        repeat(count, |at| format!("{INDENT}{}\n", item(at + 100)))
    };
    let parameter = |at| {
        format!(
            r#"<Parameter Id="{PROGRAM}_P-{at}" Name="Setting{at}" ParameterType="{PROGRAM}_PT-Count" Text="Steps of scene {at}" Value="1" />"#
        )
    };
    let object = |at| {
        format!(
            r#"<ComObject Id="{PROGRAM}_O-{at}" Name="Scene{at}" Text="Scene {at}" Number="{at}" FunctionText="Recall" ObjectSize="1 Bit" ReadFlag="Disabled" WriteFlag="Enabled" CommunicationFlag="Enabled" TransmitFlag="Disabled" UpdateFlag="Disabled" ReadOnInitFlag="Disabled" />"#
        )
    };
    let parameter_ref =
        |at| format!(r#"<ParameterRef Id="{PROGRAM}_P-{at}_R-{at}" RefId="{PROGRAM}_P-{at}" />"#);
    let object_ref =
        |at| format!(r#"<ComObjectRef Id="{PROGRAM}_O-{at}_R-{at}" RefId="{PROGRAM}_O-{at}" />"#);
    [
        ("Parameters", lines(parameters, parameter)),
        ("ParameterRefs", lines(parameters, parameter_ref)),
        ("ComObjectTable", lines(parameters / 10, object)),
        ("ComObjectRefs", lines(parameters / 10, object_ref)),
    ]
}

fn languages(shape: ProgramShape) -> String {
    let texts = repeat(shape.parameters, |at| {
        format!(
            r#"{INDENT}<TranslationElement RefId="{PROGRAM}_P-{0}">
{INDENT}  <Translation AttributeName="Text" Text="Schritte der Szene {0}" />
{INDENT}</TranslationElement>
"#,
            at + 100
        )
    });
    let letters = ('a'..='z').take(shape.languages);
    let language = |letter| {
        format!(
            r#"<Language Identifier="qa{letter}"><TranslationUnit RefId="{PROGRAM}">
{texts}</TranslationUnit></Language>"#
        )
    };
    letters.map(language).collect::<Vec<_>>().concat()
}

fn channels(parameters: usize, count: usize) -> String {
    let choices = repeat(parameters, |at| {
        let id = format!("{PROGRAM}_P-{0}_R-{0}", at + 100);
        format!(
            r#"{INDENT}<choose ParamRefId="{id}">
{INDENT}  <when test="1">
{INDENT}    <ParameterRefRef RefId="{id}" />
{INDENT}  </when>
{INDENT}  <when default="true" />
{INDENT}</choose>
"#
        )
    });
    repeat(count, |at| {
        format!(
            r#"<Channel Id="{PROGRAM}_CH-{0}" Name="Scenes" Number="{0}"><ParameterBlock Id="{PROGRAM}_PB-{0}" Name="Steps">
{choices}</ParameterBlock></Channel>"#,
            at + 100
        )
    })
}

fn project(devices: usize, device: impl Fn(usize) -> String) -> Files {
    let line = |line: usize| {
        let own: String = (line * 250..devices.min(line * 250 + 250)).map(&device).collect();
        format!(
            r#"<Line Id="P-0B17-0_L-{line}" Address="{}"><Segment Id="P-0B17-0_S-{line}" Number="0" MediumTypeRefId="MT-0">{own}</Segment></Line>"#,
            line % 15 + 1
        )
    };
    let lines = devices.div_ceil(250);
    let areas = repeat(lines.div_ceil(15), |area| {
        let own: String = (area * 15..lines.min(area * 15 + 15)).map(line).collect();
        format!(r#"<Area Id="P-0B17-0_A-{area}" Address="{}">{own}</Area>"#, area + 1)
    });
    let rooms = repeat(devices, |at| {
        format!(
            r#"<Space Id="P-0B17-0_BP-{at}" Name="Room {at}" Type="Room"><DeviceInstanceRef RefId="P-0B17-0_DI-{at}"/></Space>"#
        )
    });
    let groups = repeat(devices * 10, |at| {
        format!(r#"<GroupAddress Id="P-0B17-0_GA-{at}" Address="{}" Name="Signal {at}"/>"#, at + 1)
    });
    let installation = format!(
        r#"<KNX xmlns="http://knx.org/xml/project/23" CreatedBy="fieldbind sample" ToolVersion="1.0">
<Project Id="P-0B17"><Installations><Installation Name="Mill" InstallationId="0">
<Topology>{areas}</Topology><Locations>{rooms}</Locations><GroupAddresses><GroupRanges>
<GroupRange Id="P-0B17-0_GR-1" Name="All" RangeStart="1" RangeEnd="65535">{groups}</GroupRange>
</GroupRanges></GroupAddresses></Installation></Installations></Project></KNX>"#
    );
    let mut files = Files::of_folder(sample("knx/mill-yard"));
    files.0.remove("P-0B17/1.xml");
    files.0.insert("P-0B17/0.xml".into(), installation.into_bytes());
    files
}

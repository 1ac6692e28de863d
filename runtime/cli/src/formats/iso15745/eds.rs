//! A CANopen device as an electronic data sheet (CiA 306).

use std::fmt::Display;
use std::io::{self, Write};

use fieldbind::iso15745::Device;
use fieldbind::iso15745::schema::Body;
use fieldbind::profile::{self, Access, DataType, Direction, Entry, Mapping, Object, Value};
use fieldbind::support::value::{Date, Time};

use crate::formats::profile::hex;
use crate::text::is_unsafe;

const BIT_RATES: [u16; 8] = [10, 20, 50, 125, 250, 500, 800, 1000];
const MANDATORY: [u16; 3] = [0x1000, 0x1001, 0x1018];

pub(super) fn write(device: Device<'_>, output: &mut dyn Write) -> io::Result<()> {
    let (mut view, mut sheet) = (device.view(), Sheet(output));
    // A section may stand only once.
    view.objects.dedup_by_key(|object| object.index);
    view.objects
        .iter_mut()
        .for_each(|object| object.sub_objects.dedup_by_key(|entry| entry.sub_index));
    let body = device.device_body().map(|it| &it.base).or(device.network_body().map(|it| &it.base));
    sheet.file_info(body.unwrap_or(&Body::default()))?;
    sheet.device_info(device, &view)?;
    sheet.section("DummyUsage")?;
    let dummies = device
        .network_body()
        .and_then(|it| it.application_layers.as_ref())
        .map_or(&[][..], |it| it.dummy_usage());
    for name in (1..=7).map(|code| format!("Dummy{code:04}")) {
        sheet.key(
            &name,
            u8::from(dummies.iter().any(|dummy| *dummy.entry == format!("{name}=1"))),
        )?;
    }
    let list_of = |index: u16| match index {
        _ if MANDATORY.contains(&index) => "MandatoryObjects",
        0x2000..=0x5FFF => "ManufacturerObjects",
        _ => "OptionalObjects",
    };
    for list in ["MandatoryObjects", "OptionalObjects", "ManufacturerObjects"] {
        let objects: Vec<_> = view
            .objects
            .iter()
            .filter_map(|it| Some((it.index?, it)))
            .filter(|it| list_of(it.0) == list)
            .collect();
        sheet.section(list)?;
        sheet.key("SupportedObjects", objects.len())?;
        (1..).zip(&objects).try_for_each(|(number, it): (usize, _)| {
            sheet.key(&number.to_string(), hex(Some(it.0), 4))
        })?;
        objects.into_iter().try_for_each(|(index, object)| sheet.object(index, object))?;
    }
    Ok(())
}

struct Sheet<'a>(&'a mut dyn Write);

impl Sheet<'_> {
    fn section(&mut self, name: &str) -> io::Result<()> {
        write!(self.0, "{}[{name}]\r\n", if name == "FileInfo" { "" } else { "\r\n" })
    }

    /// The format has no escapes. So a value stays on its line, and no part of it can pass for a comment.
    fn key(&mut self, name: &str, value: impl Display) -> io::Result<()> {
        let mut line = String::new();
        for c in value.to_string().chars().map(|c| if is_unsafe(c) { ' ' } else { c }) {
            if c == ';' {
                line.truncate(line.trim_end().len());
            }
            line.push(c);
        }
        write!(self.0, "{name}={}\r\n", line.trim())
    }

    fn file_info(&mut self, body: &Body) -> io::Result<()> {
        let stem = body
            .file_name
            .as_deref()
            .map_or("device", |name| name.rsplit_once('.').map_or(name, |it| it.0));
        let mut numbers = body
            .file_version
            .iter()
            .flat_map(|it| it.split('.'))
            .map(|it| it.trim().parse::<u8>().ok());
        self.section("FileInfo")?;
        self.key("FileName", format_args!("{stem}.eds"))?;
        self.key("FileVersion", numbers.next().flatten().unwrap_or(1))?;
        self.key("FileRevision", numbers.next().flatten().unwrap_or(0))?;
        self.key("EDSVersion", "4.0")?;
        self.key("Description", "")?;
        self.moment("Creation", body.file_creation_date, body.file_creation_time.as_ref())?;
        self.key("CreatedBy", body.file_creator.as_deref().unwrap_or_default())?;
        self.moment(
            "Modification",
            body.file_modification_date,
            body.file_modification_time.as_ref(),
        )?;
        body.file_modified_by.iter().try_for_each(|author| self.key("ModifiedBy", author))
    }

    fn moment(&mut self, name: &str, date: Option<Date>, time: Option<&Time>) -> io::Result<()> {
        let Some(date) = date else { return Ok(()) };
        let (hour, minute) = time.map_or((0, 0), |time| (time.hour(), time.minute()));
        let half = if hour < 12 { "AM" } else { "PM" };
        self.key(
            &format!("{name}Time"),
            format_args!("{:02}:{minute:02}{half}", (hour + 11) % 12 + 1),
        )?;
        self.key(
            &format!("{name}Date"),
            format_args!("{:02}-{:02}-{:04}", date.month(), date.day(), date.year()),
        )
    }

    fn device_info(&mut self, device: Device<'_>, view: &profile::Device<'_>) -> io::Result<()> {
        let network = device.network_body();
        let management = network.and_then(|it| it.network_management.clone()).unwrap_or_default();
        let (slave, master) = (
            management.canopen_features.unwrap_or_default(),
            management.canopen_master_features.unwrap_or_default(),
        );
        let rates = network
            .and_then(|it| it.transport_layers.as_ref()?.physical_layer.as_ref())
            .map_or(&[][..], |it| it.baud_rate());
        let order_code =
            device.device_body().and_then(|it| it.identity.as_ref()?.order_numbers.first());
        let pdos = |direction| view.pdos.iter().filter(|pdo| pdo.direction == direction).count();
        self.section("DeviceInfo")?;
        self.key("VendorName", view.vendor_name)?;
        self.key("VendorNumber", hex(view.vendor_id.or(Some(0)), 8))?;
        self.key("ProductName", view.product_name)?;
        self.key("ProductNumber", hex(view.product_code.or(Some(0)), 8))?;
        self.key("RevisionNumber", hex(view.revision.or(Some(0)), 8))?;
        self.key("OrderCode", order_code.map_or("", |it| &it.value))?;
        for rate in BIT_RATES {
            self.key(
                &format!("BaudRate_{rate}"),
                u8::from(rates.iter().any(|it| *it.value == format!("{rate} Kbps"))),
            )?;
        }
        self.key("SimpleBootUpMaster", u8::from(master.boot_up_master()))?;
        self.key("SimpleBootUpSlave", u8::from(slave.boot_up_slave()))?;
        self.key("Granularity", slave.granularity.unwrap_or(0))?;
        self.key("DynamicChannelsSupported", slave.dynamic_channels())?;
        self.key("GroupMessaging", u8::from(slave.group_messaging()))?;
        self.key("NrOfRXPDO", pdos(Direction::Receive))?;
        self.key("NrOfTXPDO", pdos(Direction::Transmit))?;
        self.key("LSS_Supported", u8::from(slave.layer_setting_service_slave()))
    }

    fn object(&mut self, index: u16, object: &Object<'_>) -> io::Result<()> {
        self.section(&format!("{index:04X}"))?;
        if object.sub_objects.is_empty() {
            return self.variable(&object.entry);
        }
        let members =
            || object.sub_objects.iter().filter_map(|entry| Some((entry.sub_index?, entry)));
        self.key("ParameterName", &object.entry.name)?;
        self.key("ObjectType", if object.object_type == Some(8) { "0x8" } else { "0x9" })?;
        self.key("SubNumber", members().count())?;
        members().try_for_each(|(sub_index, entry)| {
            self.section(&format!("{index:04X}sub{sub_index:X}"))
                .and_then(|()| self.variable(entry))
        })
    }

    fn variable(&mut self, entry: &Entry<'_>) -> io::Result<()> {
        // A field of an odd size travels in the next larger integer.
        let ty = match entry.data_type.unwrap_or(DataType::Domain) {
            DataType::Unsigned(bits) => DataType::Unsigned(bits.next_multiple_of(8)),
            other => other,
        };
        self.key("ParameterName", &entry.name)?;
        self.key("ObjectType", "0x7")?;
        self.key("DataType", hex(ty.code().or(DataType::Domain.code()), 4))?;
        self.key(
            "AccessType",
            entry.access.filter(|&access| access != Access::None).unwrap_or(Access::ReadOnly),
        )?;
        for (name, value) in [
            ("DefaultValue", &entry.default),
            ("LowLimit", &entry.low_limit),
            ("HighLimit", &entry.high_limit),
        ] {
            match value {
                None | Some(Value::Invalid(_)) => Ok(()),
                Some(Value::Boolean(value)) => self.key(name, u8::from(*value)),
                Some(Value::Integer(number @ 0..)) if matches!(ty, DataType::Unsigned(_)) => {
                    self.key(name, format_args!("0x{number:X}"))
                }
                Some(value) => self.key(name, value),
            }?;
        }
        self.key(
            "PDOMapping",
            u8::from(entry.mapping.is_some_and(|mapping| mapping != Mapping::No)),
        )
    }
}

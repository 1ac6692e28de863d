//! Typed readers and writers for the engineering files of building and industrial automation.
//!
//! Each module is generated from the schemas in `fieldbind-schemas`, and has a cargo feature of its
//! name. [`support::Document`] reads and writes the types.

#![cfg_attr(not(feature = "__xml"), no_std)]

pub use fieldbind_support as support;

/// KNX datapoint types: a Rust type for each subtype, and a lookup for those known only at run time.
///
/// Nothing here allocates, and the feature `dpt` alone works without `std`.
///
/// ```
/// use fieldbind_generated::dpt::{self, Datapoint, HvacMode, Service, Switch, Temperature};
///
/// assert_eq!(Temperature::new(-30.0)?.encode()?[..], [0x8A, 0x24]);
/// assert!(Temperature::new(-300.0).is_err());
/// assert_eq!(HvacMode::decode(&[1])?, HvacMode::Comfort);
/// assert!(Switch::On.encode()?.apdu(Service::Write).eq([0x00, 0x81]));
///
/// let humidity = dpt::find("DPST-9-7").unwrap();
/// assert_eq!(humidity.decode(&[0x14, 0x65])?.to_string(), "45 %");
/// # Ok::<(), dpt::Error>(())
/// ```
#[cfg(feature = "dpt")]
pub mod dpt {
    include!(concat!(env!("OUT_DIR"), "/dpt.rs"));
}

/// KNX projects, product data and master data, of ETS schema versions 11 to 23.
///
/// ```
/// use fieldbind_generated::knx::Knx;
/// use fieldbind_generated::support::{Document, ReadOptions};
///
/// let xml = r#"<KNX xmlns="http://knx.org/xml/project/20" CreatedBy="a text editor">
///     <Project Id="P-0001" />
/// </KNX>"#;
/// let document = Document::<Knx>::read(xml.as_bytes(), &ReadOptions::strict())?;
/// assert_eq!(document.created_by.as_deref(), Some("a text editor"));
/// assert_eq!(document.namespace(), "http://knx.org/xml/project/20");
/// # Ok::<(), fieldbind_generated::support::Error>(())
/// ```
#[cfg(feature = "knx")]
pub mod knx {
    include!(concat!(env!("OUT_DIR"), "/knx.rs"));
}

/// BACnet's Control System Modeling Language, in all its namespaces.
///
/// ```
/// use fieldbind_generated::csml::Root;
/// use fieldbind_generated::support::{Document, ReadOptions};
///
/// let xml = r#"<Real xmlns="http://bacnet.org/csml/1.2" name="flow" value="7.5"/>"#;
/// let document = Document::<Root>::read(xml.as_bytes(), &ReadOptions::strict())?;
/// assert!(matches!(&document.root, Root::Real(real) if real.value == Some(7.5)));
/// # Ok::<(), fieldbind_generated::support::Error>(())
/// ```
#[cfg(feature = "csml")]
pub mod csml {
    include!(concat!(env!("OUT_DIR"), "/csml.rs"));
}

/// ISO 15745 device profiles: Modbus TCP, EtherCAT and EPL of 2007, POWERLINK's DS 311 and CANopen's CiA 311.
///
/// ```
/// use fieldbind_generated::iso15745::TextResource;
/// use fieldbind_generated::support::{Document, ReadOptions};
///
/// let xml = r#"<textResource lang="de"><textEntry textID="fan">Lüfter</textEntry></textResource>"#;
/// let document = Document::<TextResource>::read(xml.as_bytes(), &ReadOptions::strict())?;
/// assert_eq!(&*document.text_entries[0].value, "Lüfter");
/// # Ok::<(), fieldbind_generated::support::Error>(())
/// ```
#[cfg(feature = "iso15745")]
pub mod iso15745 {
    include!(concat!(env!("OUT_DIR"), "/iso15745.rs"));
}

/// EtherCAT slave information (ESI), with its module, dictionary and diagnosis files.
///
/// ```
/// use fieldbind_generated::esi::ModuleFile;
/// use fieldbind_generated::support::{Document, ReadOptions};
///
/// let xml = "<EtherCATModule><Vendor><Id>#x1F</Id></Vendor><Modules/></EtherCATModule>";
/// let document = Document::<ModuleFile>::read(xml.as_bytes(), &ReadOptions::strict())?;
/// assert_eq!(document.vendor.id.get(), Some(31));
/// # Ok::<(), fieldbind_generated::support::Error>(())
/// ```
#[cfg(feature = "esi")]
pub mod esi {
    include!(concat!(env!("OUT_DIR"), "/esi.rs"));
}

/// The export files of the D2000 SCADA system.
///
/// ```
/// use fieldbind_generated::d2000::Export;
/// use fieldbind_generated::support::{Document, ReadOptions};
///
/// let xml = "<ROOT><CFGRECORDS><TOBJItemData><Name>U.Level</Name></TOBJItemData><tOther/></CFGRECORDS></ROOT>";
/// let document = Document::<Export>::read(xml.as_bytes(), &ReadOptions::strict())?;
/// assert_eq!(document.records.item.name, "U.Level");
/// assert_eq!(document.records.extras.elements().count(), 1);
/// # Ok::<(), fieldbind_generated::support::Error>(())
/// ```
#[cfg(feature = "d2000")]
pub mod d2000 {
    include!(concat!(env!("OUT_DIR"), "/d2000.rs"));
}

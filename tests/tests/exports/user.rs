//! A program that writes each export through its own function. It is compiled here, and in a crate outside the checkout.

use std::error::Error;
use std::fs::File;
use std::path::Path;

use fieldbind::AnyFile;
use fieldbind_export::{Options, csml, d2000, esi, iso15745, knx};

/// Writes each export of a file into `folder`, under the name of the function that wrote it.
pub fn write_each(path: &Path, folder: &Path) -> Result<(), Box<dyn Error>> {
    macro_rules! write_with {
        ($view:expr, $module:ident: $($function:ident),*) => {{
            let view = $view;
            $($module::$function(&view, &Options::new(), File::create(folder.join(stringify!($function)))?)?;)*
        }};
    }
    let file = fieldbind::Options::new().node_id(5).open(path)?;
    match &file {
        AnyFile::Knx(project) => {
            write_with!(project.resolve()?, knx: summary, json, csv, xknxproject, ets_csv, ets_xml, home_assistant, html)
        }
        AnyFile::Csml(model) => write_with!(model.resolve(), csml: summary, json, csv, csml, html),
        AnyFile::Iso15745(profile) => {
            write_with!(profile.resolve(), iso15745: summary, json, csv, eds, dcf, html)
        }
        AnyFile::Esi(description) => {
            write_with!(description.resolve(), esi: summary, json, csv, html)
        }
        AnyFile::D2000(objects) => write_with!(objects.resolve(), d2000: summary, json, csv, html),
        _ => return Err("the file is of a new format".into()),
    }
    fieldbind_export::diagnostics::json(
        file.check().diagnostics(),
        File::create(folder.join("check"))?,
    )?;
    let temperature = fieldbind::dpt::find("9.001").ok_or("there is no such type")?;
    fieldbind_export::dpt::types_json([temperature], File::create(folder.join("types"))?)?;
    fieldbind_export::dpt::value_json(
        &temperature.decode(&[0x0C, 0x1A])?,
        File::create(folder.join("value"))?,
    )?;
    Ok(())
}

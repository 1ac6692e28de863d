//! What is timed: real files if the corpus is there, and otherwise generated ones.

use std::fs::{self, File};
use std::io::Read;
use std::path::PathBuf;

pub const LARGE_PROJECT: &str = "knx/blizzard26__ExampleProject.knxproj";

pub fn corpus(path: &str) -> Option<PathBuf> {
    Some(fieldbind_tests::corpus::folder()?.join(path)).filter(|path| path.exists())
}

/// A file of the corpus or, after a `!`, a member of an archive there. The peers need it as UTF-8.
pub fn real_text(path: &str) -> Option<String> {
    let Some((archive, member)) = path.split_once('!') else {
        let text = fieldbind_tests::lossless::decode(&fs::read(corpus(path)?).ok()?);
        let body = text.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
        return Some(body.map_or(&*text, |(_, body)| body).to_owned());
    };
    let mut archive = zip::ZipArchive::new(File::open(corpus(archive)?).ok()?).ok()?;
    let mut text = String::new();
    archive.by_name(member).ok()?.read_to_string(&mut text).ok()?;
    Some(text.trim_start_matches('\u{feff}').to_owned())
}

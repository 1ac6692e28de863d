//! Reads the largest program while the key of a protected project is derived. Deriving keeps only one core busy.

use std::io::Read;
use std::thread::{self, JoinHandle};

use fieldbind_support::Document;

use super::{Extent, has_all_needed};
use crate::knx::lookup::IndexedDocument;
use crate::knx::schema::Knx;
use crate::shared::container::read_ahead::buffered;
use crate::shared::limits::Limits;
use crate::shared::options::Options;
use crate::shared::threads::{CoreClaim, stack_bytes};

/// No device may turn out to need the program, so the guess must cost little of the file's budget.
const LARGEST: u64 = 32 << 20;

/// The lean outline of a program, with all its objects. The result is `None` if reading failed or left out
/// a parameter that a name needs.
pub(in crate::knx) type HeadStart = JoinHandle<Option<IndexedDocument>>;

/// Starts on a program of `size` bytes, if the options ask for that and the guess is cheap.
pub(in crate::knx) fn head_start(
    stream: Box<dyn Read + Send>,
    size: u64,
    file: Option<String>,
    options: &Options,
) -> Option<HeadStart> {
    if !options.expects_objects || size > LARGEST || options.limits != Limits::default() {
        return None;
    }
    let (builder, options) =
        (thread::Builder::new().stack_size(stack_bytes(&options.limits)), options.clone());
    let core = CoreClaim::take();
    let read = move || {
        let _core = core;
        let reading = options.of_reader(file.as_deref());
        let reading = super::options(reading, options.language.clone(), Extent::Lean(None));
        let document = Document::<Knx>::read(buffered(stream, size), &reading).ok()?;
        let outline = IndexedDocument::of(document.into(), &options).ok()?;
        has_all_needed(outline.borrow_dependent()).then_some(outline)
    };
    builder.spawn(read).ok()
}

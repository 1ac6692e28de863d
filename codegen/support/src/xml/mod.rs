//! XML without schemas: from bytes to tokens with resolved names, on top of quick-xml.

mod budget;
mod charset;
mod decoder;
mod doctype;
mod encoder;
mod entities;
mod faults;
mod frame;
mod glimpse;
mod input;
mod lines;
mod locate;
mod namespaces;
mod recording;
mod repeats;
mod replay;
mod root;
mod rules;
mod shapes;
mod skipper;
mod start_tags;
pub(crate) mod style;
mod subset;
mod tag;
mod tokens;

pub(crate) use charset::Charset;
pub(crate) use encoder::Encoder;
pub(crate) use frame::{Frame, Outside, USUAL_INDENT};
pub use glimpse::Glimpse;
pub(crate) use glimpse::Pick;
pub(crate) use locate::locate;
pub use replay::{Listener, Replayed, replay};
pub use root::root_name;
pub(crate) use skipper::Skipper;
pub(crate) use tag::{Buffers, Tag, TagAttribute};
pub(crate) use tokens::{Token, Tokens};

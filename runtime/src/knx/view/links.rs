//! The link between a communication object and a group address.

use super::registry::StatedLink;
use super::{Group, Object};

/// One object's use of one group address.
#[derive(Debug, Clone, Copy)]
pub struct Link<'a> {
    group: Group<'a>,
    object: Object<'a>,
    is_sending: bool,
    is_acknowledged: bool,
}

impl<'a> Link<'a> {
    pub(super) fn new(group: Group<'a>, object: Object<'a>, stated: StatedLink<'_>) -> Self {
        Self {
            group,
            object,
            is_sending: stated.is_sending,
            is_acknowledged: stated.is_acknowledged,
        }
    }

    /// The group address.
    pub fn group(self) -> Group<'a> {
        self.group
    }

    /// The object.
    pub fn object(self) -> Object<'a> {
        self.object
    }

    /// Whether this is the object's sending address. It only listens to its others.
    pub fn is_sending(self) -> bool {
        self.is_sending
    }

    /// Whether the device acknowledges telegrams to this address, which matters on powerline.
    pub fn is_acknowledged(self) -> bool {
        self.is_acknowledged
    }
}

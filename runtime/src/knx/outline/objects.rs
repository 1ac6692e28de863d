//! Leaves out the objects that no device of the project has. A program may define thousands, and a device use ten.

use std::sync::Arc;

use foldhash::HashSet;

use crate::knx::schema::DeviceInstance;

/// The objects that an outline keeps, each by the `O-n` that its id and the ids of its references have in them.
#[derive(Clone)]
pub(in crate::knx) struct KeptObjects(Arc<HashSet<Box<str>>>);

impl KeptObjects {
    /// The objects that these devices configure, or list in their trees.
    pub(in crate::knx) fn of<'a>(devices: impl Iterator<Item = &'a DeviceInstance>) -> Self {
        let mut keys = HashSet::default();
        for device in devices {
            keys.extend(device.com_object_instance_refs().iter().filter_map(|it| key(&it.ref_id)));
            let Some(tree) = &device.group_object_tree else { continue };
            keys.extend(tree.group_object_instances.iter().flatten().filter_map(|id| key(id)));
            let mut pending: Vec<_> = tree.nodes().iter().collect();
            while let Some(node) = pending.pop() {
                keys.extend(node.group_object_instances.iter().flatten().filter_map(|id| key(id)));
                pending.extend(node.nodes());
            }
        }
        Self(Arc::new(keys.into_iter().map(Box::from).collect()))
    }

    /// Whether the object or the reference of this id is kept. One whose id has an unusual form always is.
    pub(in crate::knx) fn has(&self, id: &str) -> bool {
        key(id).is_none_or(|key| self.0.contains(key))
    }
}

fn key(id: &str) -> Option<&str> {
    id.rsplit(['_']).find(|segment| segment.starts_with("O-"))
}

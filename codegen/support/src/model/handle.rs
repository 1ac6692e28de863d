//! Handles by which a value remembers a part of the static tables.
//!
//! A `&'static` would be simpler. But the compiler does not cache a proof that meets a lifetime, so with one below
//! `Extras` it walks the whole schema again for each type that it proves `Send` and `Sync`. For a large schema, that
//! is a quarter of the build.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::{PoisonError, RwLock};

static TARGETS: RwLock<Vec<&'static (dyn Any + Sync)>> = RwLock::new(Vec::new());

/// Stands for a `&'static T`. Plans make them, once for each type, so their number is bounded by the schemas.
pub(crate) struct Handle<T> {
    /// Lets a comparison do without the lock.
    address: usize,
    number: u32,
    target: PhantomData<fn() -> T>,
}

impl<T: Any + Sync> Handle<T> {
    pub fn register(target: &'static T) -> Self {
        let mut targets = TARGETS.write().unwrap_or_else(PoisonError::into_inner);
        let number = targets.len() as u32;
        targets.push(target);
        Self { address: std::ptr::from_ref(target).addr(), number, target: PhantomData }
    }

    pub fn is(self, target: &T) -> bool {
        self.address == std::ptr::from_ref(target).addr()
    }

    pub fn get(self) -> &'static T {
        let targets = TARGETS.read().unwrap_or_else(PoisonError::into_inner);
        let target: &'static dyn Any = targets[self.number as usize];
        target.downcast_ref().expect("a handle has the type that it was registered with")
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Handle<T> {}

//! Reads the application programs that an export will need on all cores.

use std::cmp::Reverse;
use std::sync::Mutex;
use std::thread;

use fieldbind::internal::{CoreClaim, cores, stack_bytes};
use fieldbind::knx::{Application, Device, Installation, Resolved};

/// Each thread holds a program, and the allocator keeps an arena of 64 MiB of address space for it. More would not
/// fit into 2 GiB beside a full budget.
const MOST_THREADS: usize = 4;

/// Whether the project links any of its objects, which can be told without its program.
pub(super) fn has_links(device: Device<'_>) -> bool {
    device.element().com_object_instance_refs().iter().any(|object| {
        object.connectors.is_some() || object.links.as_ref().is_some_and(|links| !links.is_empty())
    })
}

/// Has the project keep the outline of the program of each `wanted` device.
pub(super) fn programs(file: &Resolved<'_>, wanted: fn(Device<'_>) -> bool) {
    let devices = file.installations().flat_map(Installation::devices).filter(|&it| wanted(it));
    on_all_cores(file, devices.filter_map(Device::application).collect(), |program| {
        program.name();
    });
}

/// Has the project keep all of each program that a device uses or, in product data, of every program.
pub(super) fn whole_programs(file: &Resolved<'_>) {
    let devices = file.installations().flat_map(Installation::devices);
    let of_product_data = file.applications().filter(|_| file.id().is_none());
    let programs = devices.filter_map(Device::application).chain(of_product_data);
    // The project keeps a failure, and the export reports it.
    on_all_cores(file, programs.collect(), |program| drop(program.element()));
}

fn on_all_cores<'a>(
    file: &Resolved<'_>,
    mut programs: Vec<Application<'a>>,
    read: fn(Application<'a>),
) {
    // With the largest first, the threads end at about the same time.
    programs.sort_by_key(|program| (Reverse(program.part().size()), program.id()));
    programs.dedup_by_key(|program| program.id());
    let threads = cores().min(MOST_THREADS).min(programs.len());
    let stack_bytes = stack_bytes(file.project().limits());
    let queue = Mutex::new(programs.into_iter());
    let next = || queue.lock().ok()?.next();
    let claims = Mutex::new(Vec::from_iter((1..threads).map(|_| CoreClaim::take())));
    let work = || {
        while let Some(program) = next() {
            read(program);
        }
        // Its core can now unzip for a thread that is still reading.
        drop(claims.lock().map(|mut claims| claims.pop()));
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // Without the thread, this one does its share.
            drop(thread::Builder::new().stack_size(stack_bytes).spawn_scoped(scope, work));
        }
        work();
    });
}

//! Counts allocations, and the bytes that a tree holds.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use crate::table::Table;
use crate::{inputs, json, lua, race};

#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// Calls that allocate or grow.
    pub allocations: usize,
    /// Bytes still allocated at the end, spare capacity included.
    pub held: isize,
    pub peak: isize,
}

thread_local! {
    /// `None` while nothing is being counted, so that timed code pays only for a test.
    static USAGE: Cell<Option<Usage>> = const { Cell::new(None) };
}

/// What `work` allocates. Its result is dropped only after the count.
pub fn usage<T>(work: impl FnOnce() -> T) -> Usage {
    USAGE.set(Some(Usage::default()));
    let _result = std::hint::black_box(work());
    USAGE.take().unwrap_or_default()
}

pub fn report() {
    report_validation();
    report_trees();
}

fn report_validation() {
    let race::Race { parsers, inputs, .. } = json::validation_race();
    let names = inputs.iter().map(|input| input.name.as_str());
    let mut table = Table::new(["Parser"].into_iter().chain(names));
    for parser in &parsers {
        let counts = inputs.iter().map(|input| {
            // What a parser sets up on its first use is not counted.
            race::measured(parser, input);
            usage(|| race::measured(parser, input)).allocations.to_string()
        });
        table.row(parser.name, counts);
    }
    table.print("JSON, validating only (allocations)");
}

fn report_trees() {
    let input = inputs::lua();
    let mut table = Table::new(["Parser", "Tree", "Peak while parsing"]);
    for (name, tree_usage) in lua::TREES {
        let usages: Vec<Usage> = input.texts.iter().map(|text| tree_usage(text)).collect();
        let per_byte = |bytes: fn(&Usage) -> isize| {
            format!("{:.1}", usages.iter().map(bytes).sum::<isize>() as f64 / input.bytes() as f64)
        };
        table.row(name, [per_byte(|usage| usage.held), per_byte(|usage| usage.peak)]);
    }
    table.print(&format!("Lua, {} (bytes for each byte of source)", input.name));
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Counting;

#[inline]
fn record(freed: usize, allocated: usize) {
    if let Some(mut usage) = USAGE.get() {
        usage.allocations += usize::from(allocated > freed);
        usage.held += allocated.cast_signed() - freed.cast_signed();
        usage.peak = usage.peak.max(usage.held);
        USAGE.set(Some(usage));
    }
}

// SAFETY: every call goes to the system's allocator unchanged, and `record` does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(0, layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }
}

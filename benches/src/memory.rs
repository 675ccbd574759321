//! Counts allocations, and the bytes that a tree holds.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use crate::inputs::Input;
use crate::table::Table;
use crate::{inputs, json, lua, python, race};

#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// Calls that allocate or grow.
    pub allocations: usize,
    /// Bytes still allocated at the end, spare capacity included.
    pub held: isize,
    pub peak: isize,
}

pub type TreeUsage = fn(&str) -> Usage;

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
    report_trees("Lua", &inputs::lua(), lua::TREES);
    if let Some(input) = python::common_input() {
        report_trees("Python", &input, python::TREES);
    }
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

fn report_trees(language: &str, input: &Input, trees: &[(&str, TreeUsage)]) {
    let mut table = Table::new(["Parser", "Tree", "Peak while parsing"]);
    for (name, tree_usage) in trees {
        let usages: Vec<Usage> = input.texts.iter().map(|text| tree_usage(text)).collect();
        let per_byte = |bytes: fn(&Usage) -> isize| {
            format!("{:.1}", usages.iter().map(bytes).sum::<isize>() as f64 / input.bytes() as f64)
        };
        table.row(name, [per_byte(|usage| usage.held), per_byte(|usage| usage.peak)]);
    }
    table.print(&format!("{language}, {} (bytes for each byte of source)", input.name));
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

/// tree-sitter allocates in C. Its blocks count at the size that `malloc` has rounded them up to.
#[cfg(all(feature = "peers", target_os = "linux"))]
pub mod in_c {
    use libc::{c_void, malloc_usable_size};

    use super::{Usage, record};

    pub fn usage<T>(work: impl FnOnce() -> T) -> Usage {
        // SAFETY: there is one thread, and both allocators are the C library's, so blocks may mix.
        unsafe {
            tree_sitter::set_allocator(Some(tree_sitter::Allocator {
                malloc,
                calloc,
                realloc,
                free,
            }))
        };
        let usage = super::usage(work);
        unsafe { tree_sitter::set_allocator(None) };
        usage
    }

    unsafe fn counted(freed: usize, block: *mut c_void) -> *mut c_void {
        record(freed, unsafe { malloc_usable_size(block) });
        block
    }

    unsafe extern "C" fn malloc(size: usize) -> *mut c_void {
        unsafe { counted(0, libc::malloc(size)) }
    }

    unsafe extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
        unsafe { counted(0, libc::calloc(count, size)) }
    }

    unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
        unsafe { counted(malloc_usable_size(block), libc::realloc(block, size)) }
    }

    unsafe extern "C" fn free(block: *mut c_void) {
        record(unsafe { malloc_usable_size(block) }, 0);
        unsafe { libc::free(block) }
    }
}

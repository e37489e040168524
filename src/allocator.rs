//! The allocator of the static engine for Linux. musl's own is slow for small blocks, above all on
//! several threads.

use std::alloc::{GlobalAlloc, Layout, System};

use mimalloc::MiMalloc;

/// musl maps such a block by itself: it grows without a copy, and goes back to the system when it is
/// freed. mimalloc would keep the memory of a large command for as long as the engine is idle.
const LARGE_BYTES: usize = 1024 * 1024;

struct BySize;

#[global_allocator]
static ALLOCATOR: BySize = BySize;

fn is_large(size: usize) -> bool {
    size >= LARGE_BYTES
}

// SAFETY: a block's size alone decides which allocator owns it, and callers always pass that size back.
unsafe impl GlobalAlloc for BySize {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        unsafe { if is_large(layout.size()) { System.alloc(layout) } else { MiMalloc.alloc(layout) } }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        unsafe {
            if is_large(layout.size()) { System.alloc_zeroed(layout) } else { MiMalloc.alloc_zeroed(layout) }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe {
            if is_large(layout.size()) {
                System.dealloc(block, layout)
            } else {
                MiMalloc.dealloc(block, layout)
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        match (is_large(layout.size()), is_large(new_size)) {
            (true, true) => unsafe { System.realloc(block, layout, new_size) },
            (false, false) => unsafe { MiMalloc.realloc(block, layout, new_size) },
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(new_size, layout.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, layout.size().min(new_size));
                    self.dealloc(block, layout);
                }
                moved
            },
        }
    }
}

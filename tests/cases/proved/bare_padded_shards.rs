//! No clause and no mark: shards that are structs, picked by a helper that returns one, beside a tally of calls.

use crossbeam_utils::CachePadded;
use std::collections::HashMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use vislin::{absolute, monotonic, object, spec};

pub struct Book {
    pages: HashMap<u32, bool>,
}

#[spec]
impl Book {
    pub fn new() -> Self {
        Self { pages: HashMap::new() }
    }
    pub fn write(&mut self, page: u32, is_read: bool) -> Option<bool> {
        self.pages.insert(page, is_read)
    }
    pub fn tear(&mut self, page: u32) -> Option<bool> {
        self.pages.remove(&page)
    }
    pub fn pages(&self) -> usize {
        self.pages.len()
    }
}

struct Chapter {
    pages: Mutex<HashMap<u32, bool>>,
}

#[object(spec = Book)]
pub struct Binder {
    writes: AtomicU64,
    chapters: [CachePadded<Chapter>; 4],
}

impl Binder {
    pub fn new() -> Self {
        let chapters = std::array::from_fn(|_| CachePadded::new(Chapter { pages: Mutex::new(HashMap::new()) }));
        Self { writes: AtomicU64::new(0), chapters }
    }

    fn chapter(&self, page: u32) -> &Chapter {
        let number = page as usize % 4;
        &self.chapters[number]
    }

    #[absolute]
    pub fn write(&self, page: u32, is_read: bool) -> Option<bool> {
        self.writes.fetch_add(1, SeqCst);
        self.chapter(page).pages.lock().unwrap().insert(page, is_read)
    }

    #[absolute]
    pub fn tear(&self, page: u32) -> Option<bool> {
        self.chapter(page).pages.lock().unwrap().remove(&page)
    }

    #[monotonic]
    pub fn pages(&self) -> usize {
        self.chapters.iter().map(|chapter| chapter.pages.lock().unwrap().len()).sum()
    }
}

//! How far a decoder has got through a source that it owns.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Clone, Default)]
pub struct Tally(Arc<AtomicU64>);

pub struct Counted<S>(S, Tally);

impl Tally {
    pub fn count<S>(&self, source: S) -> Counted<S> {
        Counted(source, self.clone())
    }

    pub fn bytes(&self) -> u64 {
        self.0.load(Relaxed)
    }
}

impl<S: Read> Read for Counted<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(source, Tally(total)) = self;
        let count = source.read(buffer)?;
        total.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

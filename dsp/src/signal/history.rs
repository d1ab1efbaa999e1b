//! The recent past of a signal, addressed by absolute sample index.

/// Vector loops read this far past the newest sample, and throw those lanes away. In a debug build
/// the ring holds a huge value there, so that any test fails in which it is heard.
const SPARE: usize = 48;
const POISON: f32 = 1e6;

/// A ring that stores every sample twice, so that any stretch of it is one slice.
#[derive(Clone)]
pub struct History {
    samples: Vec<f32>,
    capacity: usize,
    end: i64,
}

impl History {
    /// Remembers at least `length` samples. Before index 0 the signal is silent.
    pub fn new(length: usize) -> Self {
        let capacity = (length + SPARE).next_power_of_two();
        Self {
            samples: vec![0.0; 2 * capacity],
            capacity,
            end: 0,
        }
    }

    pub fn reset(&mut self) {
        self.samples.fill(0.0);
        self.end = 0;
    }

    /// As [`reset`](Self::reset), but quicker, for a reader that looks no further back than `silence`.
    pub fn restart(&mut self, silence: usize) {
        let from = self.capacity.saturating_sub(silence);
        for half in self.samples.chunks_mut(self.capacity) {
            half[from..].fill(0.0);
        }
        self.end = 0;
    }

    /// The index of the next sample to arrive.
    pub fn end(&self) -> i64 {
        self.end
    }

    pub fn push(&mut self, mut block: &[f32]) {
        while !block.is_empty() {
            let at = self.slot(self.end);
            let (part, rest) = block.split_at(block.len().min(self.capacity - at));
            self.samples[at..][..part.len()].copy_from_slice(part);
            self.samples[at + self.capacity..][..part.len()].copy_from_slice(part);
            self.end += part.len() as i64;
            block = rest;
        }
        self.poison(SPARE);
    }

    pub fn push_one(&mut self, sample: f32) {
        let at = self.slot(self.end);
        self.samples[at] = sample;
        self.samples[at + self.capacity] = sample;
        self.end += 1;
        self.poison(1);
    }

    fn poison(&mut self, count: usize) {
        if cfg!(debug_assertions) {
            for ahead in SPARE - count..SPARE {
                let at = self.slot(self.end + ahead as i64);
                (self.samples[at], self.samples[at + self.capacity]) = (POISON, POISON);
            }
        }
    }

    #[cfg_attr(debug_assertions, track_caller)]
    pub fn slice(&self, start: i64, length: usize) -> &[f32] {
        let (after, spare) = (start - self.end, SPARE as i64);
        debug_assert!(
            after >= spare - self.capacity as i64 && after + length as i64 <= spare,
            "{length} samples are read from {after} after the end"
        );
        &self.samples[self.slot(start)..][..length]
    }

    #[cfg_attr(debug_assertions, track_caller)]
    pub fn latest(&self, length: usize) -> &[f32] {
        self.slice(self.end - length as i64, length)
    }

    fn slot(&self, index: i64) -> usize {
        index as usize & (self.capacity - 1)
    }
}

//! The recent past of a signal, addressed by absolute sample index.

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
        let capacity = length.next_power_of_two();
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
    }

    pub fn push_one(&mut self, sample: f32) {
        let at = self.slot(self.end);
        self.samples[at] = sample;
        self.samples[at + self.capacity] = sample;
        self.end += 1;
    }

    /// Indices that have not arrived, or are forgotten, hold other samples of the signal.
    pub fn slice(&self, start: i64, length: usize) -> &[f32] {
        &self.samples[self.slot(start)..][..length]
    }

    pub fn latest(&self, length: usize) -> &[f32] {
        self.slice(self.end - length as i64, length)
    }

    fn slot(&self, index: i64) -> usize {
        index as usize & (self.capacity - 1)
    }
}

//! The dry voice in the place of a process that has panicked.

use glottis_host::panics::contain;
use std::ops::Range;

/// Runs a process that has a latency. Once that has panicked, the dry sound takes its place, with
/// the same delay and no gap.
#[derive(Default)]
pub struct DryFallback {
    /// A ring of each channel's latest input.
    rings: Vec<Vec<f32>>,
    next: usize,
    latency: usize,
    has_failed: bool,
}

impl DryFallback {
    pub const LONGEST_BLOCK: usize = 1024;

    pub fn new(channels: usize, latency: usize) -> Self {
        Self {
            rings: vec![vec![0.0; latency + Self::LONGEST_BLOCK]; channels],
            next: 0,
            latency,
            has_failed: false,
        }
    }

    /// Gives the process another chance, from silence.
    pub fn reset(&mut self) {
        self.rings.iter_mut().for_each(|ring| ring.fill(0.0));
        self.has_failed = false;
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// For a part of the process that handles no sound.
    pub fn attempt(&mut self, work: impl FnOnce()) {
        self.has_failed = self.has_failed || contain(work).is_none();
    }

    /// The channels are of one length, no more than [`Self::LONGEST_BLOCK`].
    pub fn run(&mut self, channels: &mut [&mut [f32]], process: impl FnOnce(&mut [&mut [f32]])) {
        let length = channels.first().map_or(0, |channel| channel.len());
        let size = self.latency + Self::LONGEST_BLOCK;
        // Each stretch of a ring is in two parts, the second often empty.
        let parts = |start: usize| -> [Range<usize>; 2] {
            let end = start % size + length;
            [start % size..end.min(size), 0..end.saturating_sub(size)]
        };
        let (newest, delayed) = (parts(self.next), parts(self.next + size - self.latency));
        self.next = (self.next + length) % size;

        for (ring, channel) in self.rings.iter_mut().zip(channels.iter()) {
            let (first, second) = channel.split_at(newest[0].len());
            ring[newest[0].clone()].copy_from_slice(first);
            ring[newest[1].clone()].copy_from_slice(second);
        }
        self.attempt(|| process(channels));
        if self.has_failed {
            for (ring, channel) in self.rings.iter().zip(channels) {
                let dry = delayed.clone().into_iter().flat_map(|part| &ring[part]);
                for (sample, &dry) in channel.iter_mut().zip(dry) {
                    *sample = if dry.is_finite() { dry } else { 0.0 };
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn from_the_block_that_panics_the_dry_sound_passes_with_the_same_delay() {
        const LATENCY: usize = 1920;
        let mut fallback = DryFallback::new(1, LATENCY);
        let mut sound: Vec<f32> = (0..10_000).map(|n| n as f32).collect();
        sound[6000] = f32::NAN;
        for (index, block) in sound.chunks_mut(700).enumerate() {
            fallback.run(&mut [block], |channels| {
                channels[0].fill(-1.0);
                assert_ne!(index, 4, "a fault in the process");
            });
        }
        for (n, &sample) in sound.iter().enumerate() {
            let expected = match n {
                ..2800 => -1.0,
                7920 => 0.0,
                _ => (n - LATENCY) as f32,
            };
            assert_eq!(sample, expected, "at {n}");
        }

        fallback.reset();
        let mut block = [1.0; 8];
        fallback.run(&mut [&mut block], |channels| channels[0].fill(-1.0));
        assert_eq!(block, [-1.0; 8]);
    }
}

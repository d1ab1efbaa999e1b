//! The near future of a signal, which pieces are added into.

use super::vector::mix_into;

#[derive(Clone)]
pub struct Overlap {
    /// Its length is a power of two.
    ring: Vec<f32>,
    /// Nothing has been added from this index on, so an idle ring stays out of the cache.
    end: i64,
}

impl Overlap {
    pub fn new(length: usize) -> Self {
        Self {
            ring: vec![0.0; length.next_power_of_two()],
            end: i64::MIN,
        }
    }

    pub fn reset(&mut self) {
        if std::mem::replace(&mut self.end, i64::MIN) > i64::MIN {
            self.ring.fill(0.0);
        }
    }

    pub fn add(&mut self, start: i64, piece: &[f32], gain: f32) {
        self.end = self.end.max(start + piece.len() as i64);
        let (before, after) = self.split(start);
        let (head, tail) = piece.split_at(piece.len().min(after.len()));
        mix_into(after, head, gain);
        mix_into(before, tail, gain);
    }

    pub fn is_empty_from(&self, start: i64) -> bool {
        start >= self.end
    }

    /// Moves what has gathered from `start` into `out`.
    pub fn take(&mut self, start: i64, out: &mut [f32]) {
        if self.is_empty_from(start) {
            return out.fill(0.0);
        }
        let (before, after) = self.split(start);
        let (head, tail) = out.split_at_mut(out.len().min(after.len()));
        for (part, ring) in [(head, after), (tail, before)] {
            part.copy_from_slice(&ring[..part.len()]);
            ring[..part.len()].fill(0.0);
        }
    }

    fn split(&mut self, index: i64) -> (&mut [f32], &mut [f32]) {
        let slot = index as usize & (self.ring.len() - 1);
        self.ring.split_at_mut(slot)
    }
}

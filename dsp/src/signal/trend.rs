//! A signal decimated to one value a hop, for slow measures such as its level.

use super::all_pole::GROUP;
use super::history::History;
use super::units::Samples;
use super::vector::{add_products, dot, padded, peak, vectorised};
use super::window::Hann;

/// Each value is a triangular mean around the start of a hop. A plain mean over the hop would
/// alias a voice's harmonics down into the result.
#[derive(Clone)]
pub struct Trend {
    values: History,
    carried: f32,
    /// The triangle's falling and rising halves.
    halves: [Vec<f32>; 2],
}

impl Trend {
    pub fn new(hop: usize, hops: usize) -> Self {
        let rising: Vec<f32> = (0..hop).map(|n| n as f32 / (hop * hop) as f32).collect();
        let falling = rising
            .iter()
            .map(|weight| 1.0 / hop as f32 - weight)
            .collect();
        Self {
            values: History::new(padded(hops)),
            carried: 0.0,
            halves: [falling, rising],
        }
    }

    pub fn reset(&mut self) {
        self.values.reset();
        self.carried = 0.0;
    }

    /// The count of values.
    pub fn end(&self) -> i64 {
        self.values.end()
    }

    pub fn push(&mut self, hop: &[f32]) {
        let [falling, rising] = weigh(hop, &self.halves);
        self.values.push_one(self.carried + falling);
        self.carried = rising;
    }

    pub fn newest(&self) -> f32 {
        self.values.latest(1)[0]
    }

    /// The largest of the last few values.
    pub fn peak(&self, hops: usize) -> f32 {
        peak(self.values.latest(hops))
    }

    pub fn mean(&self, window: &TrendWindow) -> f32 {
        dot(
            self.values.slice(window.first, window.length),
            &window.weights,
        )
    }
}

vectorised! {
    /// A hop holds whole groups, as the synthesis filter needs too.
    fn weigh(hop: &[f32], halves: &[Vec<f32>; 2]) -> [f32; 2] {
        let [mut falling, mut rising] = [[0.0; GROUP]; 2];
        let weights = halves[0].as_chunks().0.iter().zip(halves[1].as_chunks().0);
        for (samples, (down, up)) in hop.as_chunks().0.iter().zip(weights) {
            add_products(&mut falling, samples, down);
            add_products(&mut rising, samples, up);
        }
        let [a, b] = std::hint::black_box([falling, rising]);
        let fold = |sum: [f32; GROUP]| ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
        [fold(a), fold(b)]
    }
}

/// A Hann window that sums to one, through which several trends can be read.
pub struct TrendWindow {
    first: i64,
    length: usize,
    weights: Vec<f32>,
}

impl TrendWindow {
    pub fn new(hops: usize) -> Self {
        Self {
            first: 0,
            length: 0,
            weights: vec![0.0; padded(hops)],
        }
    }

    /// Centres it on a hop, reaching `half` hops to each side.
    pub fn place(&mut self, centre: Samples, half: Samples) {
        // It grows into the past, where the window is zero, to fill whole vectors.
        let end = (centre + half).ceil();
        self.length = padded((2.0 * half) as usize + 1).min(self.weights.len());
        self.first = end as i64 - self.length as i64;
        let weights = &mut self.weights[..self.length];
        weights.fill(half.recip() as f32);
        Hann::new(half).apply(weights, self.first as f64 - centre);
    }
}

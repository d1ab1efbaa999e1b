//! Times every block over several identical passes and keeps each block's best. Whatever else the
//! machine does seldom hits the same block every time, while a block's own work always does.

use anyhow::Result;
use glottis_dsp::Config;
use std::hint::black_box;
use std::time::Instant;

pub const PASSES: usize = 3;
pub const ROUNDS: usize = 2;

/// Each figure's least value. A shared machine slows down for seconds at a time, so figures that are
/// compared take turns, and each is tried again later.
pub fn least_of_rounds(mut round: impl FnMut() -> Result<Vec<f64>>) -> Result<Vec<f64>> {
    let mut least = round()?;
    for _ in 1..ROUNDS {
        for (least, figure) in least.iter_mut().zip(round()?) {
            *least = least.min(figure);
        }
    }
    Ok(least)
}

pub struct Times {
    seconds: Vec<f64>,
    /// The seconds of audio in a block.
    deadline: f64,
}

impl Times {
    /// Plays `signal` on every channel, through a new processor for each pass.
    pub fn of<P: FnMut(&mut [&mut [f32]])>(
        signal: &[f32],
        config: Config,
        block: usize,
        mut new_processor: impl FnMut() -> Result<P>,
    ) -> Result<Self> {
        let mut seconds = vec![f64::INFINITY; signal.len() / block];
        let mut buffer = vec![0.0; block * config.channels];
        let mut channels: Vec<&mut [f32]> = buffer.chunks_mut(block).collect();
        for _ in 0..PASSES {
            let mut process = new_processor()?;
            for (best, input) in seconds.iter_mut().zip(signal.chunks_exact(block)) {
                channels
                    .iter_mut()
                    .for_each(|channel| channel.copy_from_slice(input));
                let start = Instant::now();
                process(black_box(&mut channels));
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
        seconds.sort_by(f64::total_cmp);
        let deadline = block as f64 / config.sample_rate;
        Ok(Self { seconds, deadline })
    }

    /// The share of real time that all the blocks take.
    pub fn load(&self) -> f64 {
        self.seconds.iter().sum::<f64>() / (self.deadline * self.seconds.len() as f64)
    }

    /// Of the block that this fraction of all blocks are no slower than.
    pub fn share_of_deadline(&self, fraction: f64) -> f64 {
        let rank = (fraction * self.seconds.len() as f64).ceil() as usize;
        self.seconds[rank - 1] / self.deadline
    }
}

//! Finds a take that is on only one of its channels, as when a microphone is recorded to a stereo track.

/// A channel this far under another holds only hiss or crosstalk: 30 dB, in power.
const DEAD: f64 = 1e-3;

/// The power of each channel so far.
pub struct Balance {
    /// The sums of the samples and of their squares.
    sums: Vec<[f64; 2]>,
    frames: usize,
}

impl Balance {
    pub fn new(channels: usize) -> Self {
        Self {
            sums: vec![[0.0; 2]; channels],
            frames: 0,
        }
    }

    pub fn measure(&mut self, block: &[Vec<f32>]) {
        if block.len() == 1 {
            return;
        }
        self.frames += block[0].len();
        for ([sum, squares], channel) in self.sums.iter_mut().zip(block) {
            for sample in channel
                .iter()
                .filter(|it| it.is_finite())
                .map(|&it| f64::from(it))
            {
                *sum += sample;
                *squares += sample * sample;
            }
        }
    }

    pub fn warning(&self) -> Option<String> {
        // An idle input may still have a DC offset.
        let energy = |[sum, squares]: &[f64; 2]| squares - sum * sum / self.frames.max(1) as f64;
        let loudest = self.sums.iter().map(energy).fold(0.0, f64::max);
        let mut live = (1..)
            .zip(&self.sums)
            .filter(|it| energy(it.1) > DEAD * loudest);
        let (number, _) = live.next().filter(|_| live.next().is_none())?;
        Some(format!(
            "only channel {number} has sound, so every voice is on that side; add --channel={number} --stereo to centre it"
        ))
    }
}

//! Growl. Tissue above the glottis vibrates at a half or a third of the folds' rate, and lets one
//! pulse in two or three through in full (Sakakibara, Fuks, Imagawa and Tayama, 2004).

use super::folds::Sung;
use crate::signal::noise::Noise;
use crate::voice::mark::Perturbation;

/// At full depth the weak pulses fall by this share. A high voice needs the second, since the tract
/// rings across its cycles and evens them out.
const DEPTH: [f32; 2] = [0.72, 0.95];
const PITCH_HZ: [f64; 2] = [200.0, 380.0];
/// The coupling slips between a half and a third after a time in this range, about a syllable.
const HOLD_SECONDS: (f64, f64) = (0.1, 0.35);
const THIRDS_SHARE: f32 = 0.4;
/// The depth is drawn afresh for each group of pulses, within this share.
const UNSTEADINESS: f32 = 0.2;
/// More air drives the tissue harder: the depth grows from this share to all of it between the
/// levels of a soft and a loud take.
const SOFT_DEPTH: f32 = 0.25;
const SOFT_DBFS: f32 = -48.0;
const LOUD_DBFS: f32 = -20.0;
/// A pattern this faint needs no longer window from the level stage.
const FAINT: f32 = 0.05;

#[derive(Default)]
pub struct Growl {
    /// The pulses in a group, and how many of them are still to come.
    group: u8,
    left: u8,
    depth: f32,
    hold_seconds: f64,
}

impl Growl {
    /// `amount` is from 0 to 1.
    pub fn next(&mut self, amount: f32, sung: &Sung, noise: &mut Noise) -> Perturbation {
        if amount == 0.0 {
            return Perturbation::NONE;
        }
        self.hold_seconds -= sung.seconds;
        let is_strong = self.left == 0;
        if is_strong {
            if self.hold_seconds <= 0.0 {
                self.group = if noise.sample().abs() < THIRDS_SHARE {
                    3
                } else {
                    2
                };
                self.hold_seconds = noise.between(HOLD_SECONDS);
            }
            let loud = ((sung.dbfs - SOFT_DBFS) / (LOUD_DBFS - SOFT_DBFS)).clamp(0.0, 1.0);
            let drive = SOFT_DEPTH + (1.0 - SOFT_DEPTH) * loud;
            let high =
                ((sung.hertz - PITCH_HZ[0]) / (PITCH_HZ[1] - PITCH_HZ[0])).clamp(0.0, 1.0) as f32;
            self.depth = (DEPTH[0] + (DEPTH[1] - DEPTH[0]) * high)
                * amount
                * drive
                * (1.0 - UNSTEADINESS * noise.sample().abs());
            self.left = self.group;
        }
        self.left -= 1;
        let (fall, weak) = (self.depth, f32::from(self.group - 1));
        let strength = if is_strong {
            1.0 + weak * fall
        } else {
            1.0 - fall
        };
        Perturbation {
            // The group keeps its power.
            strength: strength / (1.0 + weak * fall * fall).sqrt(),
            group: if fall < FAINT { 1 } else { self.group },
            ..Perturbation::NONE
        }
    }
}

//! Intonation and Centre: how far the melody strays from the speaker's centre, and where that lies.

use super::line::Line;
use super::voiced_hop::VoicedHop;
use crate::signal::units::Semitones;

/// The speaker's centre is found in steps, which Centre would pass on as steps of pitch.
const FOLLOW_SECONDS: f64 = 0.08;

#[derive(Default)]
pub struct Intonation {
    factor: f64,
    /// The speaker's centre, smoothed.
    followed: f64,
    /// Centre's note, and how far it is on, from 0 to 1.
    note: f64,
    share: f64,
}

impl Intonation {
    /// `speaker` is the speaker's centre, once there is one.
    pub fn line(&mut self, speaker: Option<f64>, hop: &VoicedHop) -> Line {
        let (speaker, hertz) = (speaker.unwrap_or(hop.sung), hop.settings.centre);
        let factor = hop.smooth(&mut self.factor, hop.settings.intonation / 100.0);
        if hertz > 0.0 {
            let note = Semitones::of_note(hertz.into()).0;
            if self.share == 0.0 {
                (self.followed, self.note) = (speaker, note);
            }
            hop.smooth(&mut self.note, note as f32);
        }
        if hop.smooth(&mut self.share, f32::from(hertz > 0.0)) == 0.0 {
            return Line::default().toward(speaker, 1.0 - factor);
        }
        let speaker = hop.settle(&mut self.followed, speaker, FOLLOW_SECONDS);
        let line = Line::default().toward(speaker, 1.0 - factor);
        line.shifted(self.share * (self.note - speaker))
    }
}

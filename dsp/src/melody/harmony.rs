//! A harmony voice's line: at an interval from the lead, or on a key of the chord.

use super::drift::Drift;
use super::interval::interval;
use super::keyboard::Held;
use super::line::Line;
use super::portamento::Portamento;
use super::voiced_hop::VoicedHop;
use crate::Notes;

/// A change of interval takes about as long as a singer's own step.
const INTERVAL_SECONDS: f64 = 0.006;
/// The furthest that Humanize detunes a voice, in semitones.
const WIDEST_DRIFT: f64 = 0.15;

/// What the harmony voices take from the lead.
pub struct Lead {
    pub line: Line,
    pub note: i32,
    pub scale: Notes,
    /// Its vibrato in semitones, sung and added: all that a voice on a key follows.
    pub vibrato: f64,
}

#[derive(Default)]
pub struct Harmony {
    pub line: Line,
    /// The key that it has been given, and the one that it last sang.
    pub held: Held,
    last_key: Option<(u8, f32)>,
    was_held: bool,
    portamento: Portamento,
    /// The note, steps and scale that `semitones` was worked out for.
    asked: Option<(i32, i32, Notes)>,
    semitones: i32,
    interval: f64,
    drift: Drift,
}

impl Harmony {
    pub fn new(voice: usize) -> Self {
        Self {
            drift: Drift::new(voice),
            ..Self::default()
        }
    }

    pub fn follow(&mut self, lead: &Lead, steps: f32, hop: &VoicedHop) {
        let line = match self.key(hop) {
            Some(key) => Line::default()
                .toward(key + hop.tuning + lead.vibrato, 1.0)
                .anticipating(hop.predicted),
            None => lead.line.shifted(self.interval(lead, steps as i32, hop)),
        };
        let width = WIDEST_DRIFT * f64::from(hop.settings.humanize) / 100.0;
        self.line = line.shifted(width * self.drift.step(hop.seconds, hop.settings.seed));
    }

    /// Its key with the bend and the glide. A voice fades out on the key that it had.
    fn key(&mut self, hop: &VoicedHop) -> Option<f64> {
        let was_held = std::mem::replace(&mut self.was_held, self.held.key.is_some());
        if let Some(key) = self.held.key {
            match self.last_key.replace((key, self.held.bend)) {
                Some((last, _)) if was_held && last != key => {
                    self.portamento.start(f64::from(last) - f64::from(key), hop)
                }
                _ if !was_held => self.portamento = Portamento::default(),
                _ => {}
            }
        }
        self.last_key = self.last_key.filter(|_| hop.settings.chords);
        let (key, bend) = self.last_key?;
        Some(hop.settings.tempered(key.into()) + f64::from(bend) + self.portamento.step(hop))
    }

    fn interval(&mut self, lead: &Lead, steps: i32, hop: &VoicedHop) -> f64 {
        let asked = Some((lead.note, steps, lead.scale));
        if std::mem::replace(&mut self.asked, asked) != asked {
            self.semitones = interval(lead.note, steps, lead.scale);
        }
        let [from, to] = [0, self.semitones].map(|it| hop.settings.tempered(lead.note + it));
        hop.settle(&mut self.interval, to - from, INTERVAL_SECONDS)
    }
}

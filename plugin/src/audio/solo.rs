//! One harmony voice, heard alone. It is a way of listening, so it is no parameter and is never saved.

use glottis_dsp::Control::{Lead, Mix, V1Level, V2Level, V3Level, V4Level};
use glottis_dsp::{Route, Settings};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// In percent: -120 dB. A voice that was turned right off would hand its key of a chord to another.
const UNHEARD: f32 = 1e-4;

/// The voice's number, or 0 for none.
#[derive(Default)]
pub struct Solo(AtomicUsize);

impl Solo {
    /// A place in [`Settings::voices`].
    pub fn voice(&self) -> Option<usize> {
        self.0.load(Relaxed).checked_sub(1)
    }

    pub fn set(&self, voice: Option<usize>) {
        self.0.store(voice.map_or(0, |it| it + 1), Relaxed);
    }

    pub fn apply(&self, mut settings: Settings) -> Settings {
        if let Some(solo) = self.voice() {
            (settings.lead, settings.mix) = (0.0, 100.0);
            let levels = [V1Level, V2Level, V3Level, V4Level, Lead, Mix];
            let is_kept =
                |it: &Route| it.control() == levels[solo] || !levels.contains(&it.control());
            settings.routes = settings.routes.iter().filter(is_kept).collect();
            for (_, other) in settings
                .voices
                .iter_mut()
                .enumerate()
                .filter(|it| it.0 != solo)
            {
                other.level = other.level.min(UNHEARD);
            }
        }
        settings
    }
}

#[cfg(test)]
mod tests {
    use crate::audio::processor::Processor;
    use crate::audio::shared::Shared;
    use glottis_dsp::{Control::*, Midi, Mode, Scale, Settings};
    use glottis_testkit::{Singer, cents, pitch};
    use std::sync::atomic::Ordering::Relaxed;

    /// The MIDI note that comes out while A3 is sung under a chord of B3 and F#4.
    fn note_heard(shared: &Shared, settings: &Settings) -> f64 {
        let mut processor = Processor::new(shared.clone());
        processor.start(16_000.0, [1, 1], Mode::Studio);
        [59, 66]
            .into_iter()
            .for_each(|key| processor.midi(Midi::NoteOn(key)));
        let mut sound = Singer::new(16_000.0).hold(220.0, 0.5);
        processor.run(&mut [&mut sound], 0..8000, settings);
        (69.0 + cents(pitch(&sound[5000..], 16_000.0).unwrap(), 440.0) / 100.0).round()
    }

    #[test]
    fn a_voice_is_heard_alone_on_its_own_note_while_the_editor_is_in_sight() {
        let shared = Shared::default();
        let mut settings = Settings::default().with(V1Level, 50.0).with(V2Level, 50.0);
        (settings.scale, settings.mix) = (Scale::Major, 0.0);
        shared.telemetry.open_editors.store(1, Relaxed);
        for (voice, chords, note) in [
            (0, false, 60.0),
            (1, false, 64.0),
            (0, true, 59.0),
            (1, true, 66.0),
        ] {
            shared.telemetry.solo.set(Some(voice));
            settings.chords = chords;
            assert_eq!(note_heard(&shared, &settings), note);
        }
        shared.repaint().is_hidden.store(true, Relaxed);
        assert_eq!(note_heard(&shared, &settings), 57.0);
    }
}

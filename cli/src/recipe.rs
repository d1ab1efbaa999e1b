//! What is done to every file.

use crate::audio::{Change, Format};
use crate::curve::Curve;
use crate::key::Given;
use crate::midi::Score;
use glottis_dsp::{Control, Field, MidiMode, Mode, Settings};
use glottis_presets::stage::Setup;

/// Curves are read this often, in hertz: about as often as the DSP reads its controls.
const CURVE_RATE: u32 = 1000;
/// The channel mask of front left and front right.
const STEREO_SPEAKERS: u32 = 0b11;

#[derive(Clone)]
pub struct Recipe {
    pub settings: Settings,
    /// What Morph slides toward.
    pub other: Option<Settings>,
    /// In beats a minute.
    pub tempo: Option<f64>,
    /// The percent of their travel by which a variation may move the knobs.
    pub vary: f32,
    /// Each file is first heard through for its key.
    pub auto_key: Option<Given>,
    pub mode: Mode,
    pub duration: f64,
    pub curve: Option<Curve>,
    pub score: Option<Score>,
    /// What the score's controllers and programs do.
    pub setup: Setup,
    /// The one channel that is taken, counted from 0.
    pub channel: Option<usize>,
    /// A mono take gets two channels.
    pub is_stereo: bool,
    /// Each channel is a voice of its own.
    pub is_independent: bool,
    /// A file that would clip is turned down.
    pub is_guarded: bool,
}

impl Recipe {
    /// The recipe for variation `number`.
    pub fn varied(&self, number: u32) -> Self {
        let vary = |settings: Settings| settings.varied(number, self.vary);
        Self {
            settings: vary(self.settings),
            other: self.other.map(vary),
            ..self.clone()
        }
    }

    /// The curve over `settings` at a frame of the input, and for how many frames that holds. The grid is the
    /// file's own, so a decoder's block size cannot change the sound.
    pub fn settings_at(&self, frame: u64, rate: u32, settings: Settings) -> (Settings, u64) {
        let Some(curve) = &self.curve else {
            return (settings, u64::MAX);
        };
        let step = u64::from(rate / CURVE_RATE);
        let middle = frame - frame % step + step / 2;
        let settings = curve.apply(middle as f64 / f64::from(rate), settings);
        (settings, step - frame % step)
    }

    pub fn output_format(&self, input: Format) -> Format {
        let input = self.channel.map_or(input, |_| input.mono());
        if !self.is_stereo || input.channels > 1 {
            return input;
        }
        Format {
            channels: 2,
            speakers: input.speakers.and(Some(STEREO_SPEAKERS)),
            ..input
        }
    }

    pub fn change(&self, input: Format) -> Change {
        let Self {
            settings, duration, ..
        } = *self;
        let adds_channels =
            self.output_format(input) != input || (self.channel.is_some() && input.channels > 1);
        let is_pedalled = self.setup != Setup::default();
        let is_curved = |field| is_pedalled || self.curve.as_ref().is_some_and(|it| it.sets(field));
        let is_bypassed = settings.bypass && !is_curved(Field::Bypass);
        let is_still = is_bypassed
            || (settings == Settings::default() && self.curve.is_none() && !is_pedalled);
        let follows_keys =
            self.score.is_some() && (settings.midi != MidiMode::Off || is_curved(Field::Midi));
        let is_moved = |control| {
            let mut routes = settings.routes.iter();
            is_curved(Field::Control(control)) || routes.any(|it| it.control() == control)
        };
        let is_steady = !follows_keys
            && self.other.is_none()
            && settings.centre == 0.0
            && !is_moved(Control::Centre)
            && !is_moved(Control::Pitch)
            && !is_curved(Field::Bypass);
        Change {
            is_neutral: is_still && duration == 1.0 && !adds_channels && !self.is_guarded,
            duration,
            semitones: if is_still {
                Some(0.0)
            } else {
                is_steady.then_some(settings.pitch)
            },
            adds_channels,
        }
    }
}

//! `--key=auto`: listens to a whole take for its key before it is rendered.

use crate::audio::Reader;
use crate::recipe::Recipe;
use crate::{interrupt, report};
use anyhow::Result;
use glottis_dsp::{Choice, Config, KeyFinder, Mode, Observer, Reading, Scale, Settings, Shifter};
use std::borrow::Cow;
use std::path::Path;

/// The flags beside `--key=auto`, which the key must fit.
#[derive(Clone, Copy)]
pub struct Given {
    pub scale: Option<Scale>,
    pub reference: Option<f32>,
}

/// How the search ended, and the flags that give the same sound.
pub struct Verdict {
    is_sure: bool,
    flags: String,
}

impl Verdict {
    pub fn tell(&self, input: &str) {
        let flags = &self.flags;
        match self.is_sure {
            true => report::line(&format!("{input}: chose {flags}")),
            false => report::warning(format!("{input}: not sure of the key, so kept {flags}")),
        }
    }
}

/// Opens a take, and puts the recipe in its key if that was asked for.
pub fn open<'a>(
    path: &Path,
    recipe: &'a Recipe,
) -> Result<(Reader, Cow<'a, Recipe>, Option<Verdict>)> {
    let Some(given) = recipe.auto_key else {
        return Ok((Reader::open(path)?, Cow::Borrowed(recipe), None));
    };
    let [first, second] = Reader::open_twice(path)?;
    let found = listen(first, recipe)?.key_given(given.scale, given.reference);
    let mut recipe = recipe.clone();
    let settings = &mut recipe.settings;
    if let Some(found) = found {
        (settings.key, settings.scale) = (found.key, found.scale);
        settings.reference = found.reference;
    }
    let (key, scale, reference) = (settings.key.id(), settings.scale.id(), settings.reference);
    let verdict = Verdict {
        is_sure: found.is_some(),
        flags: format!("--key={key} --scale={scale} --reference={reference}"),
    };
    Ok((second, Cow::Owned(recipe), Some(verdict)))
}

fn listen(mut reader: Reader, recipe: &Recipe) -> Result<KeyFinder> {
    reader.take_channel(recipe.channel)?;
    let format = reader.format();
    let mut shifter = Shifter::new(Config::new(
        format.rate.into(),
        format.channels,
        Mode::Studio,
    ))?;
    let mut listener = Listener {
        recipe,
        rate: format.rate,
        seconds: 0.0,
        finder: KeyFinder::default(),
    };
    let mut block = vec![Vec::new(); format.channels];
    while reader.read(&mut block)? {
        interrupt::check()?;
        let mut channels: Vec<&mut [f32]> = block.iter_mut().map(Vec::as_mut_slice).collect();
        shifter.process_observed(&mut channels, &Settings::default(), &mut listener);
    }
    // A take may be cut off in its last note.
    listener.finder.listen(None, Reading::INTERVAL);
    Ok(listener.finder)
}

struct Listener<'a> {
    recipe: &'a Recipe,
    rate: u32,
    seconds: f64,
    finder: KeyFinder,
}

impl Observer for Listener<'_> {
    /// Tune and the harmony come after Pitch, so the key is that of the shifted melody.
    fn reading(&mut self, reading: &Reading) {
        self.seconds += Reading::INTERVAL;
        let frame = (self.seconds * f64::from(self.rate)) as u64;
        let semitones = self.recipe.settings_at(frame, self.rate).0.pitch;
        let shifted = |hertz: f32| hertz * (semitones / 12.0).exp2();
        self.finder
            .listen(reading.input_pitch.map(shifted), Reading::INTERVAL);
    }
}

//! One file through the DSP, a block at a time.

use crate::audio::{Format, Peaks, Writer};
use crate::balance::Balance;
use crate::key::{self, Verdict};
use crate::plan::Job;
use crate::recipe::Recipe;
use anyhow::{Context, Result};
use glottis_dsp::{Config, Limiting, Midi, Settings, Stretcher, Transport};
use glottis_presets::stage;
use std::iter::Peekable;

/// What the user should hear about a file that was rendered.
pub struct Outcome {
    pub key: Option<Verdict>,
    pub input_warnings: Vec<String>,
    /// The metadata that the output lacks.
    pub losses: Option<String>,
    pub limiting: Option<Limiting>,
    pub peaks: Peaks,
}

/// Renders a job. `progress` hears how many bytes have been read.
pub fn run(job: &Job, recipe: &Recipe, progress: &mut dyn FnMut(u64)) -> Result<Outcome> {
    let writing = || format!("cannot write {}", job.output_name());
    let (mut reader, recipe, key) = key::open(&job.input, recipe)?;
    let recipe = &*recipe;
    let mut metadata = reader.metadata().after(recipe.change(reader.format()));
    reader.take_channel(recipe.channel)?;
    let format = recipe.output_format(reader.format());
    let groups = if recipe.is_independent {
        reader.format().channels
    } else {
        1
    };
    let events = recipe
        .score
        .iter()
        .flat_map(|score| score.events(format.rate));
    let mut player = Player::new(recipe, reader.format(), groups, events)?;
    let mut writer =
        Writer::create(&job.output, job.container, format, &mut metadata).with_context(writing)?;
    if recipe.is_guarded {
        writer.guard().with_context(writing)?;
    }

    let mut input = vec![Vec::new(); reader.format().channels];
    let mut output = vec![Vec::new(); format.channels];
    let mut balance = Balance::new(input.len());
    while reader.read(&mut input)? {
        balance.measure(&input);
        player.play(&input, &mut output);
        writer.write(&mut output).with_context(writing)?;
        progress(reader.bytes_read());
    }
    let seconds = player.position as f64 / f64::from(format.rate);
    let lateness = recipe.score.as_ref().and_then(|it| it.lateness(seconds));
    let limiting = player.finish(&mut output);
    writer.write(&mut output).with_context(writing)?;
    let one_sided = balance.warning().filter(|_| !recipe.is_independent);
    Ok(Outcome {
        key,
        limiting,
        peaks: writer.finish().with_context(writing)?,
        input_warnings: reader
            .warnings()
            .map(String::from)
            .chain(one_sided)
            .chain(lateness)
            .collect(),
        losses: reader.metadata().warning(&metadata),
    })
}

/// Plays audio, curves and MIDI into the DSP, each at its own frame of the input.
struct Player<'a, Events: Iterator> {
    recipe: &'a Recipe,
    format: Format,
    events: Peekable<Events>,
    /// One for each group of channels that share an analysis.
    stretchers: Vec<Stretcher>,
    position: u64,
    /// The recipe's, as pedals and programs have left them.
    settings: Settings,
    stage: stage::Player,
}

impl<'a, Events: Iterator<Item = (u64, Midi)>> Player<'a, Events> {
    /// `format` is the input's.
    fn new(recipe: &'a Recipe, format: Format, groups: usize, events: Events) -> Result<Self> {
        let channels = format.channels / groups;
        let mut config = Config::new(format.rate.into(), channels, recipe.mode);
        config.stereo_output = recipe.output_format(format).channels > format.channels;
        let stretchers = (0..groups).map(|_| -> Result<Stretcher> {
            let mut stretcher = Stretcher::new(config, recipe.duration)?;
            stretcher.set_other_side(recipe.other.as_ref());
            stretcher.set_transport(Transport::new(recipe.tempo, Some(0.0)));
            Ok(stretcher)
        });
        Ok(Self {
            recipe,
            format,
            events: events.peekable(),
            stretchers: stretchers.collect::<Result<_, _>>()?,
            position: 0,
            settings: recipe.settings,
            stage: stage::Player::new(&recipe.setup, &recipe.settings),
        })
    }

    fn play(&mut self, input: &[Vec<f32>], output: &mut [Vec<f32>]) {
        let [width, outputs] = [input.len(), output.len()].map(|it| it / self.stretchers.len());
        let mut start = 0;
        while start < input[0].len() {
            let until_event = self.play_events();
            let (settings, steady) =
                self.recipe
                    .settings_at(self.position, self.format.rate, self.settings);
            let frames = steady.min(until_event);
            let end = start + frames.min((input[0].len() - start) as u64) as usize;
            let block: Vec<&[f32]> = input.iter().map(|channel| &channel[start..end]).collect();
            let groups = block.chunks(width).zip(output.chunks_mut(outputs));
            for (stretcher, (block, output)) in self.stretchers.iter_mut().zip(groups) {
                stretcher.process(block, &settings, output);
            }
            self.position += (end - start) as u64;
            start = end;
        }
    }

    /// Plays the events that are due, and returns the number of frames until the next.
    fn play_events(&mut self) -> u64 {
        while let Some((_, event)) = self.events.next_if(|&(frame, _)| frame <= self.position) {
            if let Midi::Message(message) = event {
                let outcome = self
                    .stage
                    .play(&self.recipe.setup, message, &mut self.settings);
                if !outcome.reaches_the_keys(message) {
                    continue;
                }
            }
            self.stretchers.iter_mut().for_each(|it| it.midi(event));
        }
        let next = self.events.peek();
        next.map_or(u64::MAX, |(frame, _)| frame - self.position)
    }

    /// Gives the deepest cut that any ceiling made.
    fn finish(self, output: &mut [Vec<f32>]) -> Option<Limiting> {
        let groups = output.chunks_mut(output.len() / self.stretchers.len());
        let groups = self.stretchers.into_iter().zip(groups);
        let cuts = groups.filter_map(|(stretcher, output)| stretcher.finish_and_report(output));
        cuts.max_by(|a, b| a.decibels.total_cmp(&b.decibels))
    }
}

//! Keeps the chosen devices open, says when one has gone, and opens it again when it is back.

use super::card::{self, Card};
use super::engine::Engine;
use super::jack::{self, Jack};
use super::memory::Memory;
use super::midi::Midi;
use super::options::*;
use crate::Plugin;
use crate::devices::{Devices, Menu, Report, Request};
use crossbeam::channel::{Receiver, RecvTimeoutError};
use std::collections::BTreeMap;
use std::mem;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

const ROUND: Duration = Duration::from_millis(250);
/// Rounds from one attempt to open a device to the next, and from one saving to the next.
const RETRY_ROUNDS: u32 = 4;
/// Long enough for a device to start, and for a singer to try it: four seconds.
const PATIENCE_ROUNDS: u32 = 16;

enum Audio {
    Jack(Box<Jack>),
    Card(Box<Card>),
}

pub struct Supervisor {
    title: &'static str,
    options: Options,
    plugin: Arc<dyn Plugin>,
    memory: Arc<Memory>,
    devices: Arc<Devices>,
    engine: Arc<Engine>,
    midi: Midi,
    /// Or why there is none.
    audio: Result<Audio, String>,
    /// Settled when a choice is made. To fall back on the card when JACK stops would keep JACK from
    /// starting again.
    uses_jack: bool,
    is_dummy: bool,
    /// What the last scan found for each menu.
    entries: BTreeMap<&'static str, Vec<String>>,
    /// False while the chosen MIDI device is missing.
    has_midi: bool,
    /// Rounds since the device last played.
    stalled: u32,
    /// What the terminal was last told of a silent input.
    advice: Option<String>,
}

impl Supervisor {
    pub fn start(
        title: &'static str,
        options: Options,
        plugin: Arc<dyn Plugin>,
        memory: Arc<Memory>,
        devices: Arc<Devices>,
    ) -> Result<Self, String> {
        options.choose(&mut memory.choices());
        let (midi, messages) = Midi::new(title);
        let mut this = Self {
            title,
            engine: Arc::new(Engine::new(&*plugin, messages, &options)),
            is_dummy: options.backend.as_deref() == Some("dummy"),
            options,
            plugin,
            memory,
            devices,
            midi,
            audio: Err(String::new()),
            uses_jack: false,
            entries: BTreeMap::new(),
            has_midi: false,
            stalled: 0,
            advice: None,
        };
        this.choose_system();
        this.open();
        match &this.audio {
            Err(cause) if this.options.names_audio() && !this.is_dummy => {
                Err(format!("{cause}; see --list-inputs"))
            }
            _ => Ok(this),
        }
    }

    pub fn run(mut self, stop: &Receiver<()>) {
        for round in 1.. {
            self.obey();
            self.watch();
            if round % RETRY_ROUNDS == 0 {
                self.memory.save();
                if self.audio.is_err() {
                    self.open();
                }
            }
            if round % PATIENCE_ROUNDS == 0 {
                self.advise();
            }
            self.report();
            if stop.recv_timeout(ROUND) != Err(RecvTimeoutError::Timeout) {
                break;
            }
        }
    }

    fn choose_system(&mut self) {
        let chosen = self.memory.choices().get(AUDIO).cloned();
        self.uses_jack = chosen.map_or_else(|| jack::capture_ports().is_some(), |it| it == JACK);
    }

    fn open(&mut self) {
        // The old device is closed first, since the new one may be the same.
        self.audio = Err("the dummy backend has no devices".to_owned());
        let (options, choices) = (&self.options, self.memory.choices().clone());
        if self.is_dummy {
            return;
        }
        self.audio = match self.uses_jack {
            true => Jack::open(self.title, options, &choices, &self.engine)
                .map(|it| Audio::Jack(it.into())),
            false => Card::open(options, &choices, &self.engine).map(|it| Audio::Card(it.into())),
        };
        self.stalled = 0;
        if let Some(input) = self.input() {
            eprintln!("Listening to {input}. Use headphones, or it will feed back.");
        }
    }

    fn input(&self) -> Option<&str> {
        match self.audio.as_ref().ok()? {
            Audio::Jack(it) => Some(&it.input),
            Audio::Card(it) => Some(&it.input),
        }
    }

    fn obey(&mut self) {
        let requests = mem::take(&mut *self.devices.requests());
        for request in requests {
            if let Request::Choose(menu, entry) = request {
                let mut choices = self.memory.choices();
                if [AUDIO, INPUT, JACK_INPUT].contains(&menu) {
                    choices.remove(CHANNEL);
                }
                choices.insert(menu.to_owned(), entry);
                choices.retain(|_, entry| entry != DEFAULT && entry != NONE);
                drop(choices);
                if menu == AUDIO {
                    self.is_dummy = false;
                    self.choose_system();
                }
                self.open();
            }
            self.scan();
        }
    }

    fn scan(&mut self) {
        let mut midi: Vec<String> = self.midi.ports().into_iter().map(|it| it.0).collect();
        if let Ok(Audio::Jack(jack)) = &self.audio {
            midi.extend(jack.entries(MIDI));
            self.entries
                .extend([JACK_INPUT, JACK_OUTPUT].map(|it| (it, jack.entries(it))));
        } else if !self.uses_jack {
            self.entries
                .extend([INPUT, OUTPUT].map(|it| (it, card::names(it))));
            let name = self.memory.choices().get(INPUT).cloned();
            let most = card::inputs()
                .find(|it| Some(&it.0) == name.as_ref())
                .map(|it| it.1);
            let open = match &self.audio {
                Ok(Audio::Card(card)) => card.channels,
                _ => 0,
            };
            let channels = (1..=most.unwrap_or(2).max(open)).map(|it| it.to_string());
            self.entries.insert(CHANNEL, channels.collect());
        }
        self.entries.insert(MIDI, midi);
        self.entries
            .insert(AUDIO, vec![JACK.to_owned(), SOUND_CARD.to_owned()]);
    }

    fn watch(&mut self) {
        let has_played = self.engine.has_played.swap(false, Relaxed);
        self.stalled = if has_played {
            0
        } else {
            self.stalled.saturating_add(1)
        };
        let is_gone = self.engine.is_lost.load(Relaxed) || self.stalled > PATIENCE_ROUNDS;
        if is_gone && self.audio.is_ok() {
            let what = if self.uses_jack {
                JACK
            } else {
                "the audio device"
            };
            // Closing a dead device can take long, so the user is told first.
            let dead = mem::replace(&mut self.audio, Err(format!("{what} has stopped")));
            self.report();
            drop(dead);
        }
    }

    fn trouble(&mut self) -> Option<String> {
        let wanted = self.memory.choices().get(MIDI).cloned();
        let mut missing = match &mut self.audio {
            Err(cause) => return Some(format!("No sound: {cause}. Trying again…")),
            Ok(_) if self.stalled > RETRY_ROUNDS => {
                return Some("No sound: the device is not playing.".to_owned());
            }
            Ok(Audio::Jack(jack)) => jack.keep_links(),
            Ok(Audio::Card(_)) => Vec::from_iter(wanted.clone()),
        };
        // A MIDI port that JACK does not have may be the system's.
        let wanted = wanted.filter(|it| missing.contains(it));
        if self.midi.keep_open(wanted.as_deref()) {
            missing.retain(|it| Some(it) != wanted.as_ref());
        }
        let has_midi = wanted.is_none_or(|it| !missing.contains(&it));
        if mem::replace(&mut self.has_midi, has_midi) && !has_midi {
            self.midi.release_keys();
        }
        let first = missing.first()?;
        Some(format!("Waiting for \"{first}\", which is not there."))
    }

    fn report(&mut self) {
        let (trouble, choices) = (self.trouble(), self.memory.choices().clone());
        let names: &[&'static str] = match self.uses_jack {
            true => &[AUDIO, JACK_INPUT, JACK_OUTPUT, MIDI],
            false => &[AUDIO, INPUT, CHANNEL, OUTPUT, MIDI],
        };
        let menu = |&name: &&'static str| {
            let default = if name == MIDI { NONE } else { DEFAULT };
            let chosen = choices.get(name).map_or(default, String::as_str).to_owned();
            let mut entries = vec![default.to_owned()];
            // A device that is open or unplugged may be missing from a scan.
            for entry in self
                .entries
                .get(name)
                .into_iter()
                .flatten()
                .chain([&chosen])
            {
                if !entries.contains(entry) {
                    entries.push(entry.clone());
                }
            }
            Menu {
                name,
                chosen,
                entries,
            }
        };
        let menus = names.iter().map(menu).collect();
        let report = Report { menus, trouble };
        let old = mem::replace(&mut *self.devices.report(), report.clone());
        if old.trouble != report.trouble {
            eprintln!(
                "{}",
                report
                    .trouble
                    .as_deref()
                    .unwrap_or("All is connected again.")
            );
        }
        if old != report {
            self.plugin.table().repaint.request();
        }
    }

    /// Tells the terminal when the input falls silent, and when it has sound again.
    fn advise(&mut self) {
        let heard = self.engine.channels_heard.swap(0, Relaxed);
        let (Some(input), Ok(audio)) = (self.input(), &self.audio) else {
            return;
        };
        let taken = match audio {
            Audio::Card(card) => card.taken,
            Audio::Jack(_) => [0; 2],
        };
        let advice = match heard.trailing_zeros() + 1 {
            _ if taken.iter().any(|it| heard >> it & 1 == 1) => None,
            65 => Some("Is it muted, or is this program denied the microphone? --list-inputs shows the others.".to_owned()),
            other => Some(format!("Channel {other} has some: try --input-channel {other}.")),
        };
        match (&advice, &self.advice) {
            (Some(new), old) if Some(new) != old.as_ref() => {
                eprintln!("No sound is coming from {input}. {new}")
            }
            (None, Some(_)) => eprintln!("There is sound now."),
            _ => {}
        }
        self.advice = advice;
    }
}

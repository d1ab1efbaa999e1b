//! The command line's options for devices, and the choices that they and the menus make.

use std::collections::BTreeMap;

pub const AUDIO: &str = "Audio";
pub const INPUT: &str = "Input";
pub const CHANNEL: &str = "Channel";
pub const OUTPUT: &str = "Output";
pub const JACK_INPUT: &str = "From";
pub const JACK_OUTPUT: &str = "To";
pub const MIDI: &str = "MIDI";

/// The entry of each menu that leaves the choice to the program.
pub const DEFAULT: &str = "Default";
/// The MIDI menu's word for that, since it then takes no device.
pub const NONE: &str = "None";
pub const JACK: &str = "JACK";
pub const SOUND_CARD: &str = "Sound card";

/// An entry under each menu's name. A menu that is at its default has none.
pub type Choices = BTreeMap<String, String>;

/// The name of the system's own audio.
const NATIVE: &str = if cfg!(windows) {
    "wasapi"
} else if cfg!(target_os = "macos") {
    "core-audio"
} else {
    "alsa"
};

#[derive(Clone, clap::Args)]
pub struct Options {
    /// The audio system. Auto takes JACK if it is running, and dummy makes no sound
    #[arg(short, long, value_parser = ["auto", "jack", NATIVE, "dummy"])]
    pub(super) backend: Option<String>,
    /// Sing into this device, even if JACK is running
    #[arg(long, value_name = "NAME")]
    pub(super) input_device: Option<String>,
    /// Sing into this channel of the input device or of JACK, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pub(super) input_channel: Option<u16>,
    /// Play through this device
    #[arg(long, value_name = "NAME")]
    pub(super) output_device: Option<String>,
    /// Take keys, pedals and programs from this MIDI device
    #[arg(long, value_name = "NAME")]
    pub(super) midi_input: Option<String>,
    /// 1 for stereo, 2 for mono, and from 3 up for one input channel to stereo
    #[arg(short = 'l', long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=65))]
    pub(super) audio_layout: Option<u8>,
    /// The sound card's sample rate [default: the input's own]
    #[arg(short = 'r', long, value_name = "HZ")]
    pub(super) sample_rate: Option<f32>,
    /// The sound card's block, in samples
    #[arg(short, long, value_name = "N", default_value_t = 512)]
    pub(super) period_size: u32,
    /// The buffer between the sound card's input and its output
    #[arg(long, value_name = "SECONDS", default_value_t = 0.03)]
    pub(super) input_latency: f32,
    /// Connect the inputs to these JACK ports, with commas between them
    #[arg(long, value_name = "PORTS")]
    pub(super) connect_jack_inputs: Option<String>,
    /// Connect the MIDI input to this JACK port
    #[arg(long, value_name = "PORT")]
    pub(super) connect_jack_midi_input: Option<String>,
    /// The tempo that the effect follows [default: 120]
    #[arg(long, value_name = "BPM")]
    pub(super) tempo: Option<f64>,
    /// The beats in a bar
    #[arg(long, value_name = "N", default_value_t = 4)]
    pub(super) timesig_num: i32,
    /// The note that is one beat
    #[arg(long, value_name = "N", default_value_t = 4)]
    pub(super) timesig_denom: i32,
    /// Released options that have nothing to set, which scripts may still give.
    #[arg(long = "dpi-scale", hide = true)]
    #[arg(aliases = ["input-capacity", "midi-capacity", "midi-output", "connect-jack-midi-output"])]
    _unused: Vec<String>,
}

impl Options {
    /// Puts what was given in the place of what was remembered.
    pub(super) fn choose(&self, choices: &mut Choices) {
        let system = match self.backend.as_deref() {
            Some("jack") => Some(JACK),
            Some(NATIVE) => Some(SOUND_CARD),
            _ if self.input_device.is_some() => Some(SOUND_CARD),
            Some("auto") => Some(DEFAULT),
            _ if self.connect_jack_inputs.is_some() => Some(DEFAULT),
            _ => None,
        };
        // A channel belongs to the device that it was chosen on.
        if self.input_device.is_some() || self.input_channel.is_some() {
            choices.retain(|menu, _| menu != CHANNEL && menu != JACK_INPUT);
        }
        let midi = self
            .connect_jack_midi_input
            .as_ref()
            .or(self.midi_input.as_ref());
        for (menu, entry) in [
            (AUDIO, system.map(str::to_owned)),
            (INPUT, self.input_device.clone()),
            (CHANNEL, self.input_channel.map(|it| it.to_string())),
            (OUTPUT, self.output_device.clone()),
            (JACK_INPUT, self.connect_jack_inputs.clone()),
            (MIDI, midi.cloned()),
        ] {
            choices.extend(entry.map(|it| (menu.to_owned(), it)));
        }
        choices.retain(|_, entry| entry != DEFAULT);
    }

    /// Whether it names the audio to use. If that cannot be had, it is a mistake and not an accident.
    pub(super) fn names_audio(&self) -> bool {
        let names_device = self.input_device.is_some() || self.output_device.is_some();
        names_device || self.input_channel.is_some() || self.backend.as_deref() == Some("jack")
    }

    pub(super) fn outputs(&self) -> usize {
        if self.audio_layout == Some(2) { 1 } else { 2 }
    }
}

/// Counted from 0.
pub fn channel(choices: &Choices) -> Option<usize> {
    choices.get(CHANNEL)?.parse::<usize>().ok()?.checked_sub(1)
}

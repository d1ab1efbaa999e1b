use glottis_dsp::{Choice, Config, Control, Cycle, Engine, Mode, Observer, Settings, Shifter};
use glottis_testkit::{Singer, Vowel, cents, pitch};
use std::f64::consts::PI;

pub const RATE: f64 = 48_000.0;
pub const MODES: [Mode; 2] = [Mode::Studio, Mode::Live];

pub fn singer() -> Singer {
    Singer::new(RATE)
}

/// On /a/, a note near F4 has little but its second harmonic, and so no sure octave.
pub fn soprano() -> Singer {
    Singer {
        vowel: Vowel::I,
        ..singer()
    }
}

pub fn shifter(mode: Mode) -> Shifter {
    Shifter::new(Config::new(RATE, 1, mode)).unwrap()
}

pub fn set(control: Control, value: f32) -> Settings {
    Settings::default().with(control, value)
}

pub fn shifted(semitones: f32, engine: Engine) -> Settings {
    let mut settings = set(Control::Pitch, semitones);
    settings.engine = engine;
    settings
}

pub fn every_mode_and_engine() -> impl Iterator<Item = (Mode, Engine)> {
    MODES
        .into_iter()
        .flat_map(|mode| Engine::ALL.iter().map(move |&engine| (mode, engine)))
}

/// Settings under which every stage has work to do.
pub fn busy(engine: Engine) -> Settings {
    let mut settings = edited(engine);
    (
        settings.whisper,
        settings.rough,
        settings.growl,
        settings.fry,
    ) = (15.0, 30.0, 30.0, 20.0);
    (settings.sharpness, settings.vibrato, settings.intonation) = (30.0, 20.0, 120.0);
    settings.raw = 40.0;
    for (voice, sign) in settings.voices.iter_mut().zip([1.0, -1.0, 0.0, 0.5]) {
        (voice.level, voice.formant, voice.effort) = (40.0, sign, 50.0 * sign);
    }
    settings
}

/// One voice with a clear pitch, and several knobs on.
pub fn edited(engine: Engine) -> Settings {
    let controls = [
        (Control::Formant, 2.0),
        (Control::Oq, 1.2),
        (Control::Breath, 20.0),
        (Control::Tune, 50.0),
        (Control::Follow, 50.0),
    ];
    controls
        .into_iter()
        .fold(shifted(-4.0, engine), |settings, (control, value)| {
            settings.with(control, value)
        })
}

pub fn samples(seconds: f64) -> usize {
    (seconds * RATE).round() as usize
}

pub fn during(signal: &[f32], from: f64, to: f64) -> &[f32] {
    &signal[samples(from)..samples(to)]
}

pub fn silence(seconds: f64) -> Vec<f32> {
    vec![0.0; samples(seconds)]
}

/// Plays channels through with settings that depend on the time, and removes the latency.
pub fn play_all(
    shifter: &mut Shifter,
    input: &[Vec<f32>],
    settings: impl Fn(f64) -> Settings,
) -> Vec<Vec<f32>> {
    let latency = shifter.latency();
    let mut channels: Vec<Vec<f32>> = input
        .iter()
        .map(|channel| [channel, &vec![0.0; latency][..]].concat())
        .collect();
    let length = channels[0].len();
    for start in (0..length).step_by(64) {
        let mut block: Vec<&mut [f32]> = channels
            .iter_mut()
            .map(|channel| &mut channel[start..length.min(start + 64)])
            .collect();
        shifter.process(&mut block, &settings(start as f64 / RATE));
    }
    channels
        .into_iter()
        .map(|channel| channel[latency..].to_vec())
        .collect()
}

pub fn automate(mode: Mode, input: &[f32], settings: impl Fn(f64) -> Settings) -> Vec<f32> {
    play_all(&mut shifter(mode), &[input.to_vec()], settings).remove(0)
}

pub fn render(mode: Mode, input: &[f32], settings: Settings) -> Vec<f32> {
    automate(mode, input, |_| settings)
}

#[derive(Default)]
pub struct Cycles(pub Vec<Cycle>);

impl Observer for Cycles {
    fn cycle(&mut self, cycle: &Cycle) {
        self.0.push(*cycle);
    }
}

pub fn cycles(mode: Mode, input: &[f32]) -> Vec<Cycle> {
    let (mut audio, mut cycles) = ([input, &silence(0.1)].concat(), Cycles::default());
    shifter(mode).process_observed(&mut [&mut audio], &Settings::default(), &mut cycles);
    cycles.0
}

pub fn ratio(semitones: f32) -> f64 {
    2f64.powf(f64::from(semitones) / 12.0)
}

/// Infinite if there is no pitch at all.
pub fn cents_off(signal: &[f32], hertz: f64) -> f64 {
    pitch(signal, RATE).map_or(f64::INFINITY, |heard| cents(heard, hertz).abs())
}

/// The largest third difference: a voice has little of it, and any step or kink has much.
pub fn roughness(signal: &[f32]) -> f32 {
    signal
        .windows(4)
        .map(|four| (four[3] - 3.0 * four[2] + 3.0 * four[1] - four[0]).abs())
        .fold(0.0, f32::max)
}

/// Asserts that `measure` is within a bound, and shows the case and the figure if not.
macro_rules! within {
    ($measure:expr, $bounds:expr, $($case:expr),+) => {{
        let (value, bounds) = ($measure, $bounds);
        assert!(bounds.contains(&value), "{} = {value}, outside {bounds:?}, for {:?}", stringify!($measure), ($(&$case,)+));
    }};
}
pub(crate) use within;

pub fn hertz(key: f64) -> f64 {
    440.0 * ((key - 69.0) / 12.0).exp2()
}

/// The MIDI pitch at `time` of notes that each last `seconds`, joined by slides of 50 ms.
pub fn legato(keys: &[f64], seconds: f64, time: f64) -> f64 {
    let steps = keys.windows(2).zip(1..).map(|(pair, index)| {
        let along = ((time - seconds * f64::from(index)) / 0.05).clamp(-0.5, 0.5);
        (pair[1] - pair[0]) * (0.5 + 0.5 * (PI * along).sin())
    });
    keys[0] + steps.sum::<f64>()
}

/// The MIDI pitch every 10 ms; NaN where there is none.
pub fn keys(signal: &[f32]) -> Vec<f64> {
    // A harmonic on a formant could pass for the fundamental, so the spectrum is tilted first.
    let mut state = 0.0;
    let tilt = |sample: &f32| {
        state += 0.02 * (sample - state);
        state
    };
    let tilted: Vec<f32> = signal.iter().map(tilt).collect();
    let frames = tilted.windows(samples(0.025)).step_by(samples(0.01));
    let key = |heard: f64| 69.0 + cents(heard, 440.0) / 100.0;
    frames
        .map(|frame| pitch(frame, RATE).map_or(f64::NAN, key))
        .collect()
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The standard deviation.
pub fn spread(values: &[f64]) -> f64 {
    let centre = mean(values);
    mean(
        &values
            .iter()
            .map(|it| (it - centre).powi(2))
            .collect::<Vec<_>>(),
    )
    .sqrt()
}

/// The peak depth of the vibrato at `rate` hertz in what [`keys`] returned.
pub fn extent(keys: &[f64], rate: f64) -> f64 {
    let part = |phase: f64| {
        let wave = (0..).map(|n| (2.0 * PI * rate * 0.01 * f64::from(n) + phase).sin());
        let centre = mean(keys);
        keys.iter()
            .zip(wave)
            .map(|(key, wave)| (key - centre) * wave)
            .sum::<f64>()
    };
    2.0 * part(0.0).hypot(part(PI / 2.0)) / keys.len() as f64
}

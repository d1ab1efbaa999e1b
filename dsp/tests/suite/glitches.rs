//! Seeded pairs of controls, one still and one that jumps, with any engine and shaping in both
//! plugins. `GLOTTIS_SEEDS=N` runs more of them.

use crate::common::*;
use glottis_dsp::{Choice, Config, Control, Engine, Limiting, Mode, Settings, Shaping, Stretcher};
use glottis_testkit::{Random, Singer, Vowel, add, db, noise, peak, rms, scaled, sine};

/// As far as people turn them. None of these is meant to change the level.
const KNOBS: [(Control, f64, f64); 9] = [
    (Control::Pitch, -7.0, 7.0),
    (Control::Formant, -4.0, 4.0),
    (Control::Oq, 0.7, 1.5),
    (Control::Sq, 0.5, 2.0),
    (Control::Rq, 0.4, 2.5),
    (Control::Follow, 0.0, 100.0),
    (Control::Sharpness, 0.0, 60.0),
    (Control::Air, -100.0, 40.0),
    (Control::Effort, 0.0, 100.0),
];
const STEP_SECONDS: f64 = 0.13;

/// A mode and two settings for each seed. They differ in one knob, which half the time leaves its default.
fn cases() -> impl Iterator<Item = (u64, Mode, [Settings; 2])> {
    let count = std::env::var("GLOTTIS_SEEDS").map_or(100, |count| count.parse().unwrap());
    (0..count).map(|seed| {
        let (mut random, mut from) = (Random::new(seed), Settings::default());
        (from.engine, from.shaping) = (random.pick(Engine::ALL), random.pick(Shaping::ALL));
        let [still, jumping] = [random.pick(&KNOBS), random.pick(&KNOBS)];
        let mut draw = |settings: Settings, (control, low, high): (Control, f64, f64)| {
            settings.with(control, random.between(low, high) as f32)
        };
        from = draw(from, still);
        let to = draw(from, jumping);
        if seed % 4 > 1 {
            from = draw(from, jumping);
        }
        (seed, MODES[seed as usize % 2], [from, to])
    })
}

/// The output, and the deepest cut that the ceiling made in it.
fn play(mode: Mode, input: &[f32], settings: &[Settings]) -> (Vec<f32>, Option<Limiting>) {
    let mut stretcher = Stretcher::new(Config::new(RATE, 1, mode), 1.0).unwrap();
    let mut output = [Vec::new()];
    for (block, settings) in input
        .chunks(samples(STEP_SECONDS))
        .zip(settings.iter().cycle())
    {
        stretcher.process(&[block], settings, &mut output);
    }
    let limiting = stretcher.finish_and_report(&mut output);
    (output.concat(), limiting)
}

/// Sudden onsets, a voiced "z" into a vowel, an "s" after one, a glide, and a near sine after a burst.
fn phrase() -> Vec<f32> {
    let hiss = |seconds: f64, level: f32| {
        let white = noise(samples(seconds) + 1, level, 1);
        white.windows(2).map(|it| it[1] - it[0]).collect::<Vec<_>>()
    };
    let voice = |vowel| Singer { vowel, ..singer() };
    let pieces = [
        silence(0.03),
        voice(Vowel::A).sing(0.16, |time| 85.0 + 100.0 * time),
        add(&sine(samples(0.08), RATE, 100.0, 0.04), &hiss(0.08, 0.03)),
        voice(Vowel::U).hold(100.0, 0.14),
        hiss(0.08, 0.04),
        voice(Vowel::I).sing(0.16, |time| 260.0 - 500.0 * time),
        silence(0.05),
        noise(samples(0.01), 0.04, 2),
        scaled(
            &voice(Vowel::U).sing(0.12, |time| 340.0 - 400.0 * time),
            0.6,
        ),
        silence(0.05),
    ];
    let phrase = pieces.concat();
    scaled(&add(&phrase, &noise(phrase.len(), 1e-4, 3)), 0.5)
}

/// In decibels, over 20 ms, every 5 ms.
fn levels(signal: &[f32]) -> Vec<f64> {
    let frames = signal.windows(samples(0.02)).step_by(samples(0.005));
    frames.map(|frame| db(rms(frame))).collect()
}

#[test]
fn no_pair_of_knobs_makes_a_burst_or_a_hole() {
    let input = phrase();
    let own = levels(&input);
    let loud = own.iter().copied().fold(f64::MIN, f64::max) - 20.0;
    for (seed, mode, settings) in cases() {
        let (output, limiting) = play(mode, &input, &settings);
        let mut heard = levels(&output);
        // What the ceiling took off is put back, so that it hides nothing.
        if let Some(cut) = limiting {
            let near = heard
                .iter_mut()
                .skip(((cut.seconds - 0.02) / 0.005) as usize);
            near.take(5).for_each(|it| *it += f64::from(cut.decibels));
        }
        for (near, level) in own.windows(5).zip(&heard[2..]) {
            let most = near.iter().copied().fold(loud, f64::max);
            let least = near.iter().copied().fold(f64::MAX, f64::min);
            // Glottis Live cannot see a change of vowel coming.
            let allowed = if mode == Mode::Live { 12.0 } else { 9.0 };
            within!(level - most, ..allowed, "burst", seed, mode);
            if least > loud {
                within!(least - level, ..15.0, "hole", seed, mode);
            }
        }
    }
}

#[test]
fn no_jump_of_a_knob_clicks() {
    // A note with nothing above 4 kHz, where any step or kink would stand out.
    let harmonic = |n: u32| {
        sine(
            samples(0.6),
            RATE,
            130.0 * f64::from(n),
            0.1 / (n * n) as f32,
        )
    };
    let input = (2..30).fold(harmonic(1), |sum, n| add(&sum, &harmonic(n)));
    let top = |signal: &[f32]| {
        let difference = |it: Vec<f32>, _| it.windows(2).map(|it| (it[1] - it[0]) / 2.0).collect();
        db(peak(&(0..8).fold(during(signal, 0.12, 0.56).to_vec(), difference)) / peak(&input))
    };
    for (seed, mode, settings) in cases() {
        let still = settings.map(|it| top(&play(mode, &input, &[it]).0));
        let allowed = (still[0].max(still[1]) + 10.0).max(-60.0);
        within!(top(&play(mode, &input, &settings).0), ..allowed, seed, mode);
    }
}

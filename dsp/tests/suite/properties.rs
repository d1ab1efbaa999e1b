//! Seeded random signals, settings, keys and block splits. `GLOTTIS_SEEDS=N` runs more of them.

use glottis_dsp::{
    Choice, Config, Control, Engine, Key, LfoShape, LfoSync, Midi, MidiMode, Mode, Route, Routes,
    Scale, Settings, Shaping, Shifter, Source, Stretcher,
};
use glottis_testkit::{Random, Singer, Vowel, add, noise, peak, scaled, sine};

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("GLOTTIS_SEEDS").map_or(120, |count| count.parse().unwrap())
}

fn signal(random: &mut Random, rate: f64) -> Vec<f32> {
    let mut piece = |_| {
        let seconds = random.between(0.01, 0.25);
        let (length, hertz) = (
            (seconds * rate) as usize,
            40.0 * random.between(0.0, 5.5).exp2(),
        );
        let (singer, slope) = (
            Singer {
                vowel: random.pick(&[Vowel::A, Vowel::I, Vowel::Bare]),
                ..Singer::new(rate)
            },
            random.between(-4.0, 4.0),
        );
        let sound = match random.below(9) {
            0 => noise(length, 0.2, 1),
            1 => sine(length, rate, hertz, 1.0),
            2 => sine(length, rate, hertz, 1.0)
                .iter()
                .map(|sample| sample.signum())
                .collect(),
            3 => vec![random.pick(&[0.0, 1.0, 1e-40, f32::NAN, f32::MAX]); length],
            4 => (0..length)
                .map(|n| f32::from(n % (rate / hertz) as usize == 0))
                .collect(),
            5 => add(&singer.hold(hertz, seconds), &noise(length, 0.05, 2)),
            _ => singer.sing(seconds, |time| {
                hertz.min(1200.0) * (slope * (time * 200.0).round() / 200.0).exp2()
            }),
        };
        scaled(
            &sound,
            random.pick(&[1.0, 1.0, -1.0, 100.0, 1e-3, 1e-9, 9e5]),
        )
    };
    (0..6).flat_map(&mut piece).collect()
}

fn settings(random: &mut Random) -> Settings {
    let mut settings = Settings::default();
    for &control in Control::ALL
        .iter()
        .filter(|&&control| !matches!(control, Control::Output | Control::Spread))
    {
        let (low, high) = control.range().into_inner();
        let between = random.between(low.into(), high.into()) as f32;
        settings.set(
            control,
            random.pick(&[
                low,
                high,
                between,
                control.default_value(),
                control.default_value(),
            ]),
        );
    }
    (settings.engine, settings.shaping) = (random.pick(Engine::ALL), random.pick(Shaping::ALL));
    (settings.midi, settings.key, settings.scale) = (
        random.pick(MidiMode::ALL),
        random.pick(Key::ALL),
        random.pick(Scale::ALL),
    );
    if random.below(3) == 0 {
        settings.notes = (0..random.below(12))
            .map(|_| random.below(12) as i32)
            .collect();
    }
    // Harmony raises the ceiling, so most settings have none.
    if random.below(3) > 0 {
        settings
            .voices
            .iter_mut()
            .for_each(|voice| voice.level = 0.0);
    }
    settings.chords = random.below(4) == 0;
    settings.bypass = random.below(10) == 0;
    (settings.lfo1_shape, settings.lfo2_sync) =
        (random.pick(LfoShape::ALL), random.pick(LfoSync::ALL));
    for _ in 0..random.pick(&[0, 0, 2, Routes::MOST]) {
        let (source, control) = (random.pick(Source::ALL), random.pick(Control::ALL));
        let (least, most) = Route::amounts(control).into_inner();
        let route = Route::new(
            source,
            control,
            random.between(least.into(), most.into()) as f32,
        );
        // These would raise the ceiling too, or hold it for longer.
        let is_gain = matches!(control, Control::Output | Control::Spread)
            || control.id().ends_with("-level");
        route
            .filter(|_| !is_gain)
            .map(|it| settings.routes.push(it));
    }
    settings
}

fn config(random: &mut Random) -> Config {
    let odd = random.between(8_000.0, 192_000.0).round();
    let rate = random.pick(&[
        8_000.0, 22_050.0, 44_100.0, 48_000.0, 48_000.0, 88_199.0, 192_000.0, odd,
    ]);
    let config = Config::new(
        rate,
        1 + random.below(2),
        random.pick(&[Mode::Studio, Mode::Live]),
    );
    random.pick(&[config, config.with_stereo_output()])
}

/// Changes the settings and plays a key at seeded instants, and cuts blocks by `splits` between them.
/// Returns the output, the sum of the voices' gains and the consonants' gain at each sample of input, and the latency.
fn perform(
    config: Config,
    input: &[f32],
    mut random: Random,
    mut splits: Random,
) -> (Vec<f32>, [Vec<f32>; 2], usize) {
    let mut shifter = Shifter::new(config).unwrap();
    let (mut left, mut right, mut at) = (input.to_vec(), scaled(input, -0.5), 0);
    let mut gains = [Vec::new(), Vec::new()];
    while at < input.len() {
        let (settings, change) = (
            settings(&mut random),
            input
                .len()
                .min(at + 1 + random.below(config.sample_rate as usize / 6)),
        );
        let (key, bend) = (random.below(128) as u8, random.between(-60.0, 60.0) as f32);
        shifter.midi(random.pick(&[
            Midi::NoteOn(key),
            Midi::NoteOn(key),
            Midi::PitchBend(bend),
            Midi::AllNotesOff,
        ]));
        let levels = settings.voices.iter().map(|voice| voice.level);
        gains[0].resize(change, (settings.lead + levels.sum::<f32>()) / 100.0);
        gains[1].resize(change, settings.consonants / 100.0);
        while at < change {
            let end = change.min(at + splits.below(700));
            shifter.process(&mut [&mut left[at..end], &mut right[at..end]], &settings);
            at = end;
        }
    }
    (left, gains, shifter.latency())
}

#[test]
fn any_performance_is_finite_under_the_ceiling_and_the_same_in_any_blocks() {
    for seed in seeds() {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let config = config(&mut random);
        let input = signal(&mut random, config.sample_rate);
        let (output, gains, latency) = perform(config, &input, random.clone(), Random::new(1));
        assert!(
            output == perform(config, &input, random, Random::new(2)).0,
            "seed {seed}"
        );

        let finite: Vec<f32> = input
            .iter()
            .map(|&sample| if sample.is_finite() { sample } else { 0.0 })
            .collect();
        let step = (0.005 * config.sample_rate) as usize;
        for (index, block) in output
            .get(latency..)
            .unwrap_or(&[])
            .chunks(step)
            .enumerate()
        {
            // From 60 ms before the block to 5 ms after it.
            let span = index.saturating_sub(12) * step..finite.len().min((index + 2) * step);
            // Voices that were turned off take a while to fade.
            let most = |gains: &Vec<f32>| {
                peak(&gains[span.start.saturating_sub(4 * step)..span.end]).max(1.0)
            };
            let recent = gains.iter().map(most).product::<f64>() * peak(&finite[span]);
            assert!(
                peak(block) <= 10f64.powf(12.0 / 20.0) * recent + 1e-30,
                "seed {seed}, block {index}"
            );
        }
    }
}

#[test]
fn any_stretch_is_finite_and_of_the_exact_length() {
    for seed in seeds().step_by(3) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (config, between) = (config(&mut random), random.between(-2.0, 2.0).exp2());
        let (input, duration) = (
            signal(&mut random, config.sample_rate),
            random.pick(&[0.25, 4.0, between]),
        );
        let (mut stretcher, mut output) = (
            Stretcher::new(config, duration).unwrap(),
            vec![Vec::new(); config.channels],
        );
        input.chunks(5000).for_each(|block| {
            stretcher.process(&[block, block], &settings(&mut random), &mut output)
        });
        stretcher.finish(&mut output);
        assert_eq!(
            output[0].len(),
            (input.len() as f64 * duration).round() as usize,
            "seed {seed}"
        );
        assert!(peak(&output[0]).is_finite(), "seed {seed}");
    }
}

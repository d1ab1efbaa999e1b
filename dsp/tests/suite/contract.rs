//! The real-time contract, for both modes and every engine.

use crate::common::*;
use glottis_dsp::{
    Config, ConfigError, Control, Engine, Midi, MidiMode, Mode, Observer, Settings, Shaping,
    Shifter,
};
use glottis_testkit::{Random, Singer, add, cents, error_db, noise, peak, pitch, rms, scaled};

const RATES: [f64; 9] = [
    8_000.0, 11_025.0, 16_000.0, 22_050.0, 44_100.0, 64_000.0, 88_200.0, 96_000.0, 192_000.0,
];

fn phrase() -> Vec<f32> {
    [
        singer().sing(0.3, |time| 120.0 + 200.0 * time),
        noise(samples(0.08), 0.02, 1),
        singer().hold(310.0, 0.2),
    ]
    .concat()
}

#[test]
fn neutral_returns_the_input_exactly_at_any_mix() {
    let input = phrase();
    for (mode, engine) in every_mode_and_engine() {
        for mix in [100.0, 50.0] {
            assert!(
                render(mode, &input, shifted(0.0, engine).with(Control::Mix, mix)) == input,
                "{mode:?} {engine:?}"
            );
        }
    }
}

#[test]
fn the_stages_null_by_themselves_when_a_control_is_barely_off_neutral() {
    let input = phrase();
    for mode in MODES {
        within!(
            error_db(&render(mode, &input, set(Control::Oq, 1.0002)), &input),
            -120.0..-50.0,
            mode
        );
    }
}

#[test]
fn coming_back_to_neutral_during_a_note_nulls_again() {
    let input = singer().hold(147.0, 2.5);
    for (mode, engine) in every_mode_and_engine() {
        let output = automate(mode, &input, |time| {
            if time < 0.3 {
                busy(engine)
            } else {
                shifted(0.0, engine).with(Control::Retune, 10.0)
            }
        });
        assert!(
            during(&output, 2.2, 2.5) == during(&input, 2.2, 2.5),
            "{mode:?} {engine:?}"
        );
    }
}

#[test]
fn automation_gives_the_same_output_for_any_block_size() {
    let input = phrase();
    let changes = [0, 9_001, 17_500, input.len()];
    for (mode, engine) in every_mode_and_engine() {
        let play = |mut size: Box<dyn FnMut() -> usize>| {
            let (mut shifter, mut audio) = (shifter(mode), input.clone());
            for (index, span) in changes.windows(2).enumerate() {
                let settings = busy(engine)
                    .with(Control::Pitch, 7.0 - 6.0 * index as f32)
                    .with(Control::Mix, 100.0 - 10.0 * index as f32);
                let mut rest = &mut audio[span[0]..span[1]];
                while !rest.is_empty() {
                    let (block, later) = rest.split_at_mut(size().min(rest.len()));
                    shifter.process(&mut [block], &settings);
                    rest = later;
                }
            }
            audio
        };
        let (reference, mut random) = (play(Box::new(|| 4096)), Random::new(1));
        assert!(
            play(Box::new(|| 1)) == reference && play(Box::new(|| 37)) == reference,
            "{mode:?} {engine:?}"
        );
        assert!(
            play(Box::new(move || random.below(300))) == reference,
            "{mode:?} {engine:?}"
        );
    }
}

#[test]
fn reset_equals_new() {
    let [input, earlier] =
        [phrase(), singer().hold(95.0, 0.3137)].map(|mono| vec![scaled(&mono, -0.5), mono]);
    for (mode, engine) in every_mode_and_engine() {
        for (rate, shaping) in [(RATE, Shaping::Model), (96_000.0, Shaping::Warp)] {
            let mut settings = busy(engine);
            (settings.shaping, settings.midi) = (shaping, MidiMode::Note);
            let [mut new, mut used] =
                [(); 2].map(|()| Shifter::new(Config::new(rate, 2, mode)).unwrap());
            used.midi(Midi::NoteOn(70));
            let mut audio = earlier.clone();
            let mut block: Vec<&mut [f32]> = audio
                .iter_mut()
                .map(|channel| &mut channel[..12_345])
                .collect();
            used.process(
                &mut block,
                &settings.with(Control::Sq, 2.0).with(Control::Output, -9.0),
            );
            used.reset();
            assert!(
                play_all(&mut used, &input, |_| settings)
                    == play_all(&mut new, &input, |_| settings),
                "{mode:?} {engine:?} {rate}"
            );
        }
    }
}

#[test]
fn reported_latency_is_the_measured_one_and_within_the_promise() {
    for (mode, most) in [(Mode::Studio, 0.04), (Mode::Live, 0.005)] {
        for rate in RATES {
            for settings in [
                Settings::default(),
                shifted(7.0, Engine::Psts),
                set(Control::Formant, 3.0),
                set(Control::Mix, 0.0),
            ] {
                let mut shifter = Shifter::new(Config::new(rate, 1, mode)).unwrap();
                let mut audio = vec![0.0; 1000 + shifter.tail()];
                audio[500] = 1.0;
                shifter.process(&mut [&mut audio], &settings);
                let loudest = audio
                    .iter()
                    .position(|sample| f64::from(sample.abs()) == peak(&audio));
                let late = loudest.unwrap() as f64 - (500 + shifter.latency()) as f64;
                // At 8 kHz, Formant's resampler reaches further than Live's look-ahead.
                let is_short = mode == Mode::Live && rate == 8000.0 && settings.formant > 0.0;
                let most_late = if is_short { 0.002 } else { 0.0 };
                within!(late / rate, 0.0..=most_late, mode, rate, settings);
                within!(shifter.latency() as f64 / rate, 0.0..=most, mode, rate);
            }
        }
    }
}

#[test]
fn nothing_allocates_after_construction() {
    struct Watcher;
    impl Observer for Watcher {}
    for (mode, engine) in every_mode_and_engine() {
        let mut shifter = Shifter::new(Config::new(RATE, 2, mode)).unwrap();
        let (mut left, mut right) = (phrase(), phrase());
        let counted = allocation_counter::measure(|| {
            for (index, (left, right)) in left
                .chunks_mut(2000)
                .zip(right.chunks_mut(2000))
                .enumerate()
            {
                let mut settings = busy(engine)
                    .with(Control::Pitch, [24.0, -24.0, 3.0][index % 3])
                    .with(Control::Sharpness, (index % 2 * 70) as f32);
                (settings.shaping, settings.midi) = (
                    [Shaping::Model, Shaping::Warp][index / 2 % 2],
                    MidiMode::Transpose,
                );
                (0..=255).for_each(|key| shifter.midi(Midi::NoteOn(key)));
                shifter.midi(Midi::NoteOn(60));
                shifter.process_observed(&mut [left, right], &settings, &mut Watcher);
            }
            shifter.reset();
        });
        assert_eq!(counted.count_total, 0, "{mode:?} {engine:?}");
    }
}

#[test]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn denormals_are_flushed_inside_process_and_not_after_it() {
    fn flushes() -> bool {
        std::hint::black_box(std::hint::black_box(f32::MIN_POSITIVE) / 2.0).to_bits() == 0
    }
    struct Watcher(Vec<bool>);
    impl Observer for Watcher {
        fn cycle(&mut self, _: &glottis_dsp::Cycle) {
            self.0.push(flushes());
        }
    }
    let mut inside = Watcher(Vec::new());
    shifter(Mode::Live).process_observed(&mut [&mut phrase()], &Settings::default(), &mut inside);
    assert!(inside.0.len() > 50 && !inside.0.contains(&false));
    assert!(!flushes());
}

#[test]
fn watching_changes_nothing() {
    let mut settings = busy(Engine::default());
    settings.shaping = Shaping::Warp;
    let (mut plain, mut watched, mut cycles) = (phrase(), phrase(), Cycles::default());
    shifter(Mode::Studio).process(&mut [&mut plain], &settings);
    shifter(Mode::Studio).process_observed(&mut [&mut watched], &settings, &mut cycles);
    assert!(plain == watched && cycles.0.len() > 50);
}

#[test]
fn every_rate_shifts_in_tune() {
    for rate in RATES {
        let input = Singer::new(rate).hold(173.0, 0.5);
        for (mode, engine) in every_mode_and_engine() {
            let mut shifter = Shifter::new(Config::new(rate, 1, mode)).unwrap();
            let output = play_all(&mut shifter, std::slice::from_ref(&input), |_| {
                shifted(5.0, engine)
            })
            .remove(0);
            let heard = pitch(&output[(0.2 * rate) as usize..(0.4 * rate) as usize], rate).unwrap();
            within!(
                cents(heard, 173.0 * ratio(5.0)),
                -5.0..5.0,
                rate,
                mode,
                engine
            );
        }
    }
}

#[test]
fn stereo_keeps_its_image_and_its_mono_sum() {
    let voice = phrase();
    for (mode, engine) in every_mode_and_engine() {
        let settings = edited(engine).with(Control::Sharpness, 50.0);
        for pan in [0.3, 0.0, -1.0] {
            let mut shifter = Shifter::new(Config::new(RATE, 2, mode)).unwrap();
            let output = play_all(&mut shifter, &[scaled(&voice, pan), voice.clone()], |_| {
                settings
            });
            let stray = add(&output[0], &scaled(&output[1], -pan));
            within!(rms(&stray) / rms(&output[1]), 0.0..3e-3, mode, engine, pan);
            let note = during(&output[1], 0.45, 0.55);
            within!(
                cents_off(note, 310.0 * ratio(-4.0)),
                0.0..10.0,
                mode,
                engine,
                pan
            );
            within!(
                rms(note) / rms(during(&voice, 0.45, 0.55)),
                0.85..1.15,
                mode,
                engine,
                pan
            );
        }
    }
}

#[test]
fn a_block_with_the_wrong_channels_does_no_harm() {
    let mut shifter = Shifter::new(Config::new(RATE, 2, Mode::Live)).unwrap();
    let [mut a, mut b, mut extra] = [(); 3].map(|()| vec![0.5; 1000]);
    shifter.process(&mut [], &Settings::default());
    shifter.process(
        &mut [&mut a, &mut b[..600], &mut extra],
        &Settings::default(),
    );
    assert_eq!((a[0], a[599], a[600], extra[0]), (0.0, 0.5, 0.5, 0.5));
    shifter.process(&mut [&mut a], &Settings::default());
    assert_eq!(a[0], 0.5);
}

#[test]
fn formats_outside_the_limits_are_refused() {
    let build = |rate, channels| Shifter::new(Config::new(rate, channels, Mode::Studio)).err();
    assert_eq!(build(7_999.0, 1), Some(ConfigError::SampleRate(7_999.0)));
    assert_eq!(build(RATE, 0), Some(ConfigError::Channels(0)));
    assert!(build(f64::NAN, 1).is_some() && build(192_001.0, 1).is_some());
}

#[test]
fn neutral_nulls_after_a_sudden_fall_in_level() {
    let input = [noise(samples(0.1), 0.5, 1), noise(samples(0.2), 0.001, 2)].concat();
    for mode in MODES {
        assert!(
            render(mode, &input, Settings::default()) == input,
            "{mode:?}"
        );
    }
}

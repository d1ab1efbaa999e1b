//! Routes and their sources, Morph, Seed, Centre and Spread.

use crate::common::*;
use glottis_dsp::Control::{self, *};
use glottis_dsp::{
    Config, Engine, LfoShape, LfoSync, Midi, Mode, Observer, Reading, Route, Scale, Settings,
    Shifter, Source, Sources, Stretcher, Transport,
};
use glottis_testkit::{db, error_db, peak, rms, scaled};

fn routed(mut settings: Settings, routes: &[(Source, Control, f32)]) -> Settings {
    let routes = routes
        .iter()
        .map(|it| Route::new(it.0, it.1, it.2).unwrap());
    settings.routes = routes.collect();
    settings
}

fn route(source: Source, control: Control, amount: f32) -> Settings {
    routed(Settings::default(), &[(source, control, amount)])
}

/// A source every 10 ms of the input, as an observer sees it.
fn watch(mode: Mode, input: &[f32], settings: Settings, source: Source) -> Vec<f32> {
    struct Watcher(Vec<Sources>);
    impl Observer for Watcher {
        fn reading(&mut self, reading: &Reading) {
            self.0.push(reading.sources);
        }
    }
    let (mut audio, mut watcher) = (input.to_vec(), Watcher(Vec::new()));
    shifter(mode).process_observed(&mut [&mut audio], &settings, &mut watcher);
    watcher.0.iter().map(|it| it[source]).collect()
}

fn at_dbfs(signal: &[f32], level: f64) -> Vec<f32> {
    scaled(signal, (10f64.powf(level / 20.0) / rms(signal)) as f32)
}

fn gain_db(output: &[f32], input: &[f32], from: f64, to: f64) -> f64 {
    db(rms(during(output, from, to)) / rms(during(input, from, to)))
}

fn syllables(count: usize) -> Vec<f32> {
    [singer().hold(160.0, 0.25), silence(0.1)]
        .concat()
        .repeat(count)
}

#[test]
fn an_lfo_swings_the_pitch_by_its_amount_at_its_rate_and_depth() {
    let input = singer().hold(170.0, 1.3);
    for mode in MODES {
        let settings = route(Source::Lfo1, Pitch, 2.0).with(Lfo1Rate, 2.0);
        for depth in [100.0, 50.0] {
            let output = render(mode, &input, settings.with(Lfo1Depth, depth));
            let swing = extent(&keys(during(&output, 0.2, 1.215)), 2.0);
            within!(swing * 100.0 / f64::from(depth), 1.92..2.05, mode, depth);
        }
    }
}

#[test]
fn an_lfo_keeps_its_rate_when_the_duration_changes() {
    let mut stretcher = Stretcher::new(Config::new(RATE, 1, Mode::Studio), 2.0).unwrap();
    let (settings, mut output) = (route(Source::Lfo2, Pitch, 1.0), [Vec::new()]);
    stretcher.process(
        &[&singer().hold(170.0, 0.7)],
        &settings.with(Lfo2Rate, 3.0),
        &mut output,
    );
    within!(
        extent(&keys(during(&output[0], 0.2, 1.215)), 3.0),
        0.9..1.05,
        "stretched"
    );
}

#[test]
fn a_synced_lfo_follows_the_songs_tempo_and_position() {
    let input = singer().hold(170.0, 1.0);
    let mut settings = route(Source::Lfo1, Output, 6.0);
    (settings.lfo1_shape, settings.lfo1_sync) = (LfoShape::Square, LfoSync::Quarter);
    for (beats, first) in [(0.0, 6.0), (-7.5, -6.0)] {
        let mut shifter = shifter(Mode::Studio);
        shifter.set_transport(Transport::new(Some(150.0), Some(beats)));
        let output = play_all(&mut shifter, std::slice::from_ref(&input), |_| settings).remove(0);
        for half in 0..5 {
            let (start, sign) = (0.2 * f64::from(half), f64::from(1 - 2 * (half % 2)));
            let gain = gain_db(&output, &input, start + 0.04, start + 0.195);
            within!(gain - sign * first, -0.1..0.1, beats, half);
        }
    }
}

#[test]
fn level_runs_between_its_two_levels_and_arrives_with_the_sound() {
    let note = singer().hold(110.0, 0.5);
    let input = [-50.0, -27.0, -10.0]
        .map(|level| at_dbfs(&note, level))
        .concat();
    for (mode, late) in [(Mode::Studio, 0.015), (Mode::Live, 0.05)] {
        let output = render(mode, &input, route(Source::Level, Output, -12.0));
        assert!(during(&output, 0.0, 0.45) == during(&input, 0.0, 0.45));
        within!(gain_db(&output, &input, 0.7, 0.95), -6.3..-5.7, mode);
        within!(
            gain_db(&output, &input, 1.0 + late, 1.02 + late),
            -12.1..-11.0,
            mode
        );
    }
}

#[test]
fn pitch_is_the_height_over_the_singers_centre() {
    let input = singer().sing(3.0, |time| {
        hertz(legato(&[50.0, 50.0, 50.0, 50.0, 56.0, 47.0], 0.5, time))
    });
    for mode in MODES {
        let heights = watch(mode, &input, Settings::default(), Source::Pitch);
        for (place, height) in [(180, 0.0), (230, 0.5), (275, -0.25)] {
            within!(heights[place] - height, -0.04..0.04, mode, place);
        }
    }
}

#[test]
fn note_starts_again_after_a_break_a_dip_or_a_step_but_not_in_a_vibrato() {
    let held = |pitch: &dyn Fn(f64) -> f64| singer().sing(1.5, |time| hertz(pitch(time)));
    let mut dipped = held(&|_| 52.0);
    for (index, sample) in dipped.iter_mut().enumerate() {
        *sample *= 1.0 - 0.8 * (-((index as f32 / RATE as f32 - 0.72) / 0.04).powi(2)).exp();
    }
    let broken = [
        singer().hold(160.0, 0.65),
        silence(0.1),
        singer().hold(160.0, 0.75),
    ];
    let cases = [
        (broken.concat(), 0.75),
        (dipped, 0.75),
        (held(&|time| legato(&[52.0, 53.0], 0.7, time)), 0.75),
        (held(&|time| 52.0 + (35.0 * time).sin()), 0.0),
    ];
    for mode in MODES {
        for (case, (input, start)) in cases.iter().enumerate() {
            let along = watch(mode, input, set(NoteLength, 2000.0), Source::Note);
            within!(1.4 - 2.0 * along[140] - start, -0.04..0.09, mode, case);
        }
    }
}

#[test]
fn random_holds_through_each_syllable_from_its_start_and_follows_the_seed() {
    let (input, settings) = (syllables(8), route(Source::Random, Output, 12.0));
    for mode in MODES {
        let gains = |seed: f32| -> Vec<f64> {
            let output = render(mode, &input, settings.with(Seed, seed));
            let gain = |syllable: i32| {
                let start = 0.35 * f64::from(syllable);
                let [early, late] =
                    [0.0, 0.2].map(|it| gain_db(&output, &input, start + it, start + it + 0.04));
                within!(late - early, -0.1..0.1, mode, syllable);
                early
            };
            (0..8).map(gain).collect()
        };
        within!(spread(&gains(0.0)), 3.0..12.0, mode);
        assert_ne!(gains(0.0), gains(1.0));
    }
}

#[test]
fn each_midi_source_turns_its_control_and_the_wheel_can_turn_a_depth() {
    let input = singer().hold(170.0, 0.2);
    let through_depth = [
        (Source::Wheel, VelocityDepth, 100.0),
        (Source::Velocity, Output, -12.7),
    ];
    for (settings, gain) in [
        (route(Source::Velocity, Output, -12.7), -10.0),
        (route(Source::Pressure, Output, -12.7), -3.0),
        (route(Source::Wheel, Output, -12.7), -5.0),
        (route(Source::Slide, Output, -12.7), -7.0),
        (
            routed(set(VelocityDepth, 0.0), &through_depth),
            -10.0 * 50.0 / 127.0,
        ),
    ] {
        let mut shifter = shifter(Mode::Live);
        for message in [
            [0x92, 60, 100],
            [0xD2, 30, 0],
            [0xB0, 1, 50],
            [0xB2, 74, 70],
        ] {
            shifter.midi(Midi::Message(message));
        }
        let output = play_all(&mut shifter, std::slice::from_ref(&input), |_| settings).remove(0);
        within!(
            gain_db(&output, &input, 0.1, 0.2) - gain,
            -0.05..0.05,
            settings.routes
        );
    }
}

#[test]
fn a_voice_whose_level_is_swung_through_zero_is_never_restarted() {
    let input = soprano().hold(262.0, 1.0);
    let mut steady = set(V1Level, 100.0).with(Lead, 0.0).with(Humanize, 0.0);
    (steady.scale, steady.lfo1_shape, steady.lfo1_rate) = (Scale::Major, LfoShape::Square, 1.5);
    let swung = routed(steady.with(V1Level, 0.0), &[(Source::Lfo1, V1Level, 100.0)]);
    for mode in MODES {
        let [steady, swung] = [steady, swung].map(|it| render(mode, &input, it));
        within!(peak(during(&swung, 0.45, 0.6)), 0.0..1e-3, mode);
        let error = error_db(during(&swung, 0.75, 0.95), during(&steady, 0.75, 0.95));
        within!(error, ..-60.0, mode);
    }
}

#[test]
fn morph_ends_on_the_other_side_and_slides_there() {
    let (input, other) = (
        singer().hold(150.0, 0.4),
        edited(Engine::Psts).with(Tune, 0.0),
    );
    for mode in MODES {
        let heard = |morph: f32| {
            let mut shifter = shifter(mode);
            shifter.set_other_side(Some(&other));
            play_all(&mut shifter, std::slice::from_ref(&input), |_| {
                set(Morph, morph)
            })
            .remove(0)
        };
        assert!(heard(0.0) == input && heard(100.0) == render(mode, &input, other));
        within!(
            cents_off(during(&heard(25.0), 0.2, 0.35), 150.0 * ratio(-1.0)),
            0.0..5.0,
            mode
        );
    }
}

#[test]
fn each_seed_draws_its_own_noise_roughness_growl_and_drift() {
    let input = syllables(2);
    for control in [Breath, Whisper, Rough, Growl, V1Level] {
        let heard = |seed| render(Mode::Live, &input, set(control, 80.0).with(Seed, seed));
        within!(error_db(&heard(7.0), &heard(0.0)), -40.0.., control);
        assert!(heard(7.0) == heard(7.0));
    }
}

#[test]
fn centre_gives_any_speaker_the_same_pitch_and_pitch_adds_to_it() {
    for (mode, sung) in MODES
        .into_iter()
        .flat_map(|mode| [(mode, 110.0), (mode, 230.0)])
    {
        let input = singer().hold(sung, 0.5);
        for semitones in [0.0, -5.0] {
            let output = render(mode, &input, set(Centre, 300.0).with(Pitch, semitones));
            let off = cents_off(during(&output, 0.3, 0.45), 300.0 * ratio(semitones));
            within!(off, 0.0..12.0, mode, sung, semitones);
        }
    }
}

#[test]
fn spread_starts_each_syllable_at_another_time_and_lets_it_finish() {
    let input = [singer().hold(160.0, 0.15), silence(0.35)]
        .concat()
        .repeat(8);
    let voice = set(V1Level, 100.0).with(Lead, 0.0).with(Humanize, 0.0);
    let [near, far] = [0.0, 250.0].map(|it| render(Mode::Studio, &input, voice.with(Spread, it)));
    let middle = |syllable: &[f32]| {
        let moment: f64 = (0..)
            .zip(syllable)
            .map(|(n, it)| f64::from(n) * f64::from(it * it))
            .sum();
        moment / (rms(syllable).powi(2) * syllable.len() as f64) / RATE
    };
    let pairs = near.chunks(samples(0.5)).zip(far.chunks(samples(0.5)));
    let lateness = |(near, far): (&[f32], &[f32])| {
        within!(db(rms(far) / rms(near)), -0.5..0.5, "level");
        within!(middle(far) - middle(near), -0.001..0.251, "lateness");
        middle(far) - middle(near)
    };
    within!(
        spread(&pairs.map(lateness).collect::<Vec<_>>()),
        0.04..0.12,
        "spread"
    );
}

#[test]
fn spread_lengthens_the_tail() {
    let mut shifter = shifter(Mode::Live);
    let (short, mut audio) = (
        shifter.tail(),
        [singer().hold(160.0, 0.2), silence(0.4)].concat(),
    );
    shifter.process(
        &mut [&mut audio],
        &busy(Engine::default()).with(Spread, 250.0),
    );
    assert_eq!(shifter.tail(), shifter.longest_tail());
    let after = |tail: usize| peak(&audio[samples(0.2) + tail..]);
    assert!(after(short) > 0.01 && after(shifter.tail()) == 0.0);
}

#[test]
fn motion_allocates_nothing_and_is_the_same_for_any_block_size_watcher_or_past() {
    let targets = [
        Growl, Formant, Morph, Pitch, V1Level, Oq, Mix, Effort, Lfo1Rate, Spread,
    ];
    let routes = Source::ALL.iter().zip(targets);
    let routes: Vec<_> = routes
        .map(|(&source, it)| (source, it, it.value_at(0.7)))
        .collect();
    let mut settings = routed(busy(Engine::default()).with(Seed, 3.0), &routes);
    (settings.lfo2_sync, settings.centre) = (LfoSync::Eighth, 200.0);
    let (input, other) = (syllables(2), route(Source::Lfo2, Breath, 40.0));
    for mode in MODES {
        let mut shifter = Shifter::new(Config::new(RATE, 1, mode)).unwrap();
        let mut play = |size: usize, is_watched: bool| {
            struct Watcher;
            impl Observer for Watcher {}
            let mut audio = input.clone();
            let counted = allocation_counter::measure(|| {
                shifter.set_other_side(None);
                shifter.reset();
                shifter.midi(Midi::Message([0x90, 60, 90]));
                for (index, block) in audio.chunks_mut(size).enumerate() {
                    let (done, beats) = (index * size, (index * size) as f64 / RATE * 1.7);
                    shifter.set_transport(Transport::new(Some(102.0), Some(3.0 + beats)));
                    shifter.set_other_side(Some(&other).filter(|_| done >= 7400));
                    let settings = if done >= 7400 {
                        settings
                    } else {
                        set(Pitch, 1.0)
                    };
                    match is_watched {
                        true => shifter.process_observed(&mut [block], &settings, &mut Watcher),
                        false => shifter.process(&mut [block], &settings),
                    }
                }
            });
            assert_eq!(counted.count_total, 0, "{mode:?}");
            audio
        };
        let first = play(3700, false);
        assert!(
            play(37, false) == first && play(200, true) == first,
            "{mode:?}"
        );
    }
}

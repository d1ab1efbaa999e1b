//! The harmony voices and their mix.

use crate::common::*;
use glottis_dsp::{
    Config, Control, Engine, Midi, Mode, Observer, Reading, Scale, Settings, Shifter, Stretcher,
};
use glottis_testkit::{Singer, Spectrum, Vowel, add, db, error_db, noise, peak, rms};
use std::f64::consts::TAU;

/// The lead and a voice at each of these steps, in C major, with no drift.
fn choir(steps: &[i32]) -> Settings {
    let mut settings = set(Control::Humanize, 0.0);
    settings.scale = Scale::Major;
    for (voice, &steps) in settings.voices.iter_mut().zip(steps) {
        (voice.level, voice.steps, voice.pan) = (100.0, steps as f32, 0.0);
    }
    settings
}

fn alone(steps: i32) -> Settings {
    choir(&[steps]).with(Control::Lead, 0.0)
}

fn spread_out(mode: Mode) -> Shifter {
    Shifter::new(Config::new(RATE, 1, mode).with_stereo_output()).unwrap()
}

#[test]
fn a_voice_sings_the_scales_intervals_to_a_melody() {
    let melody = [60.0, 62.0, 64.0, 65.0, 66.0, 67.0, 71.0, 69.0];
    let input = soprano().sing(2.4, |time| hertz(legato(&melody, 0.3, time) + 0.2));
    let third = [64.0, 65.0, 67.0, 69.0, 69.0, 71.0, 74.0, 72.0];
    let sixth_below = third.map(|key| key - 12.0);
    for mode in MODES {
        for (steps, line) in [(2, third), (-5, sixth_below)] {
            // It is as sharp as the lead.
            let output = render(mode, &input, alone(steps));
            for (index, key) in line.iter().enumerate() {
                let start = 0.3 * index as f64;
                for heard in keys(during(&output, start + 0.1, start + 0.26)) {
                    within!(heard - key, 0.1..0.3, mode, steps, index);
                }
            }
        }
    }
}

#[test]
fn a_voice_follows_the_leads_vibrato_correction_and_intonation() {
    let input = singer().sing(1.6, |time| hertz(57.3 + 0.7 * (TAU * 5.0 * time).sin()));
    for mode in MODES {
        let heard = |settings| keys(during(&render(mode, &input, settings), 0.5, 1.515));
        let tuned = heard(alone(2).with(Control::Tune, 100.0));
        within!(mean(&tuned), 59.95..60.05, mode);
        within!(extent(&tuned, 5.0), 0.63..0.75, mode);

        let flat = alone(2).with(Control::Intonation, 0.0);
        within!(extent(&heard(flat), 5.0), 0.0..0.15, mode);
        let added = flat
            .with(Control::Vibrato, 40.0)
            .with(Control::VibratoRate, 8.0);
        within!(extent(&heard(added), 8.0), 0.35..0.43, mode);
    }
}

#[test]
fn a_lead_between_notes_or_outside_the_scale_does_not_flutter() {
    for centre in [60.5, 60.65, 61.0, 64.5, 66.0] {
        let input = soprano().sing(1.5, |time| hertz(centre + 0.5 * (TAU * 5.5 * time).sin()));
        let sung = keys(during(&input, 0.4, 1.4));
        let heard = keys(during(&render(Mode::Studio, &input, alone(2)), 0.4, 1.4));
        let intervals: Vec<f64> = heard.iter().zip(&sung).map(|(a, b)| a - b).collect();
        within!(spread(&intervals), 0.0..0.05, centre);
        within!(mean(&intervals), 2.9..4.1, centre);
    }
}

#[test]
fn consonants_are_heard_once_with_or_without_the_lead() {
    let vowel = singer().hold(220.0, 0.3);
    let input = [vowel.clone(), noise(samples(0.3), 0.03, 1), vowel].concat();
    for mode in MODES {
        for lead in [100.0, 0.0] {
            let settings = choir(&[2, 4, -3, -7]).with(Control::Lead, lead);
            let output = render(mode, &input, settings.with(Control::Humanize, 100.0));
            let (heard, sung) = (during(&output, 0.45, 0.58), during(&input, 0.45, 0.58));
            within!(error_db(heard, sung), f64::NEG_INFINITY..-30.0, mode, lead);
            let rise = db(rms(during(&output, 0.7, 0.85)) / rms(during(&input, 0.7, 0.85)));
            within!(rise, 4.0..9.0, mode, lead);
        }
    }
}

#[test]
fn the_hiss_of_a_voiced_fricative_is_heard_once() {
    let voice = Singer {
        vowel: Vowel::U,
        ..singer()
    };
    let input = add(&voice.hold(150.0, 0.6), &noise(samples(0.6), 0.02, 1));
    let hiss =
        |signal: &[f32]| Spectrum::of(during(signal, 0.2, 0.5), RATE).band_db(6000.0, 14_000.0);
    for mode in MODES {
        for lead in [100.0, 0.0] {
            let output = render(
                mode,
                &input,
                choir(&[2, 4, -3, -7]).with(Control::Lead, lead),
            );
            within!(hiss(&output) - hiss(&input), -3.0..3.0, mode, lead);
        }
    }
}

#[test]
fn lead_and_level_are_gains_and_with_neither_there_is_silence() {
    let input = singer().hold(220.0, 0.5);
    let level =
        |settings| db(rms(during(&render(Mode::Live, &input, settings), 0.2, 0.4)) / rms(&input));
    within!(level(set(Control::Lead, 50.0)), -6.2..-5.8, "lead");
    within!(
        level(alone(2).with(Control::V1Level, 25.0)),
        -12.6..-11.4,
        "voice"
    );
    for rate in [RATE, 192_000.0] {
        let mut shifter = Shifter::new(Config::new(rate, 1, Mode::Studio)).unwrap();
        let output = play_all(&mut shifter, &[noise(40_000, 0.1, 1)], |_| {
            set(Control::Lead, 0.0)
        });
        assert_eq!(peak(&output[0]), 0.0, "{rate}");
    }
}

#[test]
fn pan_moves_a_voice_at_constant_power_from_a_mono_or_a_stereo_input() {
    let input = singer().hold(220.0, 0.5);
    let both = [input.clone(), input.clone()];
    for (pan, left, right) in [(-100.0, 2.0, 0.0), (0.0, 1.0, 1.0), (50.0, 0.29, 1.71)] {
        let stereo = Shifter::new(Config::new(RATE, 2, Mode::Live)).unwrap();
        for mut shifter in [spread_out(Mode::Live), stereo] {
            let output = play_all(&mut shifter, &both, |_| alone(2).with(Control::V1Pan, pan));
            for (channel, share) in output.iter().zip([left, right]) {
                let power = (rms(during(channel, 0.2, 0.4)) / rms(&input)).powi(2);
                within!(power, 0.9 * share..1.1 * share + 1e-6, pan);
            }
        }
    }
}

#[test]
fn without_harmony_a_stereo_output_is_the_mono_one_twice() {
    let (input, settings) = (singer().hold(220.0, 0.3), edited(Engine::default()));
    let ignored = noise(input.len(), 0.5, 1);
    let output = play_all(
        &mut spread_out(Mode::Studio),
        &[input.clone(), ignored],
        |_| settings,
    );
    let mono = render(Mode::Studio, &input, settings);
    assert!(output == [mono.clone(), mono]);
}

#[test]
fn a_voices_formant_and_effort_are_the_leads_knobs_of_its_own() {
    let input = singer().hold(165.0, 0.6);
    let spectrum = |settings| {
        Spectrum::of(
            during(&render(Mode::Studio, &input, settings), 0.25, 0.55),
            RATE,
        )
    };
    let brightness = |settings| {
        let spectrum = spectrum(settings);
        spectrum.band_db(2000.0, 5000.0) - spectrum.band_db(100.0, 1000.0)
    };
    let [breathy, plain, belt] =
        [-100.0, 0.0, 100.0].map(|it| brightness(alone(2).with(Control::V1Effort, it)));
    within!(plain - breathy, 2.0..20.0, "breathy");
    within!(belt - plain, 3.0..20.0, "belt");

    let voice = alone(2)
        .with(Control::Formant, 1.0)
        .with(Control::V1Formant, 3.0);
    let lead = set(Control::Pitch, 3.0).with(Control::Formant, 4.0);
    let [voice, lead, unmoved] =
        [voice, lead, alone(2)].map(|it| spectrum(it).centroid(300.0, 3500.0));
    within!(voice / lead, 0.98..1.02, "formant");
    within!(voice / unmoved, 1.08..1.4, "formant");
}

#[test]
fn voices_enter_change_and_leave_without_a_click() {
    let input = singer().hold(196.0, 1.2);
    for (mode, engine) in every_mode_and_engine() {
        let at = |steps| {
            let mut settings = choir(&[steps]).with(Control::Humanize, 100.0);
            settings.engine = engine;
            settings
        };
        let steady = [2, -3].map(|it| roughness(during(&render(mode, &input, at(it)), 0.2, 1.1)));
        let output = automate(mode, &input, |time| match time {
            0.3..0.5 => at(2),
            0.5..0.7 | 0.9.. => at(-3),
            _ => at(-3).with(Control::V1Level, 0.0),
        });
        let most = 1.5 * steady[0].max(steady[1]);
        within!(
            roughness(during(&output, 0.2, 1.1)),
            0.0..most,
            mode,
            engine
        );
        assert!(
            during(&output, 0.85, 0.89) == during(&input, 0.85, 0.89),
            "{mode:?} {engine:?}"
        );
    }
}

#[test]
fn humanize_drifts_within_its_bounds_and_alike_on_every_render() {
    let syllable = [silence(0.2), singer().hold(220.0, 0.6)].concat();
    let (input, settings) = (syllable.repeat(6), alone(0).with(Control::Humanize, 100.0));
    let output = render(Mode::Studio, &input, settings);
    assert!(output == render(Mode::Studio, &input, settings));
    let (mut cents, mut delays) = (Vec::new(), Vec::new());
    for syllable in output.chunks(syllable.len()) {
        cents.extend(
            keys(during(syllable, 0.3, 0.75))
                .iter()
                .map(|key| 100.0 * (key - 57.0)),
        );
        let onset = syllable[samples(0.15)..]
            .iter()
            .position(|it| it.abs() > 0.02);
        delays.push(1000.0 * (onset.unwrap() as f64 / RATE - 0.05));
    }
    cents
        .iter()
        .for_each(|&it| within!(it, -16.0..16.0, "cents"));
    delays
        .iter()
        .for_each(|&it| within!(it, 8.0..35.0, "milliseconds"));
    within!(spread(&cents), 3.0..15.0, "cents");
    within!(spread(&delays), 2.0..15.0, "milliseconds");
}

#[test]
fn a_double_does_not_comb() {
    let input = singer().hold(220.0, 6.0);
    let output = render(
        Mode::Studio,
        &input,
        choir(&[0]).with(Control::Humanize, 30.0),
    );
    let frames = |signal: &[f32]| {
        signal
            .chunks(samples(0.1))
            .map(|it| Spectrum::of(it, RATE))
            .collect::<Vec<_>>()
    };
    let spectra = [frames(&input), frames(&output)];
    for harmonic in (1..=15).map(|n| 220.0 * f64::from(n)) {
        let power = |it: &Spectrum| 10f64.powf(it.band_db(harmonic - 50.0, harmonic + 50.0) / 10.0);
        let [sung, heard] = [0, 1].map(|index| spectra[index].iter().map(power).sum::<f64>());
        within!(10.0 * (heard / sung).log10(), 1.0..5.0, harmonic);
    }
}

#[derive(Default)]
struct Last(Reading);

impl Observer for Last {
    fn reading(&mut self, reading: &Reading) {
        self.0 = *reading;
    }
}

#[test]
fn held_keys_are_sung_whatever_the_lead_does_and_without_keys_the_voices_leave() {
    let input = singer().sing(1.5, |time| hertz(legato(&[55.0, 57.0, 52.0], 0.5, time)));
    for mode in MODES {
        let (mut shifter, mut last) = (shifter(mode), Last::default());
        let (mut settings, mut audio) =
            (choir(&[2, 4, -3]).with(Control::Lead, 0.0), input.clone());
        settings.chords = true;
        let chords = [&[60, 64, 67][..], &[65, 69, 60], &[]];
        let voicings = [[64, 67, 60, 0], [65, 69, 60, 0], [0; 4]];
        for (index, block) in audio.chunks_mut(samples(0.5)).enumerate() {
            shifter.midi(Midi::AllNotesOff);
            chords[index]
                .iter()
                .for_each(|&key| shifter.midi(Midi::NoteOn(key)));
            let (early, late) = block.split_at_mut(samples(0.4));
            shifter.process_observed(&mut [early], &settings, &mut last);
            let key = |it: f32| (69.0 + 12.0 * (it / 440.0).log2()).round() as u8;
            assert_eq!(
                last.0.harmony.map(|it| it.map_or(0, key)),
                voicings[index],
                "{mode:?}"
            );
            assert_eq!(last.0.note, Some([55, 57, 52][index]), "{mode:?}");
            let spectrum = Spectrum::of(during(early, 0.15, 0.4), RATE);
            for &key in chords[index] {
                let share =
                    spectrum.tone_db(hertz(f64::from(key))) - spectrum.band_db(100.0, 480.0);
                within!(share, -12.0..-1.0, mode, key);
            }
            shifter.process(&mut [late], &settings);
        }
        assert_eq!(peak(during(&audio, 1.15, 1.5)), 0.0, "{mode:?}");
    }
}

#[test]
fn keys_far_above_the_singer_are_sung_in_tune_by_the_cheapest_engine() {
    let input = singer().hold(hertz(40.0), 0.4);
    let play = |engine: Engine| {
        let (mut shifter, mut settings) = (shifter(Mode::Live), alone(2));
        (settings.chords, settings.engine) = (true, engine);
        shifter.midi(Midi::NoteOn(88));
        play_all(&mut shifter, std::slice::from_ref(&input), |_| settings).remove(0)
    };
    let [plain, costly] = [Engine::LpPsola, Engine::FdPsola].map(play);
    let [plain, costly] = [&plain, &costly].map(|it| during(it, 0.2, 0.35));
    within!(cents_off(costly, hertz(88.0)), 0.0..5.0, "pitch");
    within!(db(rms(costly) / rms(plain)), -0.1..0.1, "level");
}

#[test]
fn the_ceiling_lets_five_voices_through_and_the_tail_still_holds() {
    let input = [singer().hold(110.0, 0.4), silence(0.2)].concat();
    for mode in MODES {
        let unison = render(mode, &input, choir(&[0; 4]));
        within!(
            peak(during(&unison, 0.2, 0.3)) / peak(&input),
            4.5..5.1,
            mode
        );
        let late = choir(&[-14, -7, 2, 4]).with(Control::Humanize, 100.0);
        let end = samples(0.4) + shifter(mode).tail() - shifter(mode).latency();
        assert_eq!(peak(&render(mode, &input, late)[end..]), 0.0, "{mode:?}");
    }
}

#[test]
fn a_stretched_take_has_its_harmony_and_its_chords() {
    let input = singer().hold(220.0, 0.5);
    for (duration, chords, key) in [(0.6, false, 60.0), (2.0, false, 60.0), (1.5, true, 66.0)] {
        let config = Config::new(RATE, 1, Mode::Studio).with_stereo_output();
        let mut stretcher = Stretcher::new(config, duration).unwrap();
        let (mut settings, mut output) =
            (alone(2).with(Control::V1Pan, 100.0), vec![Vec::new(); 2]);
        settings.chords = chords;
        stretcher.midi(Midi::NoteOn(66));
        stretcher.process(&[&input], &settings, &mut output);
        stretcher.finish(&mut output);
        let body = |channel: usize| during(&output[channel], 0.2 * duration, 0.4 * duration);
        within!(cents_off(body(1), hertz(key)), 0.0..3.0, duration);
        within!(peak(body(0)), 0.0..1e-5, duration);
    }
}

#[test]
fn harmony_voices_carry_none_of_the_recordings_dc_offset() {
    let voice = singer().hold(150.0, 1.0);
    let input: Vec<f32> = voice.iter().map(|sample| sample + 0.02).collect();
    for mode in MODES {
        for lead in [0.0, 100.0] {
            let mut settings = set(Control::Lead, lead);
            for (voice, effort) in settings.voices.iter_mut().zip([0.0, -50.0, 50.0, 0.0]) {
                (voice.level, voice.effort, voice.formant) = (100.0, effort, effort / 50.0);
            }
            let output = render(mode, &input, settings);
            let note = during(&output, 0.3, 0.9);
            let offset = note.iter().sum::<f32>() / note.len() as f32;
            within!(offset - 0.02 * lead / 100.0, -0.002..0.002, mode, lead);
        }
    }
}

#[test]
fn harmony_is_one_level_for_all_four_voices() {
    let (input, all) = (soprano().hold(262.0, 0.3), choir(&[2, 4, -3, -7]));
    let mut halved = all;
    halved.voices.iter_mut().for_each(|it| it.level = 50.0);
    let heard = |settings| render(Mode::Live, &input, settings);
    assert!(heard(all.with(Control::Harmony, 50.0)) == heard(halved));
    assert!(heard(all.with(Control::Harmony, 0.0)) == input);
}

#[test]
fn the_leads_effort_is_shared_and_a_voice_adds_its_own() {
    let (input, duet) = (singer().hold(180.0, 0.3), choir(&[2]));
    let duet = duet.with(Control::V1Effort, 30.0);
    let heard = |settings| render(Mode::Studio, &input, settings);
    let breathy = heard(duet.with(Control::Effort, -60.0));
    assert!(breathy == heard(duet.with_effort(-60.0)) && breathy != heard(duet));
}

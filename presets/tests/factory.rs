//! The factory presets.

use glottis_dsp::{Config, Control, Key, Mode, Scale, Settings, Shifter};
use glottis_presets::{Preset, factory, factory_groups, find};
use glottis_testkit::{Singer, Vowel, peak, scaled};

#[test]
fn the_first_release_keeps_its_names_and_order() {
    let names: Vec<String> = factory().into_iter().map(|it| it.name).collect();
    assert_eq!(
        names[..16].join(", "),
        "Neutral, Breathy, Pressed, Belt, Soft, Airy, Crisp, Deeper, Lighter, Child, Giant, \
         Octave Below, Octave Above, Natural Tune, Hard Tune, Robot"
    );
}

#[test]
fn every_one_reads_back_from_its_file_with_its_routes() {
    let late = find("Late Vibrato", None).unwrap().to_text();
    assert!(late.contains("\nroute = \"note,vibrato,70\"\n"), "{late}");
    for preset in factory() {
        assert_eq!(Preset::parse(preset.to_text().as_bytes()).unwrap(), preset);
    }
}

#[test]
fn a_preset_leaves_the_song_its_own_settings() {
    let mut song = Settings::default().with(Control::Reference, 442.0);
    (song.key, song.scale, song.threshold) = (Key::E, Scale::Dorian, -50.0);
    song.notes = "e,g,b".parse().unwrap();
    let neutral = find("Neutral", None).unwrap();
    assert_eq!(neutral.in_song(&song.with(Control::Growl, 9.0)), song);
    for preset in factory() {
        let it = preset.in_song(&song);
        assert_eq!(
            (it.key, it.scale, it.notes),
            (song.key, song.scale, song.notes)
        );
        assert_eq!((it.reference, it.threshold), (442.0, -50.0));
        assert_eq!(preset.in_song(&Settings::default()), preset.settings);
    }
}

#[test]
fn only_harmony_presets_have_voices_and_turn_chromatic_into_major() {
    for group in factory_groups() {
        for preset in group.presets {
            let settings = preset.in_song(&Settings::default());
            let has_voices = settings.voices.iter().any(|it| it.level > 0.0);
            assert_eq!(
                has_voices,
                group.name == "Harmony" || preset.name == "Crowd"
            );
            assert_eq!(settings.scale == Scale::Major, group.name == "Harmony");
            assert_eq!(settings.chords, preset.name == "MIDI Choir");
        }
    }
}

#[test]
fn none_takes_a_voice_that_peaks_at_half_of_full_scale_over_it() {
    // A dark voice has a low crest factor, and so gains the most.
    let singers = [Vowel::U, Vowel::A].map(|vowel| Singer {
        vowel,
        ..Singer::new(48_000.0)
    });
    for singer in singers {
        let voice = singer.sing(0.5, |time| 150.0 + 300.0 * time);
        let voice = scaled(&voice, 0.501 / peak(&voice) as f32);
        for (preset, mode) in factory()
            .iter()
            .flat_map(|it| [(it, Mode::Studio), (it, Mode::Live)])
        {
            let (mut left, mut right) = (voice.clone(), voice.clone());
            let mut shifter = Shifter::new(Config::new(48_000.0, 2, mode)).unwrap();
            shifter.process(&mut [&mut left, &mut right], &preset.settings);
            let top = peak(&left).max(peak(&right));
            assert!((0.1..1.0).contains(&top), "{} {mode:?} {top}", preset.name);
        }
    }
}

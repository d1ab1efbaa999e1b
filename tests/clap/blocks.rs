//! How the host cuts and schedules the stream never changes the sound.

use crate::*;

fn busy_take(engine: Engine, host: &mut Host) -> Take {
    let input = voice(0.4);
    let take = shifted(Take::mono(&input), engine).with("MIDI", "Transpose");
    automated(take, input.len(), &["Engine", "Bypass", "MIDI"], host)
        .at(5_003, Event::NoteOn(64))
        .at(9_001, Event::Midi([0xE0, 0, 100]))
        .at(13_999, Event::NoteOff(Some(64)))
}

#[test]
fn automation_and_midi_give_the_same_samples_at_any_block_size() {
    for (mode, engine) in cases() {
        let mut host = mono_host(mode);
        let take = busy_take(engine, &mut host);
        let reference = host.play(&take);
        // The host announces 512 at most, so the last three go past what it promised.
        let splits: [&[usize]; 5] = [&[1], &[37], &[4096], &[100_000], &[0, 1, 700, 0, 0, 64, 3]];
        for blocks in splits {
            println!("{blocks:?}");
            assert_same(
                &mono_host(mode).play(&take.clone().in_blocks(blocks)),
                &reference,
            );
        }
    }
}

#[test]
fn offline_equals_real_time() {
    for (mode, engine) in cases() {
        let mut host = mono_host(mode);
        let take = busy_take(engine, &mut host);
        let mut offline = mono_host(mode);
        offline.render_offline();
        offline.start(RATE, MONO).unwrap();
        assert_same(&offline.play(&take), &host.play(&take));
    }
}

#[test]
fn automation_takes_effect_with_the_sound_that_it_was_written_against() {
    for mode in MODES {
        let (input, at) = (voice(0.4), 10_007);
        let take = Take::mono(&input).in_blocks(&[4096]);
        let plain = mono_host(mode).bounce(&take).remove(0);
        let take = take.at(at, Event::Set("Output", "-12".into()));
        let turned = mono_host(mode).bounce(&take).remove(0);
        let first = plain.iter().zip(&turned).position(|(a, b)| a != b).unwrap();
        // The shifter may read its settings on a grid of its own, of a few milliseconds.
        assert!(
            first.abs_diff(at) < samples(0.005),
            "{mode:?}: from {first}"
        );
    }
}

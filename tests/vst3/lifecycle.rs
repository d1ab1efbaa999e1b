//! Latency, tail, reset, layouts and removal.

use crate::*;
use glottis_testkit::scaled;
use vst3::Steinberg::Vst::RestartFlags_::kLatencyChanged;

#[test]
fn every_rate_and_layout_gives_the_claps_latency_tail_and_samples() {
    for mode in MODES {
        let mut host = Vst3Host::new(mode);
        let setups = [
            (44_100.0, STEREO),
            (96_000.0, MONO),
            (8_000.0, Layout(1, 2)),
            (384_000.0, Layout(1, 2)),
        ];
        for (rate, layout) in setups {
            let mut clap = Host::started(mode, rate, layout);
            assert!(host.start(rate, layout));
            assert_eq!([host.latency(), host.tail()], [clap.latency(), clap.tail()]);
            let input = Singer::new(rate).hold(HERTZ, 0.2);
            let channels = [input.clone(), scaled(&input, -0.5)][..layout.0].to_vec();
            let take = shifted(Take::new(channels), Engine::default());
            assert_same(&host.play(&take), &clap.play(&take));
        }
        assert!(!host.start(RATE, Layout(2, 1)) && !host.start(RATE, Layout(6, 6)));
    }
}

#[test]
fn the_host_is_told_only_when_a_latency_that_it_has_read_changes() {
    let mut host = mono_vst3(Mode::Studio);
    assert_eq!(host.latency(), 1920);
    host.start(RATE, STEREO);
    assert!(host.restarts().is_empty());
    host.start(96_000.0, STEREO);
    assert_eq!(host.restarts(), [kLatencyChanged]);
}

#[test]
fn one_buffer_for_input_and_output_gives_the_same_samples() {
    let take = Take::new(vec![voice(0.2), scaled(&voice(0.2), 0.3)]).with("Pitch", 5);
    let [mut host, mut reference] = [(); 2].map(|()| Vst3Host::started(Mode::Live, RATE, STEREO));
    assert_same(&host.play_in_place(&take), &reference.play(&take));
}

#[test]
fn a_reset_plugin_equals_a_new_one() {
    for mode in MODES {
        let take = shifted(Take::mono(&voice(0.3)), Engine::default()).with("MIDI", "Note");
        let mut host = mono_vst3(mode);
        host.play(&take.clone().at(100, Event::NoteOn(50)));
        host.reset();
        assert_same(&host.play(&take), &mono_vst3(mode).play(&take));
    }
}

#[test]
fn instances_removed_straight_after_automation_leave_the_others_playing() {
    let mut first = mono_vst3(Mode::Live);
    first.automation("Pitch").beside(|| {
        for _ in 0..30 {
            mono_vst3(Mode::Live).automation("Pitch").beside(|| {});
        }
    });
    let output = first.play(&Take::mono(&voice(0.5)).with("Pitch", 4));
    assert_shift(&output[0], 0.2..0.45, 4.0);
}

/// Ardour does all of this on an audio thread that has 512 kB.
#[test]
fn it_starts_plays_and_resets_on_a_small_stack() {
    let show = || {
        for mode in MODES {
            let mut host = Vst3Host::started(mode, RATE, STEREO);
            let take = shifted(Take::new(vec![voice(0.5); 2]), Engine::default());
            host.play(&take.clone().with("Voice 1 Level", 50));
            host.reset();
            assert_shift(
                &host.play(&take.with("Voice 1 Level", 0))[0],
                0.2..0.45,
                5.0,
            );
        }
    };
    let small = std::thread::Builder::new().stack_size(256 << 10);
    small.spawn(show).unwrap().join().unwrap();
}

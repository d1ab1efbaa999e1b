//! Routes and Morph from saved state, with no editor, in both formats.

use crate::stage::{opened, saved};
use crate::*;
use serde_json::json;

#[test]
fn the_wheel_morphs_and_pressure_and_velocity_turn_pitch_while_the_parameters_stay() {
    let routes = "wheel,morph,100\npressure,pitch,-3\nvelocity,pitch,5";
    let state = json!({ "params": {}, "fields": { "routes": routes, "other": "pitch = 7" } });
    let steps = [
        (Event::Midi([0xD0, 127, 0]), -3.0),
        (Event::Midi([0xB0, 1, 127]), 7.0),
        (Event::Midi([0xB0, 1, 0]), -3.0),
        // Its velocity is 0.8.
        (Event::NoteOn(60), 1.0),
    ];
    let mut take = Take::mono(&voice(1.6));
    for (step, (event, _)) in steps.iter().enumerate() {
        take = take.at(samples(0.4 * step as f64), event.clone());
    }
    for mode in MODES {
        let (mut vst3, mut clap) = opened(mode, &state);
        for output in [vst3.bounce(&take), clap.bounce(&take)] {
            for (step, (_, pitch)) in steps.iter().enumerate() {
                let start = 0.4 * step as f64;
                assert_shift(&output[0], start + 0.2..start + 0.37, *pitch);
            }
        }
        let state = saved(&vst3);
        assert_eq!(state["fields"]["routes"], routes);
        assert_eq!(state["params"]["pitch"]["f32"], 0.0);
        assert!(vst3.reports.is_empty() && clap.reports.is_empty());
    }
}

#[test]
fn a_program_brings_its_routes_and_they_are_saved() {
    let fields = json!({ "routes": "pressure,pitch,5", "entry-0-user": "pitch = 0", "entry-1-user": "route = level,pitch,-4\nlevel-high = -39" });
    let (mut vst3, mut clap) = opened(Mode::Live, &json!({ "params": {}, "fields": fields }));
    let take = Take::mono(&voice(1.0)).at(0, Event::Midi([0xD0, 127, 0]));
    let take = take.at(samples(0.5), Event::Midi([0xC0, 1, 0]));
    for output in [vst3.bounce(&take), clap.bounce(&take)] {
        assert_shift(&output[0], 0.2..0.45, 5.0);
        assert_shift(&output[0], 0.7..0.95, -4.0);
    }
    assert_eq!(saved(&vst3)["fields"]["routes"], "level,pitch,-4");
}

#[test]
fn a_synced_lfo_follows_the_hosts_tempo_and_position_in_any_blocks() {
    let state = json!({ "params": {}, "fields": { "routes": "lfo2,pitch,3" } });
    let take = Take::mono(&voice(1.0))
        .with("LFO 2 Shape", "Square")
        .with("LFO 2 Sync", "1/2");
    for (beats, first) in [(8.0, 3.0), (9.0, -3.0)] {
        let (mut vst3, mut clap) = opened(Mode::Studio, &state);
        let take = take.clone().in_song(200.0, beats, RATE);
        let output = vst3.bounce(&take);
        assert_same(&output, &clap.bounce(&take.in_blocks(&[97, 1000])));
        assert_shift(&output[0], 0.15..0.28, first);
        assert_shift(&output[0], 0.4..0.58, -first);
        assert_shift(&output[0], 0.7..0.88, first);
    }
}

//! The pulse and its handles, the light, the meters and the latency.

use super::*;
use egui::epaint::ColorMode;
use egui::{Shape, vec2};
use glottis_dsp::{Config, Mode, Phases, Pulse, Shifter};
use glottis_testkit::Singer;

const HANDLES: [(&str, Control, f32); 3] = [
    ("Open handle", Control::Oq, -40.0),
    ("Speed handle", Control::Sq, 20.0),
    ("Return handle", Control::Rq, 20.0),
];

fn x_of(rig: &Rig, handle: &str) -> f32 {
    rig.slider(handle).rect().center().x
}

fn sing_breathily(rig: &mut Rig) {
    for _ in 0..20 {
        let breathy = Pulse::model(Phases::MODAL.scaled(1.4, 1.0, 1.0));
        rig.telemetry.pulses.push(breathy).unwrap();
        rig.harness.step();
    }
}

#[test]
fn a_handle_follows_the_pointer_and_agrees_with_its_knob() {
    for (handle, control, distance) in HANDLES {
        let mut rig = Rig::new();
        let start = x_of(&rig, handle);
        rig.drag(handle, vec2(distance, 5.0), Modifiers::NONE);
        let (value, end) = (rig.settings().get(control), x_of(&rig, handle));
        if control == Control::Rq {
            assert!((1.25..1.35).contains(&value) && end > start, "{value}");
        } else {
            assert!((end - start - distance).abs() < 0.5, "{handle}");
        }
        assert!(value > 1.1, "{handle}: {value}");
        assert_eq!(rig.settings(), Settings::default().with(control, value));
        assert_eq!(rig.shown(control.name()), value);
        assert_eq!(rig.gestures(), one_gesture(Field::Control(control)));

        rig.double_click(handle);
        assert_eq!(x_of(&rig, handle), start);
        rig.enter(control, &value.to_string());
        assert_eq!(x_of(&rig, handle), end);
    }
}

#[test]
fn a_handle_stops_at_the_ends_of_its_knob() {
    for (handle, control, distance) in HANDLES {
        let mut rig = Rig::new();
        let (low, high) = control.range().into_inner();
        for (direction, end) in [(1.0, high), (-1.0, low)] {
            rig.drag(
                handle,
                vec2(direction * distance.signum() * 400.0, 0.0),
                Modifiers::NONE,
            );
            assert_eq!(rig.settings().get(control), end);
        }
    }
}

#[test]
fn the_singers_pulse_replaces_the_model_until_the_voice_stops() {
    let mut rig = Rig::new();
    let model = x_of(&rig, "Open handle");
    sing_breathily(&mut rig);
    assert!(x_of(&rig, "Open handle") < model - 50.0);
    rig.harness.run_steps(70);
    assert_eq!(x_of(&rig, "Open handle"), model);
}

#[test]
fn a_handle_under_the_pointer_keeps_still_while_the_voice_goes_on() {
    let mut rig = Rig::new();
    let start = x_of(&rig, "Open handle");
    rig.slider("Open handle").hover();
    rig.settle();
    sing_breathily(&mut rig);
    assert_eq!(x_of(&rig, "Open handle"), start);
}

#[test]
fn the_light_and_the_meters_follow_the_sound_and_fall_when_it_stops() {
    let mut rig = Rig::new();
    let level = |rig: &Rig, name: &str| {
        let meter = rig.harness.get_by_label(name);
        meter.accesskit_node().numeric_value().unwrap().round()
    };
    let mut reading = Reading::default();
    reading.input_pitch = Some(220.0);
    rig.telemetry.readings.push((reading, None)).unwrap();
    rig.telemetry.input_peak.measure(&[&mut [0.5]]);
    rig.telemetry.output_peak.measure(&[&mut [-0.1]]);
    rig.harness.step();
    assert!(rig.harness.query_by_label("Voiced").is_some());
    assert_eq!(
        [level(&rig, "In level"), level(&rig, "Out level")],
        [-6.0, -20.0]
    );
    rig.harness.run_steps(60);
    assert!(rig.harness.query_by_label("Not voiced").is_some());
    assert_eq!(level(&rig, "In level"), -36.0);
}

#[test]
fn the_footer_gives_the_latency_or_the_reason_that_there_is_none() {
    let mut rig = Rig::new();
    rig.telemetry.latency_ms.store(4.98, Relaxed);
    rig.settle();
    assert!(rig.harness.query_by_label("Latency 5.0 ms").is_some());
    rig.telemetry.refused_rate.store(384_000.0, Relaxed);
    rig.settle();
    assert!(
        rig.harness
            .query_by_label("Off: 384 kHz is outside 8 to 192 kHz")
            .is_some()
    );
}

#[test]
fn telemetry_flows_only_while_the_editor_is_open() {
    let rig = Rig::new();
    assert!(rig.telemetry.is_watched());
    drop(rig.harness);
    assert!(!rig.telemetry.is_watched());
}

#[test]
fn everything_scales_with_the_window() {
    let mut rig = Rig::new();
    let small = rig.slider("Output").rect();
    rig.harness.set_size(2.0 * Canvas::SIZE);
    rig.settle();
    assert_eq!(rig.slider("Output").rect(), small * 2.0);
    rig.drag("Pitch", vec2(0.0, -50.0), Modifiers::NONE);
    assert_eq!(rig.settings().pitch, 5.0);
}

#[test]
fn the_midi_light_blinks_for_each_event() {
    let mut rig = Rig::new();
    assert!(rig.has("No MIDI"));
    rig.telemetry.has_midi.store(true, Relaxed);
    rig.settle();
    assert!(rig.has("MIDI is arriving"));
    rig.harness.run_steps(20);
    assert!(rig.has("No MIDI"));
}

#[test]
fn the_closed_phase_is_named_only_while_there_is_one() {
    let mut rig = Rig::new();
    for (oq, is_named) in [("0.5", true), ("1.4", true), ("2", false)] {
        rig.enter(Control::Oq, oq);
        assert_eq!(rig.has("closed"), is_named, "{oq}");
    }
}

#[test]
fn the_pulse_shows_what_follow_does() {
    let mut rig = Rig::new();
    rig.enter(Control::Oq, "1.3");
    let opened = x_of(&rig, "Open handle");
    rig.double_click("Open Quotient");
    rig.enter(Control::Pitch, "12");
    rig.enter(Control::Follow, "100");
    assert!((x_of(&rig, "Open handle") - opened).abs() < 0.5);
}

#[test]
fn reference_sets_the_names_of_notes() {
    let mut rig = Rig::new();
    rig.hear(singing(415.0));
    assert!(rig.has("in  G#4 -1¢"));
    rig.enter(Control::Reference, "415");
    rig.hear(singing(415.0));
    assert!(rig.has("in  A4 +0¢") && rig.has("out  A4 +0¢"));
}

#[test]
fn the_trace_draws_each_voice_at_its_pitch() {
    let mut rig = Rig::new();
    let mut reading = singing(220.0);
    reading.harmony = [Some(440.0), None, Some(110.0), None];
    for _ in 0..40 {
        rig.hear(reading);
    }
    let height = |colour: egui::Color32| {
        let mut shapes = rig.harness.output().shapes.iter();
        shapes.find_map(|it| match &it.shape {
            Shape::Path(path)
                if path.points.len() == 40 && path.stroke.color == ColorMode::Solid(colour) =>
            {
                Some(path.points[0].y)
            }
            _ => None,
        })
    };
    let lead = height(theme::PITCH).unwrap();
    let [above, second, below, fourth] = theme::HARMONY.map(|it| height(it).map(|y| lead - y));
    assert_eq!([second, fourth], [None; 2]);
    assert!(above.unwrap() > 30.0 && (above.unwrap() + below.unwrap()).abs() < 0.1);
}

#[test]
fn every_page_comes_to_rest_after_a_message_and_after_midi() {
    let mut rig = Rig::new();
    rig.choose("Preset", "Choir");
    rig.save_as("Mine");
    rig.harness.run_steps(200);
    for tab in ["Tuning", "Harmony", "Voice"] {
        rig.open_tab(tab);
        rig.harness.remove_cursor();
        rig.telemetry.has_midi.store(true, Relaxed);
        rig.settle();
        assert!(rig.harness.ctx.has_requested_repaint());
        rig.harness.run_steps(30);
        assert!(!rig.harness.ctx.has_requested_repaint(), "{tab}");
    }
}

#[test]
fn a_pulse_that_was_not_measured_is_marked_as_a_model() {
    let mut rig = Rig::new();
    assert!(rig.has("model voice"));
    sing_breathily(&mut rig);
    assert!(rig.has("fitted model"));

    let mut shifter = Shifter::new(Config::new(48_000.0, 1, Mode::Studio)).unwrap();
    for block in Singer::new(48_000.0).hold(120.0, 0.7).chunks_mut(800) {
        shifter.process_observed(&mut [block], &Settings::default(), &mut &*rig.telemetry);
        rig.harness.step();
    }
    assert!(rig.has("estimate"));
    rig.harness.run_steps(70);
    assert!(rig.has("model voice"));
}

#[test]
fn the_clip_light_holds_until_it_is_clicked() {
    let mut rig = Rig::new();
    rig.telemetry.input_peak.measure(&[&mut [2.0]]);
    rig.telemetry.output_peak.measure(&[&mut [1.0]]);
    rig.settle();
    assert!(rig.has("Not clipped"));
    rig.telemetry
        .output_peak
        .measure(&[&mut [0.2], &mut [-1.01]]);
    rig.harness.run_steps(300);
    rig.click("Clipped");
    assert!(rig.has("Not clipped"));
}

/// The lead's line in the trace.
fn lead_line(rig: &Rig) -> Vec<Pos2> {
    let panel = rig.harness.get_by_label("Fit the trace").rect().expand(1.0);
    let lines = rig
        .harness
        .output()
        .shapes
        .iter()
        .filter_map(|it| match &it.shape {
            Shape::Path(path) if path.stroke.color == ColorMode::Solid(theme::PITCH) => {
                Some(&path.points)
            }
            _ => None,
        });
    lines
        .flatten()
        .copied()
        .filter(|&it| panel.contains(it))
        .collect()
}

#[test]
fn the_trace_is_large_for_tuning_keeps_its_range_and_waits_in_silence() {
    let mut rig = Rig::new();
    for tab in ["Harmony", "Tuning"] {
        rig.open_tab(tab);
        assert!(rig.harness.get_by_label("Fit the trace").rect().height() > 200.0);
    }
    (0..60).for_each(|_| rig.hear(singing(220.0)));
    let height = lead_line(&rig)[0].y;
    (0..60).for_each(|_| rig.hear(singing(370.0)));
    (0..40).for_each(|_| rig.hear(Reading::default()));
    let line = lead_line(&rig);
    assert_eq!((line.len(), line[0].y), (120, height));
    (0..600).for_each(|_| rig.hear(Reading::default()));
    assert!(lead_line(&rig) == line && rig.has("Not voiced"));

    rig.click("Fit the trace");
    rig.harness.run_steps(40);
    assert!(lead_line(&rig)[0].y > height + 30.0);
}

#[test]
fn bypassed_the_trace_shows_only_what_comes_out() {
    let mut rig = Rig::new();
    let mut shifted = singing(220.0);
    shifted.output_pitch = Some(330.0);
    let heights = |rig: &Rig| {
        let mut heights: Vec<f32> = lead_line(rig).iter().map(|it| it.y).collect();
        heights.dedup();
        heights.len()
    };
    (0..40).for_each(|_| rig.hear(shifted));
    rig.click("Bypass");
    (0..40).for_each(|_| rig.hear(shifted));
    assert!(rig.has("out  A3 +0¢") && heights(&rig) == 1);
    rig.click("Bypass");
    assert_eq!(heights(&rig), 2);
}

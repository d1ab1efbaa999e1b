//! Each control reaches its own parameter, inside one gesture.

use super::*;
use crate::editor::widgets::{note_names, words};
use egui::{MouseWheelSource, MouseWheelUnit, TouchPhase, vec2};
use glottis_dsp::Choice;

const PITCH: Field = Field::Control(Control::Pitch);

#[test]
fn every_knob_drags_and_a_double_click_resets_it() {
    let mut rig = Rig::new();
    // In Chromatic, the first voice would bring a scale with it.
    rig.host.automate(Field::Scale, 1.0);
    let start = rig.settings();
    for &control in Control::ALL {
        rig.reveal(control.name());
        let starts_high = control.position(control.default_value()) > 0.75;
        let up = if starts_high { -60.0 } else { 60.0 };
        rig.drag(control.name(), vec2(0.0, -up), Modifiers::NONE);
        let value = rig.settings().get(control);
        let [from, to] = [control.default_value(), value].map(|it| control.position(it));
        assert!(
            (to - from - up / 240.0).abs() < 0.002,
            "{control:?}: {value}"
        );
        assert_eq!(rig.settings(), start.with(control, value));
        assert_eq!(rig.gestures(), one_gesture(Field::Control(control)));

        rig.double_click(control.name());
        assert_eq!(rig.settings(), start);
        assert_eq!(rig.gestures(), one_gesture(Field::Control(control)));
    }
}

#[test]
fn shift_drags_finely_and_command_drags_in_round_steps() {
    let mut rig = Rig::new();
    rig.drag("Pitch", vec2(0.0, -50.0), Modifiers::SHIFT);
    assert_eq!(rig.settings().pitch, 1.0);
    rig.drag("Pitch", vec2(0.0, -22.0), Modifiers::COMMAND);
    assert_eq!(rig.settings().pitch, 5.0);
}

#[test]
fn the_wheel_steps_the_knob_under_it_and_a_trackpad_adds_up() {
    let mut rig = Rig::new();
    rig.slider("Pitch").hover();
    let mut scroll = |unit: MouseWheelUnit, y: f32| {
        rig.harness.event(Event::MouseWheel {
            unit,
            delta: vec2(0.0, y),
            modifiers: Modifiers::NONE,
            phase: TouchPhase::Move,
            source: MouseWheelSource::Unknown,
        });
        rig.settle();
        rig.settings()
    };
    let at = |pitch: f32| Settings::default().with(Control::Pitch, pitch);
    assert_eq!(scroll(MouseWheelUnit::Line, -2.0), at(-2.0));
    assert_eq!(scroll(MouseWheelUnit::Point, 20.0), at(-2.0));
    assert_eq!(scroll(MouseWheelUnit::Point, 20.0), at(-1.0));
    assert_eq!(rig.gestures(), [one_gesture(PITCH); 2].concat());
}

#[test]
fn arrow_keys_step_the_focused_knob_and_enter_types_into_it() {
    let mut rig = Rig::new();
    rig.slider("Pitch").click();
    rig.settle();
    for key in [Key::ArrowUp, Key::ArrowRight, Key::ArrowUp, Key::ArrowLeft] {
        rig.harness.key_press(key);
    }
    rig.harness
        .key_press_modifiers(Modifiers::SHIFT, Key::ArrowDown);
    rig.settle();
    assert_eq!(
        rig.settings(),
        Settings::default().with(Control::Pitch, 1.9)
    );
    assert_eq!(rig.gestures(), [one_gesture(PITCH); 5].concat());

    rig.harness.key_press(Key::Enter);
    rig.settle();
    rig.type_then("-7", Key::Enter);
    assert_eq!(rig.settings().pitch, -7.0);
    rig.harness.key_press(Key::ArrowUp);
    rig.settle();
    assert_eq!(rig.settings().pitch, -6.0);
}

#[test]
fn every_value_can_be_typed() {
    let mut rig = Rig::new();
    rig.host.automate(Field::Scale, 1.0);
    for &control in Control::ALL {
        let (text, value) = match control {
            Control::Threshold => ("-41,75", -41.75),
            Control::Reference => ("441,75", 441.75),
            Control::Lowest | Control::Highest => ("141,75", 141.75),
            Control::Centre | Control::NoteLength => ("141,75", 141.75),
            Control::LevelLow | Control::LevelHigh => ("-41,75", -41.75),
            Control::Seed => ("12345", 12345.0),
            Control::VibratoRate => ("4,75", 4.75),
            _ if control.is_whole() => ("8,75", 9.0),
            _ => ("1,75", 1.75),
        };
        rig.enter(control, text);
        assert_eq!(rig.settings().get(control), value);
        assert_eq!(rig.gestures(), one_gesture(Field::Control(control)));
    }
}

#[test]
fn nonsense_and_escape_change_nothing() {
    let mut rig = Rig::new();
    rig.enter(Control::Pitch, "higher");
    rig.click("Pitch value");
    rig.type_then("5", Key::Escape);
    assert_eq!(rig.gestures(), []);
    assert!(rig.harness.query_by_role(Role::TextInput).is_none());
}

#[test]
fn a_typed_value_is_taken_in_any_fitting_unit_or_the_reason_is_shown() {
    let mut rig = Rig::new();
    rig.enter(Control::Pitch, "5 ms");
    let refusal = "Pitch takes a value from -24.00 st to +24.00 st, not '5 ms'";
    assert!(rig.has(refusal));
    rig.enter(Control::Breath, "130%");
    assert!(rig.has("Breath only goes from 0% to 100%") && !rig.has(refusal));
    rig.enter(Control::Oq, "130%");
    rig.enter(Control::Retune, "0.2 s");
    let it = rig.settings();
    assert_eq!(
        [it.pitch, it.breath, it.oq, it.retune],
        [0.0, 100.0, 1.3, 200.0]
    );
}

#[test]
fn every_engine_says_what_it_is_good_for() {
    let mut rig = Rig::new();
    rig.open_tab("Setup");
    rig.click("Engine");
    for (place, entry) in Field::Engine.entries().iter().enumerate() {
        let purpose = words::purpose(Field::Engine, place).unwrap();
        assert!(
            layout::texts(&rig)
                .iter()
                .any(|it| it.0 == format!("{}\n{purpose}", entry.name))
        );
    }
}

#[test]
fn every_switch_toggles() {
    let mut rig = Rig::new();
    // A key of the keyboard works both of its note's switches.
    for field in Field::all().filter(|it| it.is_switch() && !it.id().starts_with("add-")) {
        rig.reveal(field.name());
        let mut flipped = Settings::default();
        field.set(&mut flipped, 1.0 - field.get(&Settings::default()));
        for expected in [flipped, Settings::default()] {
            rig.click(field.name());
            assert_eq!(rig.settings(), expected);
            assert_eq!(rig.gestures(), one_gesture(field));
        }
    }
}

#[test]
fn every_entry_of_every_menu_can_be_chosen() {
    let mut rig = Rig::new();
    for field in Field::all() {
        // Backwards, so that the default is a change too.
        for (place, entry) in field.entries().iter().enumerate().rev() {
            let is_change = field.get(&rig.settings()) != place as f32;
            let name = match field {
                Field::Key => note_names::tonic(glottis_dsp::Key::ALL[place], rig.settings().scale),
                _ => entry.name,
            };
            rig.choose(field.name(), name);
            assert_eq!(field.get(&rig.settings()), place as f32);
            assert_eq!(rig.gestures() == one_gesture(field), is_change);
        }
    }
}

#[test]
fn a_right_click_resets_a_knob_a_menu_or_a_switch() {
    for field in [PITCH, Field::Shaping, Field::Bypass] {
        let mut rig = Rig::new();
        rig.host.automate(field, 1.0);
        rig.right_click(field.name());
        rig.click("Reset");
        assert_eq!(rig.settings(), Settings::default());
        assert_eq!(rig.gestures(), one_gesture(field));
    }
}

#[test]
fn effort_reshapes_the_pulse_and_leaves_the_quotients_knobs() {
    let mut rig = Rig::new();
    let opening = |rig: &Rig| rig.slider("Open handle").rect().center().x;
    let before = opening(&rig);
    rig.enter(Control::Effort, "-100");
    assert!(opening(&rig) < before - 10.0);
    assert_eq!(rig.shown("Open Quotient"), 1.0);
}

#[test]
fn bypass_toggles() {
    let mut rig = Rig::new();
    for is_on in [true, false] {
        rig.click("Bypass");
        assert_eq!(rig.settings().bypass, is_on);
        assert_eq!(rig.gestures(), one_gesture(Field::Bypass));
    }
}

#[test]
fn an_edit_shows_while_audio_is_stopped_and_gives_way_if_the_host_overrules_it() {
    let mut rig = Rig::new();
    let end = rig.start_drag("Pitch", vec2(0.0, -25.0), Modifiers::NONE);
    rig.host.automate(PITCH, 0.0);
    rig.harness.run_steps(60);
    assert_eq!([rig.shown("Pitch"), rig.settings().pitch], [5.0, 0.0]);
    rig.button(end, false, Modifiers::NONE);
    rig.settle();
    assert_eq!(rig.shown("Pitch"), 0.0);
}

#[test]
fn closing_in_mid_drag_ends_the_gesture() {
    let mut rig = Rig::new();
    rig.start_drag("Pitch", vec2(0.0, -25.0), Modifiers::NONE);
    assert_eq!(rig.gestures(), one_gesture(PITCH)[..2]);
    drop(rig.harness);
    assert_eq!(*rig.host.gestures.lock().unwrap(), [Gesture::End(PITCH)]);
}

#[test]
fn a_knob_explains_itself_on_hover() {
    let mut rig = Rig::new();
    rig.slider("Speed Quotient").hover();
    rig.harness.run_steps(60);
    assert!(
        rig.harness
            .query_by_label_contains("faster the folds close")
            .is_some()
    );
}

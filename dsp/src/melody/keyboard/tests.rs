use super::*;
use Midi::*;

const PEDAL_DOWN: Midi = Message([0xB0, 64, 127]);
const PEDAL_UP: Midi = Message([0xB0, 64, 0]);
const WHEEL_DOWN: Midi = Message([0xE0, 0, 0]);

fn on(key: u8) -> Midi {
    Message([0x90, key, 100])
}

fn off(key: u8) -> Midi {
    Message([0x80, key, 0])
}

fn control(controller: u8, value: u8) -> Midi {
    Message([0xB0, controller, value])
}

fn rpn(status: u8, number: u8, value: u8) -> [Midi; 3] {
    [[101, 0], [100, number], [6, value]].map(|[a, b]| Message([status, a, b]))
}

fn named(key: u8, id: i32) -> Note {
    Note {
        id: Some(id),
        ..on_channel(0, key)
    }
}

fn only_id(id: i32) -> Note {
    Note {
        id: Some(id),
        ..Note::default()
    }
}

fn pitches(events: &[Midi]) -> Vec<f32> {
    pitches_under(&Settings::default(), events)
}

fn pitches_under(settings: &Settings, events: &[Midi]) -> Vec<f32> {
    let mut keyboard = Keyboard::new();
    for &event in events {
        keyboard.play(event);
        keyboard.configure(settings);
    }
    assert_eq!(keyboard.notes.capacity(), MOST_NOTES);
    let pitch = |held: Held| f32::from(held.key.unwrap()) + held.bend;
    keyboard.all_held().map(pitch).collect()
}

#[test]
fn the_pedal_holds_the_keys_of_its_own_channel_until_it_lifts() {
    let held = [on(60), PEDAL_DOWN, off(60), on(64), on(67), off(67)];
    assert_eq!(pitches(&held), [60.0, 64.0, 67.0]);
    assert_eq!(pitches(&[&held[..], &[PEDAL_UP]].concat()), [64.0]);
    assert_eq!(pitches(&[on(60), Message([0xB1, 64, 127]), off(60)]), []);
}

#[test]
fn a_key_struck_again_under_the_pedal_becomes_the_newest() {
    let events = [PEDAL_DOWN, on(60), off(60), on(64), on(60), off(60)];
    assert_eq!(pitches(&events), [64.0, 60.0]);
}

#[test]
fn overlapping_notes_each_need_their_end_but_a_plain_key_does_not() {
    assert_eq!(pitches(&[on(60), on(60), off(60)]), [60.0]);
    assert_eq!(pitches(&[on(60), on(60), off(60), off(60)]), []);
    assert_eq!(pitches(&[off(60), on(60)]), [60.0]);
    assert_eq!(pitches(&[on(60), Message([0x81, 60, 0])]), [60.0]);
    assert_eq!(pitches(&[NoteOn(60), NoteOn(60), NoteOff(60)]), []);
}

#[test]
fn each_wheel_bends_its_own_channel() {
    let events = [on(60), Message([0x95, 70, 1]), Message([0xE5, 0, 96])];
    assert_eq!(pitches(&events), [60.0, 71.0]);
}

#[test]
fn only_rpn_0_sets_the_range_and_a_reset_of_controllers_keeps_it() {
    let range = [control(101, 0), control(100, 0), control(6, 12)];
    let after = |more: &[Midi]| pitches(&[&range, more, &[on(60), WHEEL_DOWN]].concat());
    assert_eq!(after(&[]), [48.0]);
    assert_eq!(after(&[control(38, 50)]), [47.5]);
    for deselect in [control(100, 1), control(99, 0), control(121, 0)] {
        assert_eq!(after(&[deselect, control(6, 64)]), [48.0]);
    }
    assert_eq!(pitches(&[control(6, 12), on(60), WHEEL_DOWN]), [58.0]);
}

#[test]
fn a_zones_members_share_a_range_and_obey_their_master() {
    let notes = [0x91, 0x92, 0x9E].map(|status| Message([status, 60, 90]));
    let wheels = [0xE1, 0xE2, 0xEE].map(|status| Message([status, 0, 72]));
    let after = |more: &[Midi]| pitches(&[&rpn(0xB0, 6, 2), &notes, &wheels, more].concat());
    assert_eq!(after(&[]), [66.0, 66.0, 60.25]);
    assert_eq!(after(&[WHEEL_DOWN]), [64.0, 64.0, 60.25]);
    assert_eq!(after(&rpn(0xB2, 0, 24)), [63.0, 63.0, 60.25]);
    assert_eq!(after(&[control(121, 0)]), [60.0, 60.0, 60.25]);
    assert_eq!(after(&[control(123, 0)]), [60.25]);
    assert_eq!(after(&[PEDAL_DOWN, End(Note::default())]), [66.0, 66.0]);
    assert_eq!(after(&rpn(0xB5, 6, 15)), after(&[]));

    // Only the notes on channels that join or leave a zone end.
    assert_eq!(after(&rpn(0xB0, 6, 2)), after(&[]));
    assert_eq!(after(&rpn(0xB0, 6, 0)), [60.25]);
    let upper = [&rpn(0xBF, 6, 13)[..], &[WHEEL_DOWN]].concat();
    assert_eq!(after(&upper), [64.0]);
}

#[test]
fn turning_one_zone_off_leaves_the_other_whole() {
    let note = [on(60), Message([0xE0, 0, 72])];
    let events = [&rpn(0xBF, 6, 15)[..], &note, &rpn(0xB0, 6, 0)];
    assert_eq!(pitches(&events.concat()), [66.0]);
}

#[test]
fn a_released_note_keeps_its_bend_when_its_channel_is_used_again() {
    let first = [[0x91, 60, 90], [0xE1, 0, 72], [0x81, 60, 0]].map(Message);
    let second = [[0xE1, 0, 64], [0x91, 70, 90]].map(Message);
    let zone = rpn(0xB0, 6, 1);
    let events = [&zone[..], &[PEDAL_DOWN], &first, &second, &[WHEEL_DOWN]];
    assert_eq!(pitches(&events.concat()), [64.0, 68.0]);
}

#[test]
fn a_reset_keeps_the_zone_and_its_range() {
    let mut keyboard = Keyboard::new();
    for event in [rpn(0xB0, 6, 15), rpn(0xB1, 0, 24)].concat() {
        keyboard.play(event);
    }
    keyboard.reset();
    keyboard.play(Message([0x92, 60, 90]));
    keyboard.play(Message([0xE2, 0, 72]));
    assert_eq!(keyboard.held().bend, 3.0);
}

#[test]
fn the_mpe_switch_stands_in_for_a_zone_until_one_is_announced() {
    let mpe = Settings {
        mpe: true,
        ..Settings::default()
    };
    let note = [[0x99, 60, 90], [0xE9, 0, 72]].map(Message);
    let after = |before: &[Midi]| pitches_under(&mpe, &[before, &note].concat());
    assert_eq!(pitches(&note), [60.25]);
    assert_eq!(after(&[]), [66.0]);
    assert_eq!(after(&[WHEEL_DOWN]), [64.0]);
    assert_eq!(after(&rpn(0xB1, 0, 24)), [63.0]);
    assert_eq!(after(&rpn(0xB0, 6, 3)), [60.25]);
}

#[test]
fn only_the_chosen_channel_and_keys_are_heard() {
    let events = [on(36), on(48), on(72), on(73), Message([0x91, 60, 90])];
    let mut settings = Settings::default();
    (settings.lowest_key, settings.highest_key) = (48.0, 72.0);
    assert_eq!(pitches_under(&settings, &events), [48.0, 72.0, 60.0]);
    settings.key_channel = 2.0;
    assert_eq!(pitches_under(&settings, &events), [60.0]);
    settings.key_channel = 1.0;
    assert_eq!(pitches_under(&settings, &events), [48.0, 72.0]);
    settings.mpe = true;
    assert_eq!(pitches_under(&settings, &events), [48.0, 72.0, 60.0]);
}

#[test]
fn an_id_picks_one_note_to_tune_or_end() {
    let two = [Start(named(60, 1)), Start(named(60, 2)), on(50)];
    let after = |more: &[Midi]| pitches(&[&two, more].concat());
    let tune = Tune(only_id(2), 0.5);
    assert_eq!(after(&[tune, WHEEL_DOWN]), [58.0, 58.5, 48.0]);
    assert_eq!(after(&[tune, End(only_id(1))]), [60.5, 50.0]);
    assert_eq!(after(&[tune, End(named(60, 2))]), [60.0, 50.0]);
    assert_eq!(after(&[off(60), End(named(50, 9))]), []);
}

#[test]
fn nothing_stays_stuck() {
    let held = [PEDAL_DOWN, on(60), on(60), Start(named(64, 1)), off(64)];
    let after = |more: &[Midi]| pitches(&[&held, more].concat());
    assert_eq!(after(&[AllNotesOff, on(50), off(50)]), []);
    assert_eq!(after(&[control(120, 0)]), []);
    assert_eq!(after(&[control(123, 0)]), [60.0, 60.0, 64.0]);
    assert_eq!(after(&[control(123, 0), PEDAL_UP]), []);
    for other in [[0xB7, 120, 0], [0xB7, 123, 0]] {
        assert_eq!(after(&[Message(other), PEDAL_UP]), [60.0, 60.0]);
    }
    assert_eq!(after(&[Choke(Note::default())]), []);
    assert_eq!(after(&[End(Note::default()), control(121, 0)]), []);
    let flood = [vec![on(60); 1000], vec![off(60); 1000]];
    assert_eq!(pitches(&flood[0]).len(), MOST_NOTES);
    assert_eq!(pitches(&flood.concat()), []);
}

#[test]
fn nonsense_is_passed_over() {
    let nonsense = [
        NoteOn(200),
        Start(Note::default()),
        Start(on_channel(16, 60)),
        Message([0x90, 200, 100]),
        Message([0xE0, 255, 255]),
        Message([0xF0, 60, 100]),
        Message([0x10, 60, 100]),
        PitchBend(f32::NAN),
        Tune(Note::default(), f32::INFINITY),
    ];
    assert_eq!(pitches(&[&[on(55)], &nonsense[..]].concat()), [55.0]);
    assert_eq!(pitches(&[on(55), Tune(Note::default(), 1e30)]), [103.0]);
}

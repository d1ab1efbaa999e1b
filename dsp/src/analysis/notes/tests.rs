use super::*;
use std::f64::consts::TAU;

/// The time and the note of every hop.
fn track(seconds: f64, contour: impl Fn(f64) -> f64) -> impl Iterator<Item = (f64, SungNote)> {
    let mut tracker = NoteTracker::new(Rate(48_000.0));
    let times = (0..(750.0 * seconds) as u32).map(|hop| f64::from(hop) / 750.0);
    times.map(move |time| {
        tracker.push(contour(time), time);
        (time, tracker.note().unwrap())
    })
}

#[test]
fn a_vibrato_of_any_usual_rate_and_depth_has_a_still_centre() {
    for (hertz, depth) in [(4.5, 0.3), (4.5, 1.5), (5.5, 0.8), (7.0, 0.3), (7.5, 1.4)] {
        for (time, note) in track(2.0, |time| 60.2 + depth * (TAU * hertz * time).sin()) {
            let is_right = (note.centre - 60.2).abs() < 0.1 && (note.extent - depth).abs() < 0.1;
            assert!(time < 0.5 || is_right, "{hertz} {depth} {time} {note:?}");
        }
    }
}

#[test]
fn a_step_under_a_vibrato_is_found_within_two_cycles() {
    for (step, phase) in (0..18).flat_map(|it| [(1.0, it), (-1.0, it), (2.0, it)]) {
        let at = 1.0 + 0.01 * f64::from(phase);
        let line = |time: f64| 60.0 + step * ((time - at) / 0.06).clamp(0.0, 1.0);
        for (time, note) in track(2.0, |time| line(time) + 0.6 * (TAU * 5.5 * time).sin()) {
            let is_clear = (0.5..at).contains(&time) || time > at + 0.3;
            let error = (note.centre - line(time)).abs();
            assert!(!is_clear || error < 0.35, "{step} {at} {time} {note:?}");
        }
    }
}

#[test]
fn a_straight_note_on_a_vibratos_crest_is_found_within_a_cycle() {
    let line = |time: f64| 60.0 + (TAU * 6.25 * time.min(1.0)).sin();
    for (time, note) in track(1.5, line).filter(|&(time, _)| time > 1.1) {
        assert!((note.centre - 61.0).abs() < 0.01, "{time} {note:?}");
    }
}

#[test]
fn a_slide_is_no_note_until_it_lands() {
    for (time, note) in track(1.5, |time| 55.0 + 12.0 * (time - 0.4).clamp(0.0, 0.5)) {
        let has_landed = note.steadiness > 0.9 && (note.centre - 61.0).abs() < 0.02;
        let is_sliding = (0.45..0.9).contains(&time);
        assert!(!is_sliding || note.steadiness < 0.1, "{time} {note:?}");
        assert!(time < 0.96 || has_landed, "{time} {note:?}");
    }
}

//! What is checked on X11 alone, mostly because it needs the editor's picture.

use crate::daw::{Daw, RATE};
use crate::desktop::{Desktop, PITCH_KNOB, Spot};
use crate::system::{INK, PITCH_COLOUR, PITCH_TITLE};
use glottis_dsp::Mode;
use glottis_testkit::{Singer, pitch};
use glottis_tests::{Gesture, Host, Take, interlude};
use std::env;
use std::process::Command;

/// Places in the editor at 100%.
const PITCH_TRACE: [u16; 4] = [260, 288, 480, 100];
const PITCH_VALUE: Spot = [152, 116];

fn open(desktop: &mut Desktop<impl Daw>) {
    desktop.open_editor();
    desktop.wait_until_drawn(1.0);
}

fn dragging_the_pitch_knob_reaches_the_host_as_one_gesture<D: Daw>() {
    let mut desktop = Desktop::<D>::new(Mode::Studio);
    open(&mut desktop);
    desktop.move_to(PITCH_KNOB);
    desktop.hold_button(true);
    desktop.xdotool("mousemove_relative -- 0 -20");
    desktop.play_until("it turns", |it| it.host.pitch() == "+4.00 st");
    desktop.xdotool("mousemove_relative -- 0 -15");
    desktop.play_until("it turns on", |it| it.host.pitch() == "+7.00 st");
    desktop.xdotool("mouseup 1");
    let pitch = <Host as Daw>::new(Mode::Studio).id_of("Pitch");
    let end = Gesture::End(pitch);
    desktop.play_until("it ends", |it| it.host.gestures().contains(&end));
    use Gesture::*;
    let gestures = desktop.host.gestures();
    assert!(
        matches!(gestures[..], [Begin(id), Value(..), Value(..), End(_)] if id == pitch),
        "{gestures:?}"
    );
    desktop.host.close();
}

fn the_voice_shows_in_the_trace<D: Daw>() {
    for mode in [Mode::Studio, Mode::Live] {
        let mut desktop = Desktop::<D>::new(mode);
        let voice = std::mem::replace(&mut desktop.voice, vec![0.0]);
        open(&mut desktop);
        assert!(!desktop.shows(PITCH_TRACE, PITCH_COLOUR));
        desktop.voice = voice;
        desktop.play_until("it is traced", |it| it.shows(PITCH_TRACE, PITCH_COLOUR));
        desktop.host.close();
    }
}

fn the_size_is_limited_and_remembered_in_the_saved_state<D: Daw>() {
    let mut desktop = Desktop::<D>::new(Mode::Studio);
    open(&mut desktop);
    for (asked, given) in [([5000, 5000], [1920, 1200]), ([10, 10], [960, 600])] {
        desktop.resize_editor(asked);
        desktop.play_until("it is resized", |it| it.host.size() == given);
    }
    desktop.wait_for_frames();
    desktop.move_to([952, 592]);
    desktop.hold_button(true);
    desktop.move_to([1192, 742]);
    desktop.play_until("the grip resizes it", |it| it.host.size() == [1200, 750]);
    desktop.xdotool("mouseup 1");
    desktop.host.close();

    let mut restored = Desktop::<D>::new(Mode::Studio);
    desktop.host.copy_state_to(&mut restored.host);
    restored.open_editor();
    assert_eq!(restored.host.size(), [1200, 750]);
    let title = PITCH_TITLE.map(|it| it * 5 / 4);
    restored.play_until("it is drawn larger", |it| it.shows(title, PITCH_COLOUR));
    restored.host.close();
}

fn opening_and_closing_many_times_leaks_nothing_and_leaves_the_sound_alone<D: Daw>() {
    let count = |folder: &str| std::fs::read_dir(folder).unwrap().count();
    let resources = || [count("/proc/self/fd"), count("/proc/self/task")];
    for mode in [Mode::Studio, Mode::Live] {
        let [mut desktop, mut unwatched] = [(); 2].map(|()| Desktop::<D>::new(mode));
        let shift = Take::mono(&[0.0]).with("Pitch", 5);
        desktop.host.play(&shift);
        unwatched.host.play(&shift);
        let mut after_first = None;
        for round in 0..20 {
            desktop.open_editor();
            // Some rounds close it before it has drawn at all.
            for _ in 0..round % 4 * 5 {
                assert!(desktop.play_block() == unwatched.play_block());
            }
            assert!(desktop.editor_window().is_some());
            desktop.host.close();
            assert!(
                desktop.editor_window().is_none(),
                "its window outlived the editor"
            );
            after_first.get_or_insert_with(resources);
        }
        let most = after_first.unwrap();
        let is_freed =
            |_: &mut Desktop<D>| resources().iter().zip(most).all(|(&now, most)| now <= most);
        desktop.play_until("files and threads are freed", is_freed);
    }
}

fn it_opens_and_closes_while_automation_plays<D: Daw>() {
    let mut desktop = Desktop::<D>::new(Mode::Live);
    let frame = desktop.frame;
    for _ in 0..5 {
        let mut size = [0, 0];
        desktop
            .host
            .while_automated(|host| size = host.open(frame as usize, None));
        desktop.fit_frame(size);
        desktop.play_until("it is drawn", |it| it.shows(PITCH_TITLE, PITCH_COLOUR));
        desktop.host.while_automated(D::close);
        assert!(desktop.editor_window().is_none());
    }
    assert_ne!(desktop.host.pitch(), "0.00 st");
}

fn it_is_not_blank_when_the_host_shows_it_late<D: Daw>() {
    let mut desktop = Desktop::<D>::new(Mode::Studio);
    desktop.open_editor_late();
    desktop.play_until("it is drawn", |it| it.shows(PITCH_TITLE, PITCH_COLOUR));
    desktop.host.close();
}

fn an_edit_is_saved_though_the_host_is_not_processing<D: Daw>() {
    let (mut desktop, mut reloaded) = (Desktop::<D>::new(Mode::Studio), D::new(Mode::Studio));
    open(&mut desktop);
    desktop.voice.clear();
    desktop.move_to(PITCH_KNOB);
    desktop.xdotool("click 4");
    desktop.play_until("it is saved", |it| {
        it.host.copy_state_to(&mut reloaded);
        reloaded.pitch() == "+1.00 st"
    });
    desktop.host.close();
}

/// An interlude runs only on the thread that set it, so this checks the thread too.
fn a_change_that_is_no_parameter_marks_the_project_as_changed<D: Daw>() {
    const LOCK: Spot = [441, 30];
    let mut desktop = Desktop::<D>::opened();
    let count = || {
        interlude::calls()
            .iter()
            .filter(|&&it| it == "dirty")
            .count()
    };
    let before = count();
    interlude::set(|| {});
    desktop.click(LOCK);
    desktop.play_until("the host is told", |_| count() > before);
    desktop.host.close();
}

fn a_route_from_a_right_click_is_heard_and_saved<D: Daw>() {
    /// The Level line of the menu, which opens under the pointer.
    const LEVEL: Spot = [PITCH_KNOB[0] + 40, PITCH_KNOB[1] + 127];
    let is_shifted = |host: &mut D| {
        let voice = Singer::new(RATE).hold(200.0, 0.4);
        let heard = pitch(&host.play(&Take::mono(&voice))[12_000..], RATE);
        heard.is_some_and(|it| it > 210.0)
    };
    let mut desktop = Desktop::<D>::opened();
    assert!(!is_shifted(&mut desktop.host));
    desktop.move_to(PITCH_KNOB);
    desktop.xdotool("click 3");
    desktop.wait_for_frames();
    desktop.click(LEVEL);
    desktop.play_until("it is heard", |it| is_shifted(&mut it.host));
    let mut other = D::new(Mode::Studio);
    desktop.host.copy_state_to(&mut other);
    assert!(is_shifted(&mut other) && other.pitch() == "0.00 st");
    desktop.host.close();
}

fn the_hosts_scale_gives_the_whole_editor_on_every_opening<D: Daw>() {
    let mut desktop = Desktop::<D>::new(Mode::Studio);
    desktop.scale = Some(2.0);
    for _ in 0..2 {
        desktop.open_editor();
        let title = PITCH_TITLE.map(|it| 2 * it);
        desktop.play_until("it is drawn", |it| it.shows(title, PITCH_COLOUR));
        let windows = [desktop.frame, desktop.editor_window().unwrap()];
        assert_eq!(windows.map(|it| desktop.real_size(it)), [[1920, 1200]; 2]);
        desktop.host.close();
    }
}

fn a_focused_knob_keeps_the_arrows_and_leaves_the_host_its_shortcuts<D: Daw>() {
    let mut desktop = Desktop::<D>::new(Mode::Studio);
    open(&mut desktop);
    desktop.click(PITCH_KNOB);
    desktop.xdotool("click 4");
    desktop.play_until("it has the click", |it| it.host.pitch() == "+1.00 st");
    desktop.xdotool("key Up space r");
    let mut heard = Vec::new();
    desktop.play_until("the keys arrive", |it| {
        heard.extend(it.keys_heard());
        heard.len() >= 2 && it.host.pitch() == "+2.00 st"
    });
    assert_eq!(heard, [' ', 'r'].map(u32::from));
    desktop.host.close();
}

fn a_still_editor_draws_nothing_until_something_moves_or_it_is_shown_again<D: Daw>() {
    let mut desktop = Desktop::<D>::new(Mode::Studio);
    desktop.voice = vec![0.0];
    desktop.xdotool("mousemove 1990 1290");
    open(&mut desktop);
    let wakers: [fn(&mut Desktop<D>); 3] = [
        |it| drop(it.host.play(&Take::mono(&[0.0]).with("Pitch", 3))),
        |it| {
            [true, false]
                .into_iter()
                .for_each(|is_hidden| it.hide_frame(is_hidden))
        },
        |it| drop(it.host.play(&Take::mono(&[0.01; 64]))),
    ];
    for wake in wakers {
        let rests = |_| {
            desktop.scribble(PITCH_TITLE, INK);
            (0..100).for_each(|_| drop(desktop.play_block()));
            desktop.shows(PITCH_TITLE, INK)
        };
        assert!((0..30).any(rests), "it never came to rest");
        wake(&mut desktop);
        desktop.play_until("it draws", |it| it.shows(PITCH_TITLE, PITCH_COLOUR));
    }
    desktop.host.close();
}

/// A window manager, or the host's toolkit, may answer a click after the editor has.
fn a_field_keeps_the_keyboard_though_the_host_takes_the_focus_after_the_click<D: Daw>() {
    let mut desktop = Desktop::<D>::opened();
    desktop.move_to(PITCH_VALUE);
    desktop.hold_button(true);
    desktop.take_focus();
    desktop.hold_button(false);
    desktop.play_until("it is back", |it| it.editor_window() == Some(it.focus()));
    desktop.move_to([1990, 1290]);
    desktop.xdotool("key 7 space Return");
    desktop.play_until("it is typed", |it| it.host.pitch() == "+7.00 st");
    assert_eq!(desktop.keys_heard(), [0_u32; 0]);

    desktop.play_until("the focus is the host's to take", |it| {
        it.take_focus();
        it.wait_for_frames();
        it.focus() == it.frame
    });
    desktop.host.close();
}

#[test]
#[ignore = "needs a display"]
fn closing_logs_no_error() {
    let mut others = Command::new(env::current_exe().unwrap());
    let others = others.args(["--ignored", "--test-threads=1", "it_opens_and_closes_while"]);
    let output = others.env("NICE_LOG", "stderr").output().unwrap();
    let [report, log] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(report.contains("ok. 2 passed"), "{report}");
    assert!(!log.contains("closing window"), "{log}");
}

in_both_formats! {
    dragging_the_pitch_knob_reaches_the_host_as_one_gesture,
    the_voice_shows_in_the_trace,
    the_size_is_limited_and_remembered_in_the_saved_state,
    opening_and_closing_many_times_leaks_nothing_and_leaves_the_sound_alone,
    it_opens_and_closes_while_automation_plays,
    it_is_not_blank_when_the_host_shows_it_late,
    an_edit_is_saved_though_the_host_is_not_processing,
    a_change_that_is_no_parameter_marks_the_project_as_changed,
    a_route_from_a_right_click_is_heard_and_saved,
    the_hosts_scale_gives_the_whole_editor_on_every_opening,
    a_focused_knob_keeps_the_arrows_and_leaves_the_host_its_shortcuts,
    a_still_editor_draws_nothing_until_something_moves_or_it_is_shown_again,
    a_field_keeps_the_keyboard_though_the_host_takes_the_focus_after_the_click,
}

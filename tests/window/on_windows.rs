//! What can go wrong only where the editor shares the host's thread.

use crate::daw::Daw;
use crate::desktop::{Desktop, PITCH_KNOB};
use crate::system::{repaint, top_windows, watch_class};
use glottis_tests::{Gesture, interlude};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;

fn the_host_may_run_its_loop_inside_an_edit_a_resize_or_a_closing<D: Daw>() {
    let mut desktop = Desktop::<D>::opened();
    interlude::set(repaint);
    let [x, y] = PITCH_KNOB;
    desktop.drag([x, y], &[[x, y - 20], [x, y - 35]]);
    use Gesture::*;
    desktop.play_until("it is one gesture", |it| {
        matches!(
            it.host.gestures()[..],
            [Begin(_), Value(..), Value(..), End(_)]
        )
    });
    assert_eq!(desktop.host.pitch(), "+7.00 st");

    desktop.drag([952, 592], &[[1072, 667], [1192, 742]]);
    desktop.expect_size([1200, 750]);
    let calls = interlude::calls();
    assert!(calls.contains(&"edit") && calls.contains(&"resize"));

    let [x, y] = PITCH_KNOB.map(|it| it * 5 / 4);
    desktop.move_to([x, y]);
    desktop.hold_button(true);
    desktop.move_to([x, y + 25]);
    desktop.host.close();
    desktop.hold_button(false);
    desktop.play_until("the gesture is ended", |it| {
        matches!(it.host.gestures()[4..], [Begin(_), Value(..), End(_)])
    });
}

/// Each would point into the library after it was unloaded.
fn a_closed_editor_leaves_no_window_and_no_class<D: Daw>() {
    let mut desktop = Desktop::<D>::opened();
    // The system makes some windows of its own at the first opening.
    desktop.host.close();
    let before = top_windows();
    desktop.open_editor();
    desktop.wait_until_drawn(1.0);
    let mut windows = top_windows();
    windows.retain(|it| !before.contains(it));
    windows.extend(desktop.editor_window());
    let classes: Vec<_> = windows.into_iter().map(watch_class).collect();
    assert!(classes.iter().all(|is_registered| is_registered()));

    desktop.host.close();
    assert_eq!(desktop.editor_window(), None);
    assert_eq!(top_windows().len(), before.len());
    assert!(!classes.iter().any(|is_registered| is_registered()));
}

fn a_knob_keeps_the_arrows_a_field_keeps_all_and_the_rest_are_the_hosts<D: Daw>() {
    let mut desktop = Desktop::<D>::opened();
    desktop.click(PITCH_KNOB);
    let plain = [VK_SPACE, VK_F5, VK_OEM_PERIOD, VK_ADD];
    plain.iter().for_each(|&key| desktop.press(&[key]));
    desktop.press(&[VK_SHIFT, VK_S]);
    desktop.press(&[VK_UP]);
    desktop.play_until("it turns", |it| it.host.pitch() == "+1.00 st");
    let mut heard = desktop.keys_heard();
    heard.retain(|it| it.0 != VK_SHIFT);
    assert_eq!(heard[..4], plain.map(|key| (key, false)));
    assert_eq!(heard[4..], [(VK_S, true)]);

    for key in [VK_RETURN, VK_7, VK_SPACE, VK_RETURN] {
        desktop.press(&[key]);
    }
    desktop.play_until("it is typed", |it| it.host.pitch() == "+7.00 st");
    assert_eq!(desktop.keys_heard(), []);
    desktop.host.close();
}

in_both_formats! {
    the_host_may_run_its_loop_inside_an_edit_a_resize_or_a_closing,
    a_closed_editor_leaves_no_window_and_no_class,
    a_knob_keeps_the_arrows_a_field_keeps_all_and_the_rest_are_the_hosts,
}

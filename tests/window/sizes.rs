//! The editor's size, under the host's scale and on a screen with an end.

use crate::daw::Daw;
use crate::desktop::{Desktop, PITCH_KNOB};
use glottis_dsp::Mode;
use glottis_tests::Gesture;

/// The size at which a copy of the plugin opens, with no scale.
fn saved_size<D: Daw>(desktop: &mut Desktop<D>) -> [u32; 2] {
    let mut restored = Desktop::<D>::new(Mode::Studio);
    desktop.host.copy_state_to(&mut restored.host);
    restored.open_editor();
    let size = restored.host.size();
    restored.host.close();
    size
}

fn a_late_scale_is_applied_once_and_leaves_the_saved_zoom<D: Daw>() {
    let mut desktop = Desktop::<D>::opened();
    desktop.resize_editor([1200, 750]);
    for (scale, size) in [(1.5, [1800, 1125]), (1.5, [1800, 1125]), (1.0, [1200, 750])] {
        assert!(desktop.host.set_scale(scale));
        desktop.expect_size(size);
        desktop.wait_until_drawn(1.25 * scale);
        desktop.expect_size(size);
        assert_eq!(saved_size(&mut desktop), [1200, 750]);
    }
    assert!(!desktop.host.set_scale(f64::NAN));
    desktop.host.close();
}

fn the_pointer_follows_a_late_scale<D: Daw>() {
    let mut desktop = Desktop::<D>::opened();
    assert!(desktop.host.set_scale(2.0));
    desktop.expect_size([1920, 1200]);
    desktop.wait_until_drawn(2.0);
    let [x, y] = PITCH_KNOB.map(|it| 2 * it);
    desktop.drag([x, y], &[[x, y - 40]]);
    desktop.play_until("it turns", |it| it.host.pitch() == "+4.00 st");
    desktop.host.close();
}

fn a_drag_goes_on_and_ends_beyond_the_windows_edge<D: Daw>() {
    let mut desktop = Desktop::<D>::opened();
    let [x, y] = PITCH_KNOB;
    // Right and down cancel out, so the knob turns only by the difference.
    desktop.drag([x, y], &[[x + 500, y + 490], [x + 525, y + 500]]);
    desktop.play_until("it ends", |it| {
        matches!(it.host.gestures().last(), Some(Gesture::End(_)))
    });
    assert_eq!(desktop.host.pitch(), "+5.00 st");
    desktop.host.close();
}

fn it_opens_no_larger_than_the_screen_and_keeps_the_zoom_for_a_larger_one<D: Daw>() {
    let mut desktop = Desktop::<D>::opened();
    desktop.resize_editor([1920, 1200]);
    desktop.expect_size([1920, 1200]);
    desktop.host.close();
    // Of the screen's 1300 pixels, 80 points are left to the host. At 2.5 not even 100% fits.
    for (scale, size) in [(1.25, [1920, 1200]), (2.5, [1760, 1100])] {
        desktop.scale = Some(scale);
        desktop.open_editor();
        desktop.expect_size(size);
        desktop.wait_until_drawn(f64::from(size[1]) / 600.0);
        assert_eq!(desktop.host.resize([5000, 5000]), size);
        desktop.host.close();
        assert_eq!(saved_size(&mut desktop), [1920, 1200]);
    }
}

fn the_grip_stops_where_the_screen_does<D: Daw>() {
    let mut desktop = Desktop::<D>::opened();
    assert!(desktop.host.set_scale(1.25));
    desktop.expect_size([1200, 750]);
    desktop.wait_until_drawn(1.25);
    desktop.drag([1190, 740], &[[1500, 950], [1999, 1299]]);
    desktop.expect_size([1920, 1200]);
    desktop.host.close();
}

in_both_formats! {
    a_late_scale_is_applied_once_and_leaves_the_saved_zoom,
    the_pointer_follows_a_late_scale,
    a_drag_goes_on_and_ends_beyond_the_windows_edge,
    it_opens_no_larger_than_the_screen_and_keeps_the_zoom_for_a_larger_one,
    the_grip_stops_where_the_screen_does,
}

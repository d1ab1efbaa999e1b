//! What the footer says of a fault, and the sizes that it offers.

use super::*;
use glottis_host::window::limit_zooms;

#[test]
fn a_fault_in_the_sound_is_announced_once_and_shown_until_it_ends() {
    let says = |rig: &Rig, words| rig.harness.query_by_label_contains(words).is_some();
    let mut rig = Rig::new();
    rig.telemetry.has_failed.store(true, Relaxed);
    rig.settle();
    rig.harness.get_by_label_contains("hit a fault").click();
    rig.settle();
    assert!(says(&rig, "Off after a fault") && !says(&rig, "hit a fault"));
    rig.telemetry.has_failed.store(false, Relaxed);
    rig.settle();
    assert!(!says(&rig, "fault"));
}

#[test]
fn the_size_menu_offers_only_what_fits() {
    let cases: [(_, &[&str]); 3] = [
        (1.0..=2.0, &["100%", "125%", "150%", "175%", "200%"]),
        (1.0..=1.6, &["100%", "125%", "150%"]),
        (0.8..=0.8, &["80%"]),
    ];
    for (zooms, expected) in cases {
        let mut rig = Rig::new();
        limit_zooms(&rig.harness.ctx, zooms);
        rig.harness.get_by_label("Size").click();
        rig.settle();
        let mut offered = vec!["80%", "100%", "125%", "150%", "175%", "200%"];
        offered.retain(|it| rig.harness.query_by_label(it).is_some());
        assert_eq!(offered, expected);
    }
}

//! Keys that a VST3 host catches first and offers to the editor, as hosts on macOS do.

use crate::daw::Daw;
use crate::desktop::{Desktop, PITCH_KNOB};
use crate::vst3_daw::Vst3Daw;
use vst3::Steinberg::VirtualKeyCodes_::*;

#[test]
#[ignore = "needs a display"]
fn a_field_takes_the_keys_that_the_host_offers_and_otherwise_they_are_declined() {
    let mut desktop = Desktop::<Vst3Daw>::opened();
    assert!(!desktop.host.offer_key('\0', KEY_RETURN));
    desktop.click(PITCH_KNOB);
    desktop.play_until("the knob takes Enter", |it| {
        assert!(!it.host.offer_key(' ', KEY_SPACE));
        it.host.offer_key('\0', KEY_RETURN)
    });
    desktop.play_until("the field takes a letter", |it| it.host.offer_key('x', 0));
    let keys = [KEY_BACK, KEY_SUBTRACT, KEY_NUMPAD3, KEY_SPACE, KEY_ENTER];
    assert!(keys.iter().all(|&code| desktop.host.offer_key('\0', code)));
    desktop.play_until("it is typed", |it| it.host.pitch() == "-3.00 st");
    desktop.host.close();
}

//! Routes, Morph and the dice.

use super::*;
use egui::vec2;
use glottis_dsp::{Routes, Source};
use glottis_presets::text;

fn routes(rig: &Rig) -> Vec<String> {
    rig.settings().routes.iter().map(text::route_text).collect()
}

#[test]
fn a_right_click_adds_a_route_which_is_saved_undone_and_told_to_the_host() {
    let mut rig = Rig::new();
    rig.right_click("Pitch");
    rig.click("Move with LFO 1");
    rig.right_click("Mix");
    rig.click("Move with Level");
    assert_eq!(routes(&rig), ["lfo1,pitch,2", "level,mix,-50"]);
    assert!(rig.host.is_dirty.load(Relaxed) && rig.gestures().is_empty());
    assert_eq!(rig.preset_shown(), "Neutral •");
    assert_eq!(routes(&rig.restored()), routes(&rig));

    rig.right_click("Pitch");
    rig.drag("LFO 1 amount", vec2(-30.0, 0.0), Modifiers::NONE);
    assert!(routes(&rig)[0].starts_with("lfo1,pitch,-"));
    rig.screenshot("Menu 1");
    rig.click("Move with LFO 1");
    assert_eq!(routes(&rig), ["level,mix,-50"]);
    (0..3).for_each(|_| rig.click("Undo"));
    assert_eq!(routes(&rig), ["lfo1,pitch,2"]);
}

#[test]
fn the_list_adds_drags_types_and_removes_routes() {
    let mut rig = Rig::new();
    rig.open_tab("Motion");
    rig.open_tab("Wheel source");
    rig.click("Add a route");
    rig.harness.get_by_label_contains("Voice Quality").click();
    rig.settle();
    rig.click("Growl");
    assert_eq!(routes(&rig), ["wheel,growl,50"]);
    rig.drag("Amount of route 1", vec2(0.0, -200.0), Modifiers::NONE);
    assert_eq!(routes(&rig), ["wheel,growl,100"]);
    rig.click("Amount of route 1");
    rig.type_then("-12,5%", Key::Enter);
    assert_eq!(routes(&rig), ["wheel,growl,-12.5"]);
    rig.click("Remove route 1");
    assert!(routes(&rig).is_empty());
}

#[test]
fn sixteen_routes_have_room_and_no_more_can_be_added() {
    let mut rig = Rig::new();
    let longest = [
        "velocity,pressure-depth,-100",
        "pressure,rq,25",
        "velocity,note-length,-4950",
        "random,v1-steps,-48",
    ];
    let full: Routes = longest
        .repeat(4)
        .iter()
        .flat_map(|it| text::route(it))
        .collect();
    rig.host
        .parameters
        .change_extras(|it| it.selection.routes = full);
    rig.open_tab("Motion");
    layout::assert_has_room(&rig, "Motion");
    rig.screenshot("Routes 1");
    rig.right_click("Pitch");
    rig.click("Move with LFO 1");
    assert!(rig.settings().routes == full && !rig.has("Add a route"));
}

#[test]
fn a_knob_shows_the_value_that_is_heard_and_its_parameter_stays() {
    let mut rig = Rig::new();
    rig.right_click("Pitch");
    rig.click("Move with LFO 1");
    let mut reading = singing(200.0);
    reading.sources[Source::Lfo1] = -0.5;
    rig.hear(reading);
    let description = rig.slider("Pitch").accesskit_node().description().unwrap();
    assert!(description.ends_with("Heard at -1.00 st"), "{description}");
    assert_eq!(rig.settings().pitch, 0.0);
}

#[test]
fn routes_come_and_go_with_presets_and_with_each_side() {
    let mut rig = Rig::new();
    rig.right_click("Formant");
    rig.click("Move with Random");
    rig.save_as("Mine");
    rig.click("B");
    rig.click("Next preset");
    assert!(routes(&rig).is_empty());
    rig.click("Previous preset");
    assert_eq!(routes(&rig), ["random,formant,2"]);
    rig.click("Undo");
    rig.click("A");
    assert_eq!(
        (routes(&rig).len(), rig.preset_shown()),
        (1, "Mine".to_owned())
    );
}

#[test]
fn the_dice_varies_the_character_in_one_step() {
    let mut rig = Rig::new();
    rig.click("Vary");
    let varied = rig.settings();
    assert!(varied.seed == 1.0 && varied.pitch != 0.0 && varied.pitch.abs() < 2.0);
    rig.click("Undo");
    assert_eq!(rig.settings(), Settings::default());
}

#[test]
fn morph_says_so_when_there_is_no_other_side() {
    let mut rig = Rig::new();
    rig.enter(Control::Morph, "40");
    assert!(
        rig.harness
            .query_by_label_contains("Morph slides to the other")
            .is_some()
    );
}

#[test]
fn the_lock_keeps_the_routes_to_what_it_covers() {
    let mut rig = Rig::new();
    for knob in ["Tune", "Pitch"] {
        rig.right_click(knob);
        rig.click("Move with Note");
    }
    rig.click("Lock Tune and harmony");
    rig.click("Next preset");
    assert_eq!(routes(&rig), ["note,tune,50"]);
}

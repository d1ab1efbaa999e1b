//! No words are cut short or run into others.

use super::*;
use egui::{Rect, Shape};
use glottis_dsp::{Config, Mode, Scale, Shifter};
use glottis_testkit::Singer;

/// Each piece of text in the last frame, with its ink's bounds and whether it was cut short.
pub fn texts(rig: &Rig) -> Vec<(String, Rect, bool)> {
    let shapes = rig.harness.output().shapes.iter();
    let texts = shapes.filter_map(|it| match &it.shape {
        Shape::Text(text) if !text.galley.text().is_empty() => {
            let bounds = text.visual_bounding_rect();
            let is_cut = text.galley.elided || !it.clip_rect.contains_rect(bounds);
            Some((text.galley.text().to_owned(), bounds, is_cut))
        }
        _ => None,
    });
    texts.collect()
}

#[test]
fn every_page_has_room_for_its_words_at_both_ends_of_every_control() {
    for (zoom, is_high) in [(1.0, false), (1.0, true), (2.0, false), (2.0, true)] {
        let mut rig = Rig::new();
        rig.harness.set_size(zoom * Canvas::SIZE);
        for field in Field::all() {
            let number = match field {
                // Only one voice goes to the map's corner, where four would hide each other.
                Field::Control(Control::V1Pan) => -100.0,
                Field::Control(it)
                    if it != Control::V1Steps && matches!(it.unit(), Unit::Steps | Unit::Pan) =>
                {
                    continue;
                }
                Field::Control(it) if is_high => *it.range().end(),
                Field::Control(it) => *it.range().start(),
                Field::Scale => 6.0,
                _ => f32::from(is_high) * field.entries().len().saturating_sub(1).max(1) as f32,
            };
            rig.host.automate(field, number);
        }
        rig.telemetry.refused_rate.store(384_000.0, Relaxed);
        for tab in TABS {
            rig.open_tab(tab);
            rig.harness.remove_cursor();
            rig.telemetry.input_peak.measure(&[&mut [0.1]]);
            rig.telemetry.output_peak.measure(&[&mut [0.1]]);
            rig.hear(singing(60.0));
            assert_has_room(&rig, tab);
        }
    }
}

/// These are the frames that the manual's pictures are made from.
#[test]
fn every_page_has_room_for_its_words_while_a_voice_plays() {
    let mut settings = Settings::default().with(Control::Pitch, 4.0);
    (settings.effort, settings.sq, settings.growl) = (-40.0, 1.2, 20.0);
    (settings.scale, settings.voices[0].level) = (Scale::Major, 60.0);
    let routes = ["lfo1,formant,1.5", "level,growl,40", "note,vibrato,50"];
    settings.routes = routes
        .into_iter()
        .flat_map(glottis_presets::text::route)
        .collect();
    let keys = [48.0, 52.0, 55.0, 53.0, 52.0, 50.0, 48.0, 48.0];
    let mut voice = Singer::new(16_000.0).sing(5.2, |time| {
        let key = |time: f64| keys[(time / 0.7) as usize];
        let sliding = (0..16)
            .map(|step| key(time + 0.005 * f64::from(step)))
            .sum::<f64>()
            / 16.0;
        440.0 * ((sliding + 0.25 * (34.0 * time).sin() - 69.0) / 12.0).exp2()
    });
    let mut rig = Rig::new();
    for field in Field::all() {
        rig.host.automate(field, field.get(&settings));
    }
    let parameters = &rig.host.parameters;
    parameters.change_extras(|it| it.selection.routes = settings.routes);
    let mut shifter = Shifter::new(Config::new(16_000.0, 1, Mode::Live)).unwrap();
    rig.telemetry.latency_ms.store(5.0, Relaxed);
    let mut blocks = voice.chunks_mut(1600);
    let mut play = |rig: &mut Rig, count: usize| {
        for block in blocks.by_ref().take(count) {
            let block = &mut [block];
            rig.telemetry.input_peak.measure(block);
            shifter.process_observed(block, &settings, &mut &*rig.telemetry);
            rig.telemetry.output_peak.measure(block);
            rig.harness.step();
        }
    };
    let tabs = [
        "Tuning",
        "Harmony",
        "Setup",
        "Motion",
        "LFO 1 source",
        "Voice",
    ];
    play(&mut rig, 52 - 2 * tabs.len());
    for tab in tabs {
        rig.open_tab(tab);
        rig.harness.remove_cursor();
        for zoom in [1.5, 1.0] {
            rig.harness.set_size(zoom * Canvas::SIZE);
            play(&mut rig, 1);
            rig.settle();
            assert_has_room(&rig, tab);
            rig.screenshot(&format!("{tab} {zoom}"));
        }
    }
}

pub fn assert_has_room(rig: &Rig, tab: &str) {
    let texts = texts(rig);
    assert!(texts.len() > 50);
    for (place, (text, bounds, is_cut)) in texts.iter().enumerate() {
        assert!(!is_cut, "{text} is cut short on {tab}");
        for (other, other_bounds, _) in &texts[..place] {
            assert!(
                !bounds.intersects(*other_bounds),
                "{text} runs into {other} on {tab}"
            );
        }
    }
}

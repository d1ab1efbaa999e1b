//! Routes, the other side of a morph, variations, and folders as input.

use crate::support::{RATE, Scratch, tone};
use std::fs;

fn scratch() -> Scratch {
    Scratch::with_input(&tone(220.0, RATE as usize / 2))
}

#[test]
fn routes_are_the_same_from_flags_and_from_a_preset_and_flags_win() {
    let scratch = scratch();
    scratch.write(
        "moving.preset",
        "route = LFO 1; Pitch; 2,5 st\nroute = note, Open, x1.5\n",
    );
    let (pitch, open) = ("--route=lfo1,pitch,2.5", "--route=note,oq,1.5");
    let preset = |flags: &str| scratch.render(&format!("--preset moving.preset {flags}"));
    assert!(preset("") == scratch.render(&format!("{pitch} {open}")));
    assert!(preset("--route=lfo1,pitch,0") == scratch.render(open));
    assert!(preset("--route=none") == scratch.render("") && preset("") != scratch.render(""));
}

#[test]
fn a_wrong_route_is_refused_with_the_nearest_right_name() {
    let scratch = scratch();
    for (flags, cause) in [
        (
            "--route=levl,pitch,2",
            "'levl' is no source; the nearest is 'level'",
        ),
        (
            "--route=lfo1,formnt,2",
            "'formnt' is no control; the nearest is 'formant'",
        ),
        ("--route=lfo1,engine,1", "'engine' cannot be routed"),
        ("--route=lfo1,pitch,49", "a number from -48 to 48, not '49'"),
        ("--route=lfo1,oq,0", "a factor from 0.25 to 4.00, not '0'"),
        ("--route=lfo1,pitch", "SOURCE,CONTROL,AMOUNT"),
        (&"--route=lfo1,pitch,1 ".repeat(17), "the most is 16"),
        ("--centre=40", "from 55 to 880, or off"),
    ] {
        scratch.refuses(&format!("render in.wav out.wav {flags}"), cause);
    }
    scratch.write("bad.preset", "pitch = 1\nroute = lfo3,pitch,1\n");
    scratch.refuses(
        "render in.wav out.wav --preset bad.preset",
        "line 2: route: 'lfo3'",
    );
    scratch.warns("render in.wav out.wav --route=wheel,pitch,1", "--midi-file");
    scratch.warns("render in.wav out.wav --morph=50", "--preset-b");
}

#[test]
fn a_synced_lfo_takes_the_tempo() {
    let scratch = scratch();
    let heard = |flags| scratch.render(&format!("--route=lfo1,output,6 {flags}"));
    let synced = heard("--lfo1-sync=1/8 --tempo=90");
    assert!(synced == heard("--lfo1-rate=1/8 --tempo=90"));
    let mut pairs = synced.into_iter().zip(heard("--lfo1-rate=3"));
    assert!(pairs.all(|(synced, free)| (synced - free).abs() < 1e-4));
}

#[test]
fn the_controls_flags_leave_the_other_side_alone() {
    let scratch = scratch();
    let morphed =
        |percent| scratch.render(&format!("--pitch=5 --preset-b=giant --morph={percent}"));
    assert!(morphed(0) == scratch.render("--pitch=5"));
    assert!(morphed(100) == scratch.render("--preset=giant"));
}

#[test]
fn variations_are_numbered_all_different_and_the_same_every_time() {
    let scratch = scratch();
    let render = |flags: &str| {
        scratch.succeeds(&format!(
            "render in.wav takes --rough=50 --variations=3 {flags}"
        ));
        assert_eq!(
            scratch.names("takes"),
            ["in_01.wav", "in_02.wav", "in_03.wav"]
        );
        [1, 2, 3].map(|number| scratch.read_wav(&format!("takes/in_0{number}.wav")))
    };
    let (varied, seeded) = (render(""), render("--vary=0"));
    assert!(varied == render("") && varied[0] != seeded[0]);
    for [first, second, third] in [&varied, &seeded] {
        assert!(first != second && second != third && third != first);
    }
    assert!(seeded[1] == scratch.render("--rough=50 --seed=2"));
    scratch.succeeds("render in.wav one.flac --variations=1");
    assert!(scratch.bytes("one_01.flac").starts_with(b"fLaC"));
    scratch.refuses("render in.wav - --variations=2", "needs files");
}

#[test]
fn a_folder_is_rendered_whole_and_mirrored_but_not_its_own_output() {
    let scratch = Scratch::new();
    fs::create_dir_all(scratch.path("cast/orc/old")).unwrap();
    for name in [
        "cast/hello.wav",
        "cast/orc/hello.WAV",
        "cast/orc/._hello.wav",
    ] {
        scratch.write_wav(name, &[0.5]);
    }
    scratch.write("cast/orc/old/notes.txt", "not audio");
    for _ in 0..2 {
        scratch.succeeds("render cast cast/done --output=-6");
        assert_eq!(scratch.names("cast/done"), ["hello.wav", "orc"]);
        assert_eq!(scratch.names("cast/done/orc"), ["hello.wav"]);
    }
    scratch.refuses("render cast/orc/old empty", "has no audio file");
    scratch.refuses("render cast out.wav", "need an output folder");
}

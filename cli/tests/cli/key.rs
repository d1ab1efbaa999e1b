//! `--key=auto`.

use crate::support::{RATE, Scratch, tone};
use glottis_testkit::Singer;

/// A tune in the major key of this MIDI pitch.
fn song(tonic: f64) -> Vec<f32> {
    let tune = [0., 2., 4., 5., 7., 9., 7., 4., 2., 0., -1., 0.];
    let pitch = |time: f64| tonic + tune[(time / 0.4) as usize];
    Singer::new(f64::from(RATE)).sing(4.75, |time| 440.0 * ((pitch(time) - 69.0) / 12.0).exp2())
}

#[test]
fn the_flags_that_it_prints_give_the_same_sound_from_a_file_or_a_pipe() {
    let scratch = Scratch::with_input(&song(50.3));
    let flags = "--key=d --scale=major --reference=447.7";
    let expected = scratch.render(&format!("--tune=100 {flags}"));
    let (_, _, messages) = scratch.run("render in.wav auto.wav --tune=100 --key=auto");
    let advice = "over a band, --reference=440 is right";
    assert_eq!(
        messages,
        format!("glottis: in.wav: chose {flags} ({advice})\n")
    );
    assert!(scratch.read_wav("auto.wav") == expected);

    let output = scratch.pipe("render - - --tune=100 --key Auto", &scratch.bytes("in.wav"));
    assert!(String::from_utf8(output.stderr).unwrap().contains(flags));
    scratch.write("piped.wav", output.stdout);
    assert!(scratch.decode("piped.wav").1 == [expected]);
}

#[test]
fn the_key_follows_the_pitch_and_fits_the_flags_that_are_given() {
    let scratch = Scratch::with_input(&song(50.0));
    for (given, chosen) in [
        ("--pitch=3", "--key=f --scale=major --reference=440"),
        ("--scale=minor", "--key=b --scale=minor --reference=440"),
        ("--reference=442", "--key=d --scale=major --reference=442"),
    ] {
        let (_, _, messages) = scratch.run(&format!("render in.wav out.wav --key=auto {given}"));
        assert!(messages.trim().ends_with(chosen), "{given}: {messages}");
    }
}

#[test]
fn a_tuning_moves_to_the_key_that_is_found() {
    let scratch = Scratch::with_input(&song(50.0));
    let flags = "--tune=100 --tuning=just --offset-a=9 --reference=440";
    let expected = scratch.render(&format!("{flags} --key=d --scale=major"));
    scratch.warns(
        &format!("render in.wav auto.wav {flags} --key=auto"),
        "chose --key=d ",
    );
    assert!(scratch.read_wav("auto.wav") == expected);
}

#[test]
fn each_file_of_a_batch_gets_its_own_key_or_a_warning() {
    let scratch = Scratch::new();
    scratch.write_wav("one.wav", &song(50.0));
    scratch.write_wav("two.wav", &song(53.0));
    scratch.write_wav("tone.wav", &tone(220.0, 16_000));
    let (is_success, _, messages) = scratch.run("render one.wav two.wav tone.wav out/ --key=auto");
    assert!(is_success && scratch.names("out").len() == 3, "{messages}");
    for line in [
        "one.wav: chose --key=d ",
        "two.wav: chose --key=f ",
        "warning: tone.wav: not sure of the key, so kept --key=c --scale=chromatic",
        "the best guesses are --key=",
    ] {
        assert!(messages.contains(line), "{messages}");
    }
}

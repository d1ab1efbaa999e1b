//! Pedals, the set list and its file.

use glottis_dsp::{Control, Key, Scale, Settings};
use glottis_presets::stage::{Entry, Outcome, Pedal, Player, SetList, Setup};
use glottis_presets::{Folder, Preset};
use std::fs;

struct Show(Setup, Player, Settings);

fn entry(name: &str) -> Entry {
    Entry::find(name.as_ref(), None).unwrap().0
}

fn own(name: &str, settings: Settings) -> Entry {
    let name = name.to_owned();
    Entry::new(Preset { name, settings }, false)
}

impl Show {
    fn new(pedals: &[&str], entries: impl IntoIterator<Item = Entry>) -> Self {
        let (mut setup, settings) = (Setup::default(), Settings::default());
        setup.pedals = pedals.iter().map(|it| it.parse().unwrap()).collect();
        setup.set_list = entries.into_iter().collect();
        let player = Player::new(&setup, &settings);
        Self(setup, player, settings)
    }

    fn cc(&mut self, number: u8, value: u8) -> Settings {
        self.1.play(&self.0, [0xB3, number, value], &mut self.2);
        self.2
    }

    fn program(&mut self, number: u8) -> Outcome {
        self.1.play(&self.0, [0xCF, number, 0], &mut self.2)
    }
}

#[test]
fn one_pedal_sweeps_several_controls_either_way_from_its_first_message() {
    let mut show = Show::new(&["11,pitch,-12,12", "11,oq,2,0.5", "11,key,c,e"], []);
    let heard = |it: Settings| (it.pitch, it.oq, it.key);
    assert_eq!(heard(show.cc(11, 127)), (12.0, 0.5, Key::E));
    assert_eq!(heard(show.cc(12, 0)), (12.0, 0.5, Key::E));
    assert_eq!(heard(show.cc(11, 64)), (0.094, 0.995, Key::D));
    assert_eq!(heard(show.cc(11, 0)), (-12.0, 2.0, Key::C));
}

#[test]
fn a_switch_is_momentary_or_latching_whatever_it_sends_on_release() {
    let pedals = ["80,growl,10,60,momentary", "80,bypass,off,on,latching"];
    let mut show = Show::new(&pedals, []);
    for (value, growl, bypass) in [
        (127, 60.0, true),
        (0, 10.0, true),
        (70, 60.0, false),
        (127, 60.0, false),
        (127, 60.0, true),
    ] {
        let it = show.cc(80, value);
        assert_eq!((it.growl, it.bypass), (growl, bypass));
    }
}

#[test]
fn after_a_preset_a_pedal_waits_until_it_meets_its_control() {
    let preset = own("Up", Settings::default().with(Control::Pitch, 8.0));
    for has_moved_before in [false, true] {
        let mut show = Show::new(&["11,pitch,0,12"], [preset.clone()]);
        if has_moved_before {
            show.cc(11, 10);
        }
        show.program(0);
        let heard: Vec<f32> = (11..=127).map(|it| show.cc(11, it).pitch).collect();
        assert!(heard[..70].iter().all(|&it| it == 8.0) && heard[116] == 12.0);
        assert!(heard.windows(2).all(|it| (it[1] - it[0]).abs() < 0.15));
        assert_eq!(show.cc(11, 0).pitch, 0.0);
    }
}

#[test]
fn a_control_outside_the_sweep_is_drawn_in_with_no_jump() {
    let preset = own("Down", Settings::default().with(Control::Pitch, -5.0));
    let mut show = Show::new(&["11,pitch,0,12"], [preset]);
    show.program(0);
    let heard: Vec<f32> = (20..=127).map(|it| show.cc(11, it).pitch).collect();
    assert_eq!([heard[0], heard[107]], [-5.0, 12.0]);
    assert!(heard.windows(2).all(|it| (it[1] - it[0]).abs() < 0.3));
    assert_eq!(show.cc(11, 0).pitch, 0.0);
}

#[test]
fn programs_and_steps_stay_within_the_list_and_leave_the_song_and_bypass() {
    assert_eq!(Show::new(&[], []).program(0), Outcome::Unused);
    let mut show = Show::new(&["81,next", "82,previous"], ["Child", "Giant"].map(entry));
    (show.2.key, show.2.scale, show.2.bypass) = (Key::A, Scale::Minor, true);
    assert_eq!(show.program(2), Outcome::Unused);
    for (switch, program) in [
        (82, None),
        (81, Some(0)),
        (81, Some(1)),
        (81, Some(1)),
        (82, Some(0)),
    ] {
        show.cc(switch, 127);
        show.cc(switch, 0);
        assert_eq!(show.1.position.program, program);
    }
    assert_eq!(show.program(1), Outcome::Loaded);
    let it = show.2;
    assert_eq!((it.pitch, it.key, it.scale), (-12.0, Key::A, Scale::Minor));
    assert!(it.bypass);
}

#[test]
fn a_scale_that_a_preset_brought_goes_with_it_unless_the_song_has_taken_it() {
    let mut song = Settings::default();
    (song.key, song.scale) = (Key::E, Scale::Dorian);
    let mut show = Show::new(&[], [entry("Trio"), entry("Hard Tune"), own("Song", song)]);
    let after = |show: &mut Show, program| {
        show.program(program);
        (show.2.key, show.2.scale)
    };
    assert_eq!(after(&mut show, 0), (Key::C, Scale::Major));
    assert_eq!(after(&mut show, 1), (Key::C, Scale::Chromatic));
    assert_eq!(after(&mut show, 2), (Key::E, Scale::Dorian));
    assert_eq!(after(&mut show, 0), (Key::E, Scale::Dorian));
    assert_eq!(after(&mut show, 1), (Key::C, Scale::Chromatic));
    show.program(0);
    show.2.key = Key::G;
    assert_eq!(after(&mut show, 1), (Key::G, Scale::Major));
}

#[test]
fn a_pedal_reads_back_from_its_text_and_a_wrong_one_says_why() {
    for line in [
        "11,oq,1.4,0.7,sweep",
        "0,note-c#,on,off,latching",
        "119,next",
    ] {
        assert_eq!(line.parse::<Pedal>().unwrap().to_string(), line);
    }
    for (line, cause) in [
        ("120,pitch,0,1", "from 0 to 119"),
        ("11,pich,0,1", "the nearest is 'pitch'"),
        ("11,pitch,0,30", "from -24 to 24"),
        ("11,pitch,0", "NUMBER,CONTROL,FROM,TO"),
        ("11,pitch,0,1,sticky", "latching"),
        ("", "NUMBER"),
    ] {
        assert!(line.parse::<Pedal>().unwrap_err().contains(cause), "{line}");
    }
}

#[test]
fn a_saved_list_comes_back_whole_in_another_folder() {
    let (here, there) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (user, low) = (
        Folder::new(here.path().join("mine")),
        Settings::default().with(Control::Pitch, -2.0),
    );
    let entries = [
        entry("Belt"),
        own("Saved", low),
        own("Belt", low),
        own("# a/b\n", low),
    ];
    user.save(&entries[1].preset).unwrap();
    let list: SetList = entries.into_iter().collect();
    list.save(&here.path().join("show/Friday.txt"), Some(&user))
        .unwrap();
    fs::rename(here.path().join("show"), there.path().join("show")).unwrap();
    let file = there.path().join("show/Friday.txt");
    assert!(
        fs::read_to_string(&file)
            .unwrap()
            .starts_with("Belt\nSaved\n")
    );
    assert_eq!(SetList::load(&file, Some(&user)).unwrap().0, list);
}

#[test]
fn a_bad_line_is_refused_by_its_number() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("list");
    for (contents, cause) in [
        (
            "# Friday\r\nbelt\r\n\r\nBlet\r\n".to_owned(),
            "line 4: no preset",
        ),
        ("Belt\n".repeat(129), "line 129: a set list holds 128"),
    ] {
        fs::write(&file, contents).unwrap();
        let error = SetList::load(&file, None).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

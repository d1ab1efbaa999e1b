//! The user's folder.

use glottis_dsp::{Control, Settings};
use glottis_presets::{Folder, Preset, find};
use std::fs;
use tempfile::TempDir;

fn scratch() -> (TempDir, Folder) {
    let root = TempDir::new().unwrap();
    let folder = Folder::new(root.path().join("presets"));
    (root, folder)
}

fn preset(name: &str, pitch: f32) -> Preset {
    Preset {
        name: name.into(),
        settings: Settings::default().with(Control::Pitch, pitch),
    }
}

#[test]
fn any_name_stays_a_name() {
    let (_root, folder) = scratch();
    let long = "長".repeat(500);
    let names = [
        "../up",
        "/root",
        "a\\b:c*?",
        "CON",
        "..",
        "low",
        "Low",
        " low ",
        "a # b",
        "\"quoted\"",
        "two\nlines = 3",
        "nul\0",
        "🎤",
        "\u{FFFD}",
        &long,
    ];
    for (name, pitch) in names.iter().zip(0_u8..) {
        let file = folder.save(&preset(name, pitch.into())).unwrap();
        assert_eq!(file.parent(), Some(folder.path()));
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), names.len());
    for (name, pitch) in names.iter().zip(0_u8..) {
        assert_eq!(find(name, Some(&folder)), Ok(preset(name, pitch.into())));
    }
    assert!(folder.save(&preset(" ", 0.0)).is_err());
}

#[test]
fn saving_replaces_the_same_name_even_in_a_renamed_file() {
    let (_root, folder) = scratch();
    assert_eq!(folder.list(), Default::default());
    let first = folder.save(&preset("Mine", 1.0)).unwrap();
    fs::rename(first, folder.path().join("renamed.GLOTTIS")).unwrap();
    folder.save(&preset("Mine", 2.0)).unwrap();
    assert_eq!(folder.list().presets, [preset("Mine", 2.0)]);
}

#[test]
fn saving_spares_a_file_whose_name_was_edited() {
    let (_root, folder) = scratch();
    let first = folder.save(&preset("Mine", 1.0)).unwrap();
    fs::write(first, preset("Yours", 1.0).to_text()).unwrap();
    folder.save(&preset("Mine", 2.0)).unwrap();
    assert_eq!(
        folder.list().presets,
        [preset("Mine", 2.0), preset("Yours", 1.0)]
    );
}

#[test]
fn a_damaged_preset_hides_no_other_and_is_not_swapped_for_a_factory_one() {
    let (_root, folder) = scratch();
    folder.save(&preset("Good", 1.0)).unwrap();
    fs::write(folder.save(&preset("Belt", 1.0)).unwrap(), "pitch = ?").unwrap();
    let listing = folder.list();
    assert_eq!((listing.presets.len(), listing.damaged.len()), (1, 1));
    for name in ["Belt", "belt"] {
        assert_eq!(find(name, Some(&folder)).as_ref(), Err(&listing.damaged[0]));
    }
}

#[test]
fn the_user_comes_before_the_factory_and_a_path_after_both() {
    let (root, folder) = scratch();
    assert_eq!(find("GIANT", Some(&folder)).unwrap().name, "Giant");
    folder.save(&preset("Giant", 1.0)).unwrap();
    assert_eq!(find("giant", Some(&folder)), Ok(preset("Giant", 1.0)));
    let file = root.path().join("typed.txt");
    fs::write(&file, "pitch = 3").unwrap();
    assert_eq!(find(&file, None), Ok(preset("typed", 3.0)));
    fs::write(&file, vec![b'\n'; 2 << 20]).unwrap();
    assert!(
        find(&file, None)
            .unwrap_err()
            .to_string()
            .ends_with("limit of 1 MB")
    );
}

#[test]
fn renaming_changes_the_name_and_nothing_else() {
    let (_root, folder) = scratch();
    let file = folder.save(&preset("Mine", 1.0)).unwrap();
    fs::write(file, "# for verses\nNAME: Mine\npitch = 1\nsparkle = 3").unwrap();
    let file = folder.rename("Mine", "../\"mine\"").unwrap();
    assert_eq!(folder.list().presets, [preset("../\"mine\"", 1.0)]);
    let contents = fs::read_to_string(file).unwrap();
    assert!(contents.starts_with("# for verses\n") && contents.ends_with("sparkle = 3\n"));

    // This one is named after its file.
    fs::write(folder.path().join("typed.glottis"), "pitch = 3").unwrap();
    folder.rename("typed", "Typed").unwrap();
    assert_eq!(folder.list().presets[1..], [preset("Typed", 3.0)]);
}

#[test]
fn a_refused_rename_loses_nothing() {
    let (_root, folder) = scratch();
    let both = [preset("One", 1.0), preset("Two", 2.0)];
    for preset in &both {
        folder.save(preset).unwrap();
    }
    for (name, new_name, cause) in [
        ("One", "Two", "another preset is named 'Two'"),
        ("One", " ", "a preset needs a name"),
        ("Belt", "Mine", "no preset is named 'Belt'"),
    ] {
        assert_eq!(
            folder.rename(name, new_name).unwrap_err().to_string(),
            cause
        );
    }
    folder.rename("One", "One").unwrap();
    assert_eq!(folder.list().presets, both);
}

#[test]
fn deleting_takes_only_the_preset_of_exactly_that_name() {
    let (_root, folder) = scratch();
    folder.save(&preset("low", 1.0)).unwrap();
    folder.save(&preset("Low", 2.0)).unwrap();
    folder.delete("low").unwrap();
    assert!(folder.delete("low").is_err());
    assert_eq!(folder.list().presets, [preset("Low", 2.0)]);
}

#[test]
fn numbers_in_names_are_listed_by_their_size() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, names) = (
        Folder::new(folder.path()),
        ["Song", "Song 2", "song 09b", "Song 10", "Songs"],
    );
    for name in names.map(str::to_owned) {
        let settings = Default::default();
        folder.save(&Preset { name, settings }).unwrap();
    }
    let listed: Vec<String> = folder
        .list()
        .presets
        .into_iter()
        .map(|it| it.name)
        .collect();
    assert_eq!(listed, names);
}

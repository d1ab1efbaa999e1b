//! Third-party notices, gathered from the sources of the crates that are shipped.

use crate::project::{PLUGIN, cargo};
use anyhow::{Context, Result, ensure};
use cargo_metadata::{MetadataCommand, Package};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;

const INTRODUCTION: &str = "\
Glottis is built with the Rust standard library (MIT OR Apache-2.0), the Inter typeface and the
crates below. The source of each crate, at the version named, is on crates.io. The Symphonia
crates are used unchanged, under the Mozilla Public License 2.0, which covers that source.
VST is a registered trademark of Steinberg Media Technologies GmbH.
";

/// For that target, or else for this system.
pub fn collect(target: Option<&str>) -> Result<String> {
    let shipped = shipped(target)?;
    let metadata = MetadataCommand::new().exec()?;
    let is_shipped = |it: &&Package| it.source.is_some() && shipped.contains(&title(it));

    let mut notices = format!("{INTRODUCTION}\n");
    // Most crates share a text word for word, so each text is given once with its users.
    let mut texts: BTreeMap<String, Vec<String>> = BTreeMap::new();
    texts.insert(
        fs::read_to_string("plugin/fonts/LICENSE")?,
        vec!["Inter".into()],
    );
    for package in metadata.packages.iter().filter(is_shipped) {
        let (title, licence) = (title(package), package.license.as_ref());
        let licence = licence.with_context(|| format!("{title} names no licence"))?;
        writeln!(notices, "{title}: {licence}")?;
        let own_texts = licence_texts(package)?;
        if own_texts.is_empty() {
            let authors = Some(package.authors.join(", ")).filter(|it| !it.is_empty());
            let authors = authors.unwrap_or_else(|| format!("the {} authors", package.name));
            writeln!(
                notices,
                "    by {authors}; its package holds no licence file"
            )?;
        }
        for text in own_texts {
            texts.entry(text).or_default().push(title.clone());
        }
    }
    for (text, users) in texts {
        let rule = "=".repeat(80);
        write!(
            notices,
            "\n{rule}\n{}\n{rule}\n\n{}\n",
            users.join("\n"),
            text.trim()
        )?;
    }
    Ok(notices)
}

/// As `cargo tree` prints it.
fn title(package: &Package) -> String {
    format!("{} v{}", package.name, package.version)
}

/// What is linked into the plugin and the command.
fn shipped(target: Option<&str>) -> Result<BTreeSet<String>> {
    let mut tree = cargo(&["tree", "-p", PLUGIN, "-p", "glottis-cli", "--prefix=none"]);
    tree.args(target.map(|it| format!("--target={it}")));
    let output = tree.arg("--edges=normal,no-proc-macro").output()?;
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let lines = String::from_utf8(output.stdout)?;
    let title = |line: &str| line.trim_end_matches(" (*)").to_owned();
    Ok(lines.lines().map(title).collect())
}

fn licence_texts(package: &Package) -> Result<BTreeSet<String>> {
    let mut texts = BTreeSet::new();
    for entry in fs::read_dir(package.manifest_path.with_file_name(""))? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        let is_legal = ["LICEN", "COPYING", "COPYRIGHT", "NOTICE", "ATTRIBUTION"]
            .iter()
            .any(|it| name.contains(it));
        if is_legal && entry.path().is_file() {
            texts.insert(String::from_utf8_lossy(&fs::read(entry.path())?).replace('\r', ""));
        }
    }
    Ok(texts)
}

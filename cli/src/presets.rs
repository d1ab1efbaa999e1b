//! `glottis presets`: what `--preset` can name.

use crate::report;
use anyhow::Result;
use glottis_presets::{Folder, Preset, text};
use std::io::{self, Write};
use std::path::Path;

pub fn list() -> Result<()> {
    print_group("Factory presets", &glottis_presets::factory())?;
    if let Some(folder) = Folder::user() {
        let listing = folder.list();
        let heading = format!("User presets, in {}", folder.path().display());
        print_group(&heading, &listing.presets)?;
        listing.damaged.iter().for_each(report::warning);
        listing
            .warnings
            .iter()
            .for_each(|it| report::warning(&it.1));
    }
    Ok(())
}

fn print_group(heading: &str, presets: &[Preset]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "{heading}:")?;
    for preset in presets {
        writeln!(out, "  {}", text::one_line(&preset.name))?;
    }
    Ok(())
}

/// Finds a preset, and warns of what it passed over.
pub fn load(name_or_path: &Path) -> Result<Preset> {
    let (preset, warnings) =
        glottis_presets::find_with_warnings(name_or_path, Folder::user().as_ref())?;
    warnings.iter().for_each(report::warning);
    Ok(preset)
}

pub fn show(name_or_path: &Path) -> Result<()> {
    Ok(io::stdout().write_all(load(name_or_path)?.to_text().as_bytes())?)
}

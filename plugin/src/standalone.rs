//! The standalone's own options. `glottis-host` runs its devices and its window.

use crate::effect::Effect;
use crate::model::params::rounded;
use crate::{Glottis, GlottisLive};
use clap::Parser;
use glottis_host::Edit;
use glottis_host::standalone::{self, Options};
use glottis_presets::Folder;
use glottis_presets::stage::Entry;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

/// Glottis on a microphone, with no DAW. It opens as it was left, and the options change that.
#[derive(Parser)]
#[command(name = "glottis-standalone", version, args_override_self = true)]
struct Arguments {
    /// Run Glottis Live
    #[arg(long)]
    live: bool,
    /// Start on this preset, by name or file
    #[arg(long, value_name = "NAME")]
    preset: Option<PathBuf>,
    /// List the input devices and their channels
    #[arg(long)]
    list_inputs: bool,
    #[command(flatten)]
    devices: Options,
}

/// Runs the standalone with this process's arguments, until its window is closed.
pub fn run_standalone() -> ExitCode {
    let Err(cause) = run(Arguments::parse()) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("error: {cause}");
    ExitCode::FAILURE
}

fn run(arguments: Arguments) -> Result<(), String> {
    if arguments.list_inputs {
        print!("{}", standalone::list_inputs());
        return Ok(());
    }
    nice_plug::wrapper::setup_logger::<Glottis>();
    let (effect, file) = match arguments.live {
        true => (Arc::new(GlottisLive::effect()), "standalone-live.json"),
        false => (Arc::new(Glottis::effect()), "standalone.json"),
    };
    let folder = Folder::user();
    let found = arguments.preset.map(|it| Entry::find(&it, folder.as_ref()));
    let found = found.transpose().map_err(|it| it.to_string())?;
    let file = folder.map(|it| it.path().join(file));
    standalone::run(
        effect.title,
        effect.clone(),
        arguments.devices,
        file,
        || {
            if let Some((entry, warnings)) = found {
                warnings.iter().for_each(|it| eprintln!("warning: {it}"));
                load(&effect, entry);
            }
        },
    )
}

/// As if it were chosen in the editor.
fn load(effect: &Effect, entry: Entry) {
    let parameters = &effect.shared.parameters;
    let mut lent = parameters.extras().selection.position.lent;
    let settings = entry.applied_to(&parameters.settings(), &mut lent);
    for (place, field) in parameters.fields.iter().enumerate() {
        parameters
            .table
            .apply(Edit::Set(place, rounded(field.get(&settings))));
    }
    parameters.change_extras(|it| {
        (it.selection.preset, it.selection.position.lent) = (entry.preset.name, lent)
    });
}

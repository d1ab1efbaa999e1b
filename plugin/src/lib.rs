//! Glottis and Glottis Live, for VST3 and CLAP. `plugin.rs` is the way in from a host.

mod editor;
mod field;
mod midi;
mod params;
mod plugin;
mod state;
mod telemetry;
mod value_text;

/// The plugin with the longer look-ahead.
pub type Glottis = plugin::Instance<false>;
/// The plugin for the stage.
pub type GlottisLive = plugin::Instance<true>;

nice_plug::nice_export_clap!(Glottis, GlottisLive);
nice_plug::nice_export_vst3!(Glottis, GlottisLive);

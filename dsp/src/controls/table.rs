//! The one table of controls. A control's field in [`Settings`], its parameter, flag, curve
//! column, preset field, knob and help all follow from its row.
//!
//! ```text
//! knob   Name(field)       = ID, name, group, scope, unit, range, taper, default, help;
//! choice Name(field: Type) = ID, name, group, scope, help;
//! ```
//!
//! A choice is a menu, a switch or the set of notes, and its default is its type's. A row whose
//! value lies inside a larger field gives its path in braces.
//!
//! Hosts list the rows in this order, and some store a row's place, so new rows go at the end. A
//! released row keeps its ID, range and taper, and a new row's default changes no sound.

use super::expand::table;
use crate::{
    Engine, HarmonyVoice, Key, LfoShape, LfoSync, MidiMode, Notes, Routes, Scale, Shaping,
};

const VOICE_LEVEL: &str = "This voice's level; at 0 it is off";
const VOICE_STEPS: &str = "This voice's distance from the lead, in steps of the scale";
const VOICE_PAN: &str = "This voice's place in a stereo output";
const VOICE_FORMANT: &str = "Makes this singer larger or smaller than the lead";
const VOICE_EFFORT: &str = "How hard this voice sings, from breathy to belted";
const OFFSET: &str = "Moves this note off equal temperament, for Tune, harmony and keys";
const ADD: &str = "Adds this note to the scale, as an accidental";

table! {
    fields {
        /// The harmony voices.
        voices: [HarmonyVoice; 4] = [HarmonyVoice::ZERO; 4],
        /// The cents by which each pitch class, from C up, lies off equal temperament.
        offsets: [f32; 12] = [0.0; 12],
        /// Whether each pitch class, from C up, is added to the scale.
        added: [bool; 12] = [false; 12],
        /// The sources that turn controls.
        routes: Routes = Routes::default(),
    }

    knob Pitch(pitch) = "pitch", "Pitch", "Pitch", Sound, Semitones, -24.0..=24.0, Linear, 0.0,
        "Moves the note, and leaves the vowels as they are";
    knob Oq(oq) = "oq", "Open Quotient", "Pulse", Sound, Ratio, 0.5..=2.0, Logarithmic, 1.0,
        "Open quotient: how much of each cycle the vocal folds stay apart";
    knob Sq(sq) = "sq", "Speed Quotient", "Pulse", Sound, Ratio, 0.33..=3.0, Logarithmic, 1.0,
        "Speed quotient: how much faster the folds close than they open";
    knob Rq(rq) = "rq", "Return Quotient", "Pulse", Sound, Ratio, 0.2..=5.0, Logarithmic, 1.0,
        "Return quotient: how gently the folds seal, which takes the edge off";
    knob Formant(formant) = "formant", "Formant", "Pitch", Sound, Semitones, -12.0..=12.0, Linear, 0.0,
        "Makes the singer larger or smaller, on the same note";
    knob Sharpness(sharpness) = "sharpness", "Sharpness", "Pulse", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "Gathers each pulse into a peak, for a crisper, buzzier voice";
    knob Follow(follow) = "follow", "Quotient Follow", "Pulse", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "Opens the folds as Pitch rises and presses them as it falls";
    knob Breath(breath) = "breath", "Breath", "Voice Quality", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "Adds breath noise that pulses with the voice";
    knob Tune(tune) = "tune", "Tune", "Tuning", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "How far the pitch is pulled to the nearest note of the scale";
    knob Retune(retune) = "retune", "Retune", "Tuning", Sound, Milliseconds, 0.0..=500.0, Squared, 100.0,
        "How long the pull takes: 0 is hard tuning, and longer keeps slides and vibrato";
    knob Glide(glide) = "glide", "Glide", "Keyboard", Sound, Milliseconds, 0.0..=1000.0, Squared, 30.0,
        "The time from one MIDI note to the next";
    knob Mix(mix) = "mix", "Mix", "Levels", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "The share of changed voice; the rest is the input, in time with it";
    knob Output(output) = "output", "Output", "Levels", Sound, Decibels, -24.0..=24.0, Linear, 0.0,
        "The level of everything that comes out";
    choice Engine(engine: Engine) = "engine", "Engine", "Pitch", Sound,
        "The method that rebuilds each cycle at its new pitch";
    choice Shaping(shaping: Shaping) = "shaping", "Shaping", "Pulse", Sound,
        "Both filter each pulse as a glottis would; Warp adds some time-scaling";
    choice Midi(midi: MidiMode) = "midi", "MIDI", "Keyboard", Sound,
        "Note sings the held key; Transpose shifts by its distance from middle C";
    choice Key(key: Key) = "key", "Key", "Tuning", Song,
        "The root of the scale that Tune and the harmony voices use";
    choice Scale(scale: Scale) = "scale", "Scale", "Tuning", Song,
        "The notes that Tune and the harmony voices use";
    choice Bypass(bypass: bool) = "bypass", "Bypass", "Levels", Project,
        "Passes the input unchanged, with the same latency";
    knob Threshold(threshold) = "threshold", "Threshold", "Levels", Song, Decibels, -90.0..=-20.0, Linear, -90.0,
        "Sound under this level, such as hum in a pause, is not taken for a voice";
    knob Reference(reference) = "reference", "Reference", "Tuning", Song, Hertz, 415.0..=466.0, Linear, 440.0,
        "The pitch of the A above middle C, for Tune, keys, harmony and note names";
    knob Lead(lead) = "lead", "Lead", "Harmony", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "The level of the lead voice among the harmony voices";
    knob Humanize(humanize) = "humanize", "Humanize", "Harmony", Sound, Percent, 0.0..=100.0, Linear, 30.0,
        "Lets each harmony voice drift in pitch and timing, as another singer would";
    knob V1Level{voices[0].level} = "v1-level", "Voice 1 Level", "Voice 1", Sound, Percent, 0.0..=100.0, Linear, 0.0, VOICE_LEVEL;
    knob V1Steps{voices[0].steps} = "v1-steps", "Voice 1 Steps", "Voice 1", Sound, Steps, -24.0..=24.0, Linear, 2.0, VOICE_STEPS;
    knob V1Pan{voices[0].pan} = "v1-pan", "Voice 1 Pan", "Voice 1", Sound, Pan, -100.0..=100.0, Linear, -40.0, VOICE_PAN;
    knob V1Formant{voices[0].formant} = "v1-formant", "Voice 1 Formant", "Voice 1", Sound, Semitones, -12.0..=12.0, Linear, 0.0, VOICE_FORMANT;
    knob V1Effort{voices[0].effort} = "v1-effort", "Voice 1 Effort", "Voice 1", Sound, Percent, -100.0..=100.0, Linear, 0.0, VOICE_EFFORT;
    knob V2Level{voices[1].level} = "v2-level", "Voice 2 Level", "Voice 2", Sound, Percent, 0.0..=100.0, Linear, 0.0, VOICE_LEVEL;
    knob V2Steps{voices[1].steps} = "v2-steps", "Voice 2 Steps", "Voice 2", Sound, Steps, -24.0..=24.0, Linear, 4.0, VOICE_STEPS;
    knob V2Pan{voices[1].pan} = "v2-pan", "Voice 2 Pan", "Voice 2", Sound, Pan, -100.0..=100.0, Linear, 40.0, VOICE_PAN;
    knob V2Formant{voices[1].formant} = "v2-formant", "Voice 2 Formant", "Voice 2", Sound, Semitones, -12.0..=12.0, Linear, 0.0, VOICE_FORMANT;
    knob V2Effort{voices[1].effort} = "v2-effort", "Voice 2 Effort", "Voice 2", Sound, Percent, -100.0..=100.0, Linear, 0.0, VOICE_EFFORT;
    knob V3Level{voices[2].level} = "v3-level", "Voice 3 Level", "Voice 3", Sound, Percent, 0.0..=100.0, Linear, 0.0, VOICE_LEVEL;
    knob V3Steps{voices[2].steps} = "v3-steps", "Voice 3 Steps", "Voice 3", Sound, Steps, -24.0..=24.0, Linear, -3.0, VOICE_STEPS;
    knob V3Pan{voices[2].pan} = "v3-pan", "Voice 3 Pan", "Voice 3", Sound, Pan, -100.0..=100.0, Linear, -80.0, VOICE_PAN;
    knob V3Formant{voices[2].formant} = "v3-formant", "Voice 3 Formant", "Voice 3", Sound, Semitones, -12.0..=12.0, Linear, 0.0, VOICE_FORMANT;
    knob V3Effort{voices[2].effort} = "v3-effort", "Voice 3 Effort", "Voice 3", Sound, Percent, -100.0..=100.0, Linear, 0.0, VOICE_EFFORT;
    knob V4Level{voices[3].level} = "v4-level", "Voice 4 Level", "Voice 4", Sound, Percent, 0.0..=100.0, Linear, 0.0, VOICE_LEVEL;
    knob V4Steps{voices[3].steps} = "v4-steps", "Voice 4 Steps", "Voice 4", Sound, Steps, -24.0..=24.0, Linear, -7.0, VOICE_STEPS;
    knob V4Pan{voices[3].pan} = "v4-pan", "Voice 4 Pan", "Voice 4", Sound, Pan, -100.0..=100.0, Linear, 80.0, VOICE_PAN;
    knob V4Formant{voices[3].formant} = "v4-formant", "Voice 4 Formant", "Voice 4", Sound, Semitones, -12.0..=12.0, Linear, 0.0, VOICE_FORMANT;
    knob V4Effort{voices[3].effort} = "v4-effort", "Voice 4 Effort", "Voice 4", Sound, Percent, -100.0..=100.0, Linear, 0.0, VOICE_EFFORT;
    knob Whisper(whisper) = "whisper", "Whisper", "Voice Quality", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "Trades the voice's pulses for rushing air, and keeps the words";
    knob Rough(rough) = "rough", "Rough", "Voice Quality", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "Makes each cycle a little uneven, as in a hoarse or old voice";
    knob Growl(growl) = "growl", "Growl", "Voice Quality", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "Adds a rumble under the note, more so when it is sung louder";
    knob Fry(fry) = "fry", "Fry", "Voice Quality", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "Adds creak, first at the low and quiet ends of phrases";
    knob Vibrato(vibrato) = "vibrato", "Vibrato", "Pitch", Sound, Cents, 0.0..=200.0, Linear, 0.0,
        "The depth of added vibrato, which fades in as each note begins";
    knob VibratoRate(vibrato_rate) = "vibrato-rate", "Vibrato Rate", "Pitch", Sound, Hertz, 3.0..=9.0, Linear, 5.5,
        "The speed of the added vibrato";
    knob Intonation(intonation) = "intonation", "Intonation", "Pitch", Sound, Percent, 0.0..=200.0, Linear, 100.0,
        "Flattens or widens the melody of speech: 0 is a monotone";
    choice Chords(chords: bool) = "chords", "Chords", "Harmony", Sound,
        "Held keys choose the notes of the voices that are turned up";
    choice Notes(notes: Notes) = "notes", "Notes", "Notes", Song,
        "The notes of the scale that stay on";
    knob Raw(raw) = "raw", "Raw", "Pulse", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "With Shaping on Warp, leaves only its time-scaling: rough, as published";
    knob Air(air) = "air", "Air", "Voice Quality", Sound, Percent, -100.0..=100.0, Linear, 0.0,
        "Clears the singer's own air out of the voice, or raises it by up to 12 dB";
    knob Effort(effort) = "effort", "Effort", "Pulse", Sound, Percent, -100.0..=100.0, Linear, 0.0,
        "How hard the singer sings, from breathy to belted";
    knob Consonants(consonants) = "consonants", "Consonants", "Levels", Sound, Percent, 0.0..=200.0, Linear, 100.0,
        "The level of unvoiced sounds, such as s and t, and of breaths";
    knob Lowest(lowest) = "lowest", "Lowest", "Range", Song, Hertz, 50.0..=1400.0, Logarithmic, 55.0,
        "The bottom of the singer's range; the pitch tracker prefers notes above it";
    knob Highest(highest) = "highest", "Highest", "Range", Song, Hertz, 100.0..=2200.0, Logarithmic, 1400.0,
        "The top of the singer's range; the pitch tracker prefers notes below it";
    knob Harmony(harmony) = "harmony", "Harmony", "Harmony", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "One level for all four harmony voices, so that one switch brings them in";
    choice Mpe(mpe: bool) = "mpe", "MPE", "Keyboard", Project,
        "Takes channels 2 to 16 for an MPE zone, where the host announces none";
    knob KeyChannel(key_channel) = "key-channel", "Key Channel", "Keyboard", Project, Channel, 0.0..=16.0, Linear, 0.0,
        "The MIDI channel whose keys are sung; 0 is all of them";
    knob LowestKey(lowest_key) = "lowest-key", "Lowest Key", "Keyboard", Project, Key, 0.0..=127.0, Linear, 0.0,
        "MIDI keys under this one, such as a foot switch's, are not sung";
    knob HighestKey(highest_key) = "highest-key", "Highest Key", "Keyboard", Project, Key, 0.0..=127.0, Linear, 127.0,
        "MIDI keys above this one are not sung";
    knob Expression(expression) = "expression", "Expression", "Keyboard", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "How much of the singer's vibrato and scoops stays around a played note";
    choice Accidentals(accidentals: bool) = "accidentals", "Accidentals", "Tuning", Song,
        "Tune keeps a held note outside the scale, if it is sung within 25 cents";
    knob OffsetC{offsets[0]} = "offset-c", "Offset C", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetCSharp{offsets[1]} = "offset-c#", "Offset C#", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetD{offsets[2]} = "offset-d", "Offset D", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetDSharp{offsets[3]} = "offset-d#", "Offset D#", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetE{offsets[4]} = "offset-e", "Offset E", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetF{offsets[5]} = "offset-f", "Offset F", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetFSharp{offsets[6]} = "offset-f#", "Offset F#", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetG{offsets[7]} = "offset-g", "Offset G", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetGSharp{offsets[8]} = "offset-g#", "Offset G#", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetA{offsets[9]} = "offset-a", "Offset A", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetASharp{offsets[10]} = "offset-a#", "Offset A#", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    knob OffsetB{offsets[11]} = "offset-b", "Offset B", "Offsets", Song, Cents, -100.0..=100.0, Linear, 0.0, OFFSET;
    choice AddC{added[0]} = "add-c", "Add C", "Notes", Song, ADD;
    choice AddCSharp{added[1]} = "add-c#", "Add C#", "Notes", Song, ADD;
    choice AddD{added[2]} = "add-d", "Add D", "Notes", Song, ADD;
    choice AddDSharp{added[3]} = "add-d#", "Add D#", "Notes", Song, ADD;
    choice AddE{added[4]} = "add-e", "Add E", "Notes", Song, ADD;
    choice AddF{added[5]} = "add-f", "Add F", "Notes", Song, ADD;
    choice AddFSharp{added[6]} = "add-f#", "Add F#", "Notes", Song, ADD;
    choice AddG{added[7]} = "add-g", "Add G", "Notes", Song, ADD;
    choice AddGSharp{added[8]} = "add-g#", "Add G#", "Notes", Song, ADD;
    choice AddA{added[9]} = "add-a", "Add A", "Notes", Song, ADD;
    choice AddASharp{added[10]} = "add-a#", "Add A#", "Notes", Song, ADD;
    choice AddB{added[11]} = "add-b", "Add B", "Notes", Song, ADD;
    knob Morph(morph) = "morph", "Morph", "Motion", Sound, Percent, 0.0..=100.0, Linear, 0.0,
        "Slides from this sound to the other side of A and B";
    knob Seed(seed) = "seed", "Seed", "Motion", Sound, Number, 0.0..=99_999.0, Linear, 0.0,
        "Draws other noise, roughness, growl, drift and random motion";
    knob Centre(centre) = "centre", "Centre", "Pitch", Sound, Hertz, 0.0..=880.0, OffOrFrom(55.0), 0.0,
        "Moves the speaker's own centre to this pitch, whoever speaks; 0 is off";
    knob Spread(spread) = "spread", "Spread", "Harmony", Sound, Milliseconds, 0.0..=250.0, Squared, 0.0,
        "Lets the harmony voices start each syllable up to this far apart, for a crowd";
    knob LevelLow(level_low) = "level-low", "Level Low", "Motion", Sound, Decibels, -80.0..=0.0, Linear, -40.0,
        "The singer's level at which the Level source is 0";
    knob LevelHigh(level_high) = "level-high", "Level High", "Motion", Sound, Decibels, -80.0..=0.0, Linear, -14.0,
        "The singer's level at which the Level source is 1";
    knob LevelAttack(level_attack) = "level-attack", "Level Attack", "Motion", Sound, Milliseconds, 0.0..=500.0, Squared, 10.0,
        "How long the Level source takes to rise";
    knob LevelRelease(level_release) = "level-release", "Level Release", "Motion", Sound, Milliseconds, 0.0..=2000.0, Squared, 30.0,
        "How long the Level source takes to fall";
    knob NoteLength(note_length) = "note-length", "Note Length", "Motion", Sound, Milliseconds, 50.0..=5000.0, Logarithmic, 1000.0,
        "How long the Note source takes to go from 0 to 1";
    knob Lfo1Rate(lfo1_rate) = "lfo1-rate", "LFO 1 Rate", "LFOs", Sound, Hertz, 0.01..=30.0, Logarithmic, 1.0,
        "This LFO's speed, while its Sync is off";
    choice Lfo1Shape(lfo1_shape: LfoShape) = "lfo1-shape", "LFO 1 Shape", "LFOs", Sound,
        "This LFO's wave";
    choice Lfo1Sync(lfo1_sync: LfoSync) = "lfo1-sync", "LFO 1 Sync", "LFOs", Sound,
        "Gives this LFO's cycle a note value, in time with the song";
    knob Lfo2Rate(lfo2_rate) = "lfo2-rate", "LFO 2 Rate", "LFOs", Sound, Hertz, 0.01..=30.0, Logarithmic, 0.25,
        "This LFO's speed, while its Sync is off";
    choice Lfo2Shape(lfo2_shape: LfoShape) = "lfo2-shape", "LFO 2 Shape", "LFOs", Sound,
        "This LFO's wave";
    choice Lfo2Sync(lfo2_sync: LfoSync) = "lfo2-sync", "LFO 2 Sync", "LFOs", Sound,
        "Gives this LFO's cycle a note value, in time with the song";
    knob LevelDepth(level_depth) = "level-depth", "Level Depth", "Depths", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "Scales every route from the Level source";
    knob PitchDepth(pitch_depth) = "pitch-depth", "Pitch Depth", "Depths", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "Scales every route from the Pitch source";
    knob NoteDepth(note_depth) = "note-depth", "Note Depth", "Depths", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "Scales every route from the Note source";
    knob Lfo1Depth(lfo1_depth) = "lfo1-depth", "LFO 1 Depth", "Depths", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "Scales every route from the LFO 1 source";
    knob Lfo2Depth(lfo2_depth) = "lfo2-depth", "LFO 2 Depth", "Depths", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "Scales every route from the LFO 2 source";
    knob RandomDepth(random_depth) = "random-depth", "Random Depth", "Depths", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "Scales every route from the Random source";
    knob VelocityDepth(velocity_depth) = "velocity-depth", "Velocity Depth", "Depths", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "Scales every route from the Velocity source";
    knob PressureDepth(pressure_depth) = "pressure-depth", "Pressure Depth", "Depths", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "Scales every route from the Pressure source";
    knob WheelDepth(wheel_depth) = "wheel-depth", "Wheel Depth", "Depths", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "Scales every route from the Wheel source";
    knob SlideDepth(slide_depth) = "slide-depth", "Slide Depth", "Depths", Sound, Percent, 0.0..=100.0, Linear, 100.0,
        "Scales every route from the Slide source";
}

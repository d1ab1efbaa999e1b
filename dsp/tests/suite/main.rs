//! The shifter through its public face, on voices that the tests synthesise.

mod air;
mod common;
mod contract;
mod duration;
mod engines;
mod expression;
mod formant;
mod glitches;
mod hard_voices;
mod harmony;
mod key;
mod level;
mod marks;
mod melody;
mod motion;
mod pauses;
mod properties;
mod pulse;
mod qualities;
mod safety;
mod scales;
mod takes;
mod timbre;
mod tracker;
mod tuning;

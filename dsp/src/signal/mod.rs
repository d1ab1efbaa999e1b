//! Signal-processing parts that know nothing about voices.

pub mod all_pole;
pub mod biquad;
pub mod correlation;
pub mod cross_spectrum;
pub mod cursor;
pub mod denormals;
pub mod fir;
pub mod harmonics;
pub mod history;
pub mod level_meter;
pub mod linear;
pub mod lpc;
pub mod noise;
pub mod overlap;
pub mod parabola;
pub mod resample;
pub mod sinc;
pub mod smoother;
pub mod spectrum;
pub mod trend;
pub mod units;
pub mod varispeed;
pub mod vector;
pub mod window;

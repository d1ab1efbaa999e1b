//! Voices only read the analysis, so they cannot disturb each other.

use super::{Context, Voice};
use crate::analysis::Analysis;
use crate::melody::{Controls, Melody, keyboard::Keyboard};
use crate::timing::Timing;
use crate::{Choice, Config, Engine, Mode, Settings};

/// Two syllables with a pause between them, sung by a voice for each of the settings.
fn sing(mode: Mode, parts: &[Settings]) -> Vec<Vec<f32>> {
    let timing = Timing::of(&Config::new(48_000.0, 1, mode));
    let sample = |n: usize| f32::from(n % 20_000 < 12_000) * (0.2 - (n % 270) as f32 / 675.0);
    let input: Vec<f32> = (0..40_000).map(sample).collect();
    let (mut analysis, mut hop) = (Analysis::new(&timing, 1), timing.first_hop(1.0));
    let mut voices: Vec<_> = parts.iter().map(|_| Voice::new(&timing, 1, 0)).collect();
    let mut melodies: Vec<_> = parts.iter().map(|_| Melody::new(&timing)).collect();
    let mut outputs = vec![Vec::new(); parts.len()];
    for block in input.chunks_exact(timing.hop) {
        let mut block = [block.to_vec()];
        analysis.listen(&block, &parts[0]);
        analysis.measure(hop, voices[0].needs(&parts[0]));
        for (index, (settings, output)) in parts.iter().zip(&mut outputs).enumerate() {
            let mut controls = Controls::default();
            controls.read(settings, &Keyboard::new());
            melodies[index].follow(&analysis, hop, [&controls; 2]);
            let context = Context::new(hop, &analysis, settings, melodies[index].lead());
            voices[index].sing(&context, settings.formant, &mut block);
            output.extend(&block[0]);
        }
        hop = hop.next();
    }
    outputs
}

#[test]
fn two_voices_from_one_analysis_each_equal_that_voice_alone() {
    for mode in [Mode::Studio, Mode::Live] {
        for &engine in Engine::ALL {
            let parts = [4.0, -7.0].map(|pitch| Settings {
                pitch,
                engine,
                oq: 1.2,
                formant: pitch / 2.0,
                ..Settings::default()
            });
            let together = sing(mode, &parts);
            assert!(together[0] != together[1]);
            for (part, output) in parts.iter().zip(&together) {
                assert!(sing(mode, &[*part])[0] == *output, "{mode:?} {engine:?}");
            }
        }
    }
}

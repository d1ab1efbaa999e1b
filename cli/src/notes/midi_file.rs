//! Notes as a Standard MIDI File of one track.

use super::transcriber::SungNote;

const TICKS_A_BEAT: u16 = 960;
/// The take's loudness is already in the take, so every note gets the same velocity.
const VELOCITY: u8 = 100;
/// A time between two events has at most 28 bits.
const LONGEST_WAIT: u64 = (1 << 28) - 1;

/// `notes` are in order and do not overlap, and `tempo` is in beats a minute.
pub fn bytes(notes: &[SungNote], tempo: f64) -> Vec<u8> {
    let microseconds = (60e6 / tempo).round();
    let tick = |seconds: f64| (seconds * 1e6 / microseconds * f64::from(TICKS_A_BEAT)).round();
    let [_, a, b, c] = (microseconds as u32).to_be_bytes();
    let (mut track, mut now) = (vec![0, 0xFF, 0x51, 3, a, b, c], 0);
    for note in notes {
        for (seconds, status) in [(note.start, 0x90), (note.end, 0x80)] {
            let wait = (tick(seconds) as u64).saturating_sub(now).min(LONGEST_WAIT);
            push_number(&mut track, wait);
            track.extend([status, note.key, VELOCITY]);
            now += wait;
        }
    }
    track.extend([0, 0xFF, 0x2F, 0]);
    let header = b"MThd\0\0\0\x06\0\0\0\x01".as_slice();
    let length = (track.len() as u32).to_be_bytes();
    [
        header,
        &TICKS_A_BEAT.to_be_bytes(),
        b"MTrk",
        &length,
        &track,
    ]
    .concat()
}

/// Seven bits to a byte, the highest first. All but the last byte have their top bit set.
fn push_number(track: &mut Vec<u8>, number: u64) {
    let leading = [21, 14, 7].map(|shift| number >> shift);
    track.extend(
        leading
            .iter()
            .filter(|&&it| it > 0)
            .map(|&it| it as u8 | 0x80),
    );
    track.push(number as u8 & 0x7F);
}

//! One MIDI channel's wheel and pedal.

/// Semitones; General MIDI's range for the wheel.
const USUAL_RANGE: f32 = 2.0;
/// Semitones; the range that MPE gives the members of a zone.
const MEMBER_RANGE: f32 = 48.0;
/// The middle of the wheel's 14 bits.
const WHEEL_REST: f32 = 8192.0;

const DATA_ENTRY: u8 = 6;
const DATA_ENTRY_FINE: u8 = 38;
const SUSTAIN: u8 = 64;
const NRPN_FINE: u8 = 98;
const NRPN: u8 = 99;
const RPN_FINE: u8 = 100;
const RPN: u8 = 101;
pub const RESET_CONTROLLERS: u8 = 121;

/// Registered parameter numbers, coarse byte first.
const BEND_RANGE: [u8; 2] = [0, 0];
const MPE_ZONE: [u8; 2] = [0, 6];
const NO_PARAMETER: [u8; 2] = [127, 127];

#[derive(Clone, Copy)]
pub struct Channel {
    /// As a share of the range: from -1 to 1 on a real wheel.
    wheel: f32,
    /// In semitones, if RPN 0 has set it.
    pub range: Option<f32>,
    /// The registered parameter that data entry sets.
    selected: [u8; 2],
    pub is_sustained: bool,
    /// The master of the MPE zone that it is a member of.
    pub master: Option<u8>,
}

impl Channel {
    pub const AT_REST: Self = Self {
        wheel: 0.0,
        range: None,
        selected: NO_PARAMETER,
        is_sustained: false,
        master: None,
    };

    /// In semitones.
    pub fn bend(&self) -> f32 {
        self.wheel * self.range()
    }

    fn range(&self) -> f32 {
        let usual = self.master.map_or(USUAL_RANGE, |_| MEMBER_RANGE);
        self.range.unwrap_or(usual)
    }

    /// For a sender that speaks in semitones, and so has no use for a range.
    pub fn set_bend(&mut self, semitones: f32) {
        (self.wheel, self.range) = (semitones / USUAL_RANGE, Some(USUAL_RANGE));
    }

    pub fn turn_wheel(&mut self, fine: u8, coarse: u8) {
        self.wheel = (128.0 * f32::from(coarse) + f32::from(fine)) / WHEEL_REST - 1.0;
    }

    /// Whether this controller would set the number of an MPE zone's members.
    pub fn sets_zone(&self, controller: u8) -> bool {
        controller == DATA_ENTRY && self.selected == MPE_ZONE
    }

    pub fn control(&mut self, controller: u8, value: u8) {
        let sets_range = self.selected == BEND_RANGE;
        match controller {
            SUSTAIN => self.is_sustained = value >= 64,
            RPN => self.selected[0] = value,
            RPN_FINE => self.selected[1] = value,
            NRPN | NRPN_FINE => self.selected = NO_PARAMETER,
            DATA_ENTRY if sets_range => self.range = Some(value.into()),
            DATA_ENTRY_FINE if sets_range => {
                self.range = Some(self.range().floor() + f32::from(value.min(99)) / 100.0);
            }
            RESET_CONTROLLERS => self.reset_controllers(),
            _ => {}
        }
    }

    /// By the MIDI standard, this leaves the range as it was.
    pub fn reset_controllers(&mut self) {
        *self = Self {
            range: self.range,
            master: self.master,
            ..Self::AT_REST
        };
    }
}

//! Playing from a foot controller: pedals that move controls, and a set list of presets.
//!
//! The plugins and the command share it. [`Player::play`] never allocates, so it may run on an
//! audio thread.

mod pedal;
mod pickup;
mod set_list;

pub use pedal::{Action, Pedal, Target};
pub use set_list::{Entry, LentScale, SetList};

use glottis_dsp::Settings;
use pickup::Pickup;

const CONTROL_CHANGE: u8 = 0xB0;
const PROGRAM_CHANGE: u8 = 0xC0;
const SUSTAIN: u8 = 64;

/// What a foot controller has been set up to do.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Setup {
    /// Those past [`Pedal::MOST`] are passed over.
    pub pedals: Vec<Pedal>,
    /// What Program Change picks from.
    pub set_list: SetList,
}

impl Setup {
    /// Whether a message could do anything.
    pub fn listens_to(&self, [status, number, _]: [u8; 3]) -> bool {
        match status & 0xF0 {
            CONTROL_CHANGE => self.pedals.iter().any(|it| it.controller == number),
            PROGRAM_CHANGE => self.set_list.get(number).is_some(),
            _ => false,
        }
    }
}

/// Where a performance has got to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The entry of the set list that was chosen last.
    pub program: Option<u8>,
    /// The scale that the present preset brought, if it did.
    pub lent: Option<LentScale>,
}

/// What a message has done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It is for no pedal, and picks no entry.
    Unused,
    /// A pedal took it.
    Pedalled,
    /// An entry of the set list was loaded.
    Loaded,
}

impl Outcome {
    /// Whether the message should go on to the shifter. A sustain pedal that has been learned no
    /// longer holds keys; its release still passes, for keys that it held before.
    pub fn reaches_the_keys(self, [status, number, value]: [u8; 3]) -> bool {
        self == Self::Unused || [status & 0xF0, number] != [CONTROL_CHANGE, SUSTAIN] || value < 64
    }
}

/// Obeys a foot controller's messages, on any channel.
#[derive(Clone, Debug)]
pub struct Player {
    /// Its owner may move it, as when a preset is chosen by hand.
    pub position: Position,
    pickups: [Option<Pickup>; Pedal::MOST],
}

impl Player {
    /// Each pedal has its control from its first message, unless something else moves that first.
    pub fn new(setup: &Setup, settings: &Settings) -> Self {
        let mut player = Self {
            position: Position::default(),
            pickups: [None; Pedal::MOST],
        };
        player.follow(setup, settings);
        player
    }

    /// Call when the setup has changed. The pedals that are as they were carry on.
    pub fn follow(&mut self, setup: &Setup, settings: &Settings) {
        let old = self.pickups;
        for (place, pickup) in self.pickups.iter_mut().enumerate() {
            *pickup = setup.pedals.get(place).map(|&pedal| {
                let known = old.iter().flatten().find(|it| it.pedal == pedal);
                known.copied().unwrap_or(Pickup::new(pedal, settings))
            });
        }
    }

    /// Takes a MIDI 1.0 channel message.
    pub fn play(&mut self, setup: &Setup, message: [u8; 3], settings: &mut Settings) -> Outcome {
        let [status, number, value] = message;
        let (mut outcome, mut program) = (Outcome::Unused, None);
        if status & 0xF0 == PROGRAM_CHANGE {
            program = Some(number);
        } else if status & 0xF0 == CONTROL_CHANGE {
            let pickups = self.pickups.iter_mut().flatten();
            for pickup in pickups.filter(|it| it.pedal.controller == number) {
                let is_press = pickup.play(value.min(127), settings);
                let present = self.position.program;
                match pickup.pedal.target {
                    Target::Next if is_press => program = setup.set_list.after(present),
                    Target::Previous if is_press => program = setup.set_list.before(present),
                    _ => {}
                }
                outcome = Outcome::Pedalled;
            }
        }
        match program.and_then(|it| setup.set_list.get(it)) {
            Some(entry) => {
                self.position.program = program;
                *settings = entry.applied_to(settings, &mut self.position.lent);
                Outcome::Loaded
            }
            None => outcome,
        }
    }
}

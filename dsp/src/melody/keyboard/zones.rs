//! MPE zones: a master channel, whose wheel and pedal act on every note, and its members, which
//! take a note each. Section numbers are those of the MPE specification.

use super::channel::Channel;
use super::{CHANNELS, Keyboard};

/// The masters of the lower zone and of the upper one.
const MASTERS: [u8; 2] = [0, 15];

impl Keyboard {
    /// A zone's members are the `count` channels next to its master. It takes them from the other
    /// zone if need be, but turning it off leaves the other alone (2.1.1).
    pub(super) fn set_zone(&mut self, master: u8, count: u8) {
        if !MASTERS.contains(&master) {
            return;
        }
        self.assume_zone(false);
        let before = self.zones();
        for (number, channel) in (0..).zip(&mut self.channels) {
            if (1..=count).contains(&master.abs_diff(number)) {
                (channel.master, channel.range) = (Some(master), None);
            } else if channel.master == Some(master) || (number == master && count > 0) {
                (channel.master, channel.range) = (None, None);
            }
        }
        // A channel that joins or leaves a zone ends its notes, and forgets its controllers (2.1.4).
        let after = self.zones();
        for number in (0..CHANNELS).filter(|&it| before[it] != after[it]) {
            self.channels[number].reset_controllers();
            self.notes.retain(|it| usize::from(it.channel) != number);
        }
    }

    /// For a host that sends MPE without announcing it: every channel but the first is a member of
    /// the lower zone. A zone that has been announced comes first.
    pub(super) fn assume_zone(&mut self, is_wanted: bool) {
        let members = &mut self.channels[1..];
        if self.is_zone_assumed && !is_wanted {
            members.iter_mut().for_each(|it| it.master = None);
            self.is_zone_assumed = false;
        } else if is_wanted && members.iter().all(|it| it.master.is_none()) {
            let range = members.iter().find_map(|it| it.range);
            for member in members {
                (member.master, member.range) = (Some(MASTERS[0]), range);
            }
            self.is_zone_assumed = true;
        }
    }

    /// A controller announces its zones once, so they outlast a reset, and so do their ranges.
    pub(super) fn reset_channels(&mut self) {
        self.assume_zone(false);
        let zones = self.zones();
        for (channel, zone) in self.channels.iter_mut().zip(zones) {
            match zone {
                Some(_) => channel.reset_controllers(),
                None => *channel = Channel::AT_REST,
            }
        }
    }

    /// For each channel, the master of the zone that it belongs to or leads.
    fn zones(&self) -> [Option<u8>; CHANNELS] {
        let leads = |&number: &u8| self.channels.iter().any(|it| it.master == Some(number));
        std::array::from_fn(|it| self.channels[it].master.or(Some(it as u8).filter(leads)))
    }
}

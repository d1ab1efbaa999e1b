//! A JACK client, and its connections to ports that may come and go.

use super::engine::{self, Engine};
use super::options::{self, Choices, JACK_INPUT, JACK_OUTPUT, MIDI, Options};
use jack::{
    AsyncClient, AudioIn, AudioOut, Client, ClientOptions, ClientStatus, Control, MidiIn,
    NotificationHandler, Port, PortFlags, ProcessHandler, ProcessScope,
};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

fn client(name: &str) -> Option<Client> {
    Some(Client::new(name, ClientOptions::NO_START_SERVER).ok()?.0)
}

fn physical(client: &Client, direction: PortFlags) -> Vec<String> {
    client.ports(None, Some("audio"), PortFlags::IS_PHYSICAL | direction)
}

/// `None` if no server is running.
pub fn capture_ports() -> Option<Vec<String>> {
    Some(physical(&client("probe")?, PortFlags::IS_OUTPUT))
}

pub struct Jack {
    client: AsyncClient<Watcher, Ports>,
    links: Vec<Link>,
    /// What it listens to, for the user.
    pub input: String,
}

/// A connection that is made when the other port appears. After that it is the user's to change.
struct Link {
    own: String,
    other: String,
    is_outgoing: bool,
    is_made: bool,
}

struct Watcher(Arc<Engine>);

impl NotificationHandler for Watcher {
    unsafe fn shutdown(&mut self, _: ClientStatus, _: &str) {
        self.0.is_lost.store(true, Relaxed);
    }
}

struct Ports {
    engine: Arc<Engine>,
    inputs: Vec<Port<AudioIn>>,
    outputs: Vec<Port<AudioOut>>,
    midi: Port<MidiIn>,
}

impl ProcessHandler for Ports {
    fn process(&mut self, _: &Client, scope: &ProcessScope) -> Control {
        for (channel, output) in self.outputs.iter_mut().enumerate() {
            let input = self.inputs[channel.min(self.inputs.len() - 1)].as_slice(scope);
            output.as_mut_slice(scope).copy_from_slice(input);
            self.engine.hear(0, input.iter().copied());
        }
        let messages = self.midi.iter(scope);
        let messages =
            messages.filter_map(|it| Some((it.time as usize, engine::message(it.bytes)?)));
        match &mut self.outputs[..] {
            [left, right] => {
                let channels = &mut [left.as_mut_slice(scope), right.as_mut_slice(scope)];
                self.engine.play(channels, messages);
            }
            [mono, ..] => self.engine.play(&mut [mono.as_mut_slice(scope)], messages),
            [] => {}
        }
        self.engine.has_played.store(true, Relaxed);
        Control::Continue
    }
}

impl Jack {
    pub fn open(
        title: &str,
        options: &Options,
        choices: &Choices,
        engine: &Arc<Engine>,
    ) -> Result<Self, String> {
        let client =
            client(&title.to_lowercase().replace(' ', "_")).ok_or("no JACK server is running")?;
        let captures = physical(&client, PortFlags::IS_OUTPUT);
        let input = match (choices.get(JACK_INPUT), options::channel(choices)) {
            (Some(ports), _) => ports.clone(),
            (None, Some(channel)) => (captures.get(channel).cloned())
                .ok_or(format!("JACK has no input channel {}", channel + 1))?,
            (None, None) => captures.first().cloned().unwrap_or_default(),
        };
        let playbacks = physical(&client, PortFlags::IS_INPUT).join(",");
        let output = choices.get(JACK_OUTPUT).unwrap_or(&playbacks);
        let counts = [
            1 + usize::from(options.audio_layout == Some(1)),
            options.outputs(),
        ];

        let mut links = Vec::new();
        let mut link = |port: String, other: Option<&str>, is_outgoing: bool| {
            links.extend(other.filter(|it| !it.is_empty()).map(|other| Link {
                own: format!("{}:{port}", client.name()),
                other: other.to_owned(),
                is_outgoing,
                is_made: false,
            }));
            port
        };
        let refusal = |cause: jack::Error| format!("JACK has refused: {cause}");
        let midi = link(
            "midi_input".to_owned(),
            choices.get(MIDI).map(String::as_str),
            false,
        );
        let mut ports = Ports {
            engine: engine.clone(),
            inputs: Vec::new(),
            outputs: Vec::new(),
            midi: client
                .register_port(&midi, MidiIn::default())
                .map_err(refusal)?,
        };
        for (number, other) in (1..=counts[0]).zip(input.split(',').cycle()) {
            let name = link(format!("input_{number}"), Some(other), false);
            ports.inputs.push(
                client
                    .register_port(&name, AudioIn::default())
                    .map_err(refusal)?,
            );
        }
        for number in 1..=counts[1] {
            let name = link(
                format!("output_{number}"),
                output.split(',').nth(number - 1),
                true,
            );
            ports.outputs.push(
                client
                    .register_port(&name, AudioOut::default())
                    .map_err(refusal)?,
            );
        }
        engine.start(client.sample_rate(), counts);
        let client = client.activate_async(Watcher(engine.clone()), ports);
        Ok(Self {
            client: client.map_err(refusal)?,
            links,
            input: if input.is_empty() {
                "JACK".to_owned()
            } else {
                input
            },
        })
    }

    /// Connects to the ports that have appeared, and returns the names of those that are missing.
    pub fn keep_links(&mut self) -> Vec<String> {
        let (client, mut missing) = (self.client.as_client(), Vec::new());
        for link in &mut self.links {
            if link.other.contains('\0') || client.port_by_name(&link.other).is_none() {
                missing.push(link.other.clone());
                link.is_made = false;
            } else if !link.is_made {
                let made = match link.is_outgoing {
                    true => client.connect_ports_by_name(&link.own, &link.other),
                    false => client.connect_ports_by_name(&link.other, &link.own),
                };
                // A port can be seen before its client is ready for connections.
                link.is_made = matches!(made, Ok(()) | Err(jack::Error::PortAlreadyConnected(..)));
            }
        }
        missing
    }

    /// The entries of a menu. Outputs go in pairs.
    pub fn entries(&self, menu: &str) -> Vec<String> {
        let client = self.client.as_client();
        let (kind, direction) = match menu {
            JACK_INPUT => ("audio", PortFlags::IS_OUTPUT),
            JACK_OUTPUT => ("audio", PortFlags::IS_INPUT),
            _ => ("midi", PortFlags::IS_OUTPUT),
        };
        let (mut ports, own) = (
            client.ports(None, Some(kind), direction),
            format!("{}:", client.name()),
        );
        ports.retain(|it| !it.starts_with(&own));
        let size = if menu == JACK_OUTPUT { 2 } else { 1 };
        let clients = ports.chunk_by(|a, b| a.split(':').next() == b.split(':').next());
        clients
            .flat_map(|it| it.chunks(size))
            .map(|it| it.join(","))
            .collect()
    }
}

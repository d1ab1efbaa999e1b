//! The pedals and the set list as fields of saved state, and the word that the audio thread leaves
//! when it has loaded an entry.

use glottis_dsp::{Choice, Key, Scale};
use glottis_presets::Preset;
use glottis_presets::stage::{Entry, LentScale, Pedal, Position, SetList, Setup};
use std::collections::BTreeMap;

type Fields = BTreeMap<String, String>;

/// Nothing is written for what is not in use.
pub fn write(setup: &Setup, position: Position, fields: &mut Fields) {
    if !setup.pedals.is_empty() {
        let lines: Vec<String> = setup.pedals.iter().map(Pedal::to_string).collect();
        fields.insert("pedals".to_owned(), lines.join("\n"));
    }
    for (program, entry) in setup.set_list.entries().iter().enumerate() {
        fields.insert(
            entry_name(program, entry.is_factory),
            entry.preset.to_text(),
        );
    }
    fields.extend(
        position
            .program
            .map(|it| ("program".to_owned(), it.to_string())),
    );
    if let Some(LentScale { own, brought }) = position.lent {
        let words = [own.0.id(), own.1.id(), brought.0.id(), brought.1.id()];
        fields.insert("lent-scale".to_owned(), words.join(" "));
    }
}

fn entry_name(program: usize, is_factory: bool) -> String {
    let owner = if is_factory { "factory" } else { "user" };
    format!("entry-{program}-{owner}")
}

/// A damaged pedal is dropped. A damaged entry keeps its place, so that later programs keep theirs.
pub fn read(fields: &Fields, shortened: fn(&str) -> String) -> (Setup, Position) {
    let text = |name: &str| fields.get(name).map_or("", String::as_str);
    let entry = |program: usize| {
        let named = |it: bool| Some((it, fields.get(&entry_name(program, it))?));
        let (is_factory, text) = named(true).or(named(false))?;
        let (name, settings) = match Preset::parse(text.as_bytes()) {
            Ok(it) => (shortened(&it.name), it.settings),
            Err(_) => ("Damaged entry".to_owned(), Default::default()),
        };
        Some(Entry::new(Preset { name, settings }, is_factory))
    };
    let (mut setup, mut position) = (Setup::default(), Position::default());
    let pedals = text("pedals").lines().flat_map(str::parse);
    setup.pedals = pedals.take(Pedal::MOST).collect();
    setup.set_list = (0..SetList::MOST).map_while(entry).collect();
    let program = text("program").parse().ok();
    position.program = program.filter(|&it| setup.set_list.get(it).is_some());
    let mut words = text("lent-scale").split(' ');
    let mut scale = || Some((Key::from_id(words.next()?)?, Scale::from_id(words.next()?)?));
    position.lent = (scale().zip(scale())).map(|(own, brought)| LentScale { own, brought });
    (setup, position)
}

/// A position and the count of entries loaded so far, small enough for one atomic.
pub fn pack(position: Position, count: u16) -> u64 {
    let lent = position
        .lent
        .map_or([u8::MAX; 4], |LentScale { own, brought }| {
            [own.0 as u8, own.1 as u8, brought.0 as u8, brought.1 as u8]
        });
    let ([a, b, c, d], [low, high]) = (lent, count.to_le_bytes());
    u64::from_le_bytes([
        low,
        high,
        position.program.unwrap_or(u8::MAX),
        0,
        a,
        b,
        c,
        d,
    ])
}

pub fn unpack(packed: u64) -> (Position, u16) {
    let [low, high, program, _, a, b, c, d] = packed.to_le_bytes();
    let scale = |key: u8, scale: u8| {
        Some((
            *Key::ALL.get(usize::from(key))?,
            *Scale::ALL.get(usize::from(scale))?,
        ))
    };
    let mut position = Position::default();
    position.program = (program != u8::MAX).then_some(program);
    position.lent = (scale(a, b).zip(scale(c, d))).map(|(own, brought)| LentScale { own, brought });
    (position, u16::from_le_bytes([low, high]))
}

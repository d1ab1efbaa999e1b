//! Writes an ID3v2.4 tag, in which a WAV can hold any tag, in Unicode, and pictures.

use super::{Metadata, tags};

const UTF_8: u8 = 3;

pub fn encode(metadata: &Metadata) -> Vec<u8> {
    let mut frames = Vec::new();
    for (index, (name, _)) in metadata.tags.iter().enumerate() {
        if metadata.tags[..index].iter().any(|tag| &tag.0 == name) {
            continue;
        }
        // A frame comes once, with all its values.
        let values = metadata.tags.iter().filter(|tag| &tag.0 == name);
        let values: Vec<&str> = values.map(|tag| tag.1.as_str()).collect();
        let (id, text) = match tags::id3_frame(name) {
            // These start with a language, here unknown, and a description.
            Some(id @ ("COMM" | "USLT")) => (id, format!("XXX\0{}", values.join("\n"))),
            Some(id) => (id, values.join("\0")),
            None => ("TXXX", format!("{name}\0{}", values.join("\0"))),
        };
        frames.extend(frame(id, text.as_bytes()));
    }
    for picture in &metadata.pictures {
        let (media_type, description) = (
            picture.media_type.as_bytes(),
            picture.description.as_bytes(),
        );
        let body = [
            media_type,
            &[0, picture.picture_type as u8],
            description,
            &[0],
            &picture.data,
        ];
        frames.extend(frame("APIC", &body.concat()));
    }
    // Padded inside the tag, as some readers of WAV forget the byte that follows an odd chunk.
    frames.resize(frames.len().next_multiple_of(2), 0);
    [&b"ID3\x04\0\0"[..], &size(frames.len()), &frames].concat()
}

fn frame(id: &str, body: &[u8]) -> Vec<u8> {
    [id.as_bytes(), &size(1 + body.len()), &[0, 0, UTF_8], body].concat()
}

/// Seven bits a byte.
fn size(bytes: usize) -> [u8; 4] {
    [21, 14, 7, 0].map(|shift| (bytes >> shift & 0x7F) as u8)
}

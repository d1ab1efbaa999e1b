//! The tags that Symphonia reads, put into our terms, and those that stand outside any container.

use super::decoder::CUT_SHORT;
use super::input::{Input, in_order};
use crate::Metadata;
use anyhow::{Result, ensure};
use flac_codec::metadata::{Picture, PictureType};
use symphonia::core::formats::FormatReader;
use symphonia::core::meta::{
    ChapterGroup, ChapterGroupItem, MetadataBuffer, MetadataReader, MetadataRevision,
    MetadataSideData, RawValue, StandardTag, StandardVisualKey, Tag, Visual,
};
use symphonia::default::meta::{Id3v1Reader, Id3v2Reader};

const ID3V1_BYTES: u64 = 128;

/// The size of the ID3 or APE tag that starts with these bytes.
pub fn size(bytes: &[u8]) -> Option<u64> {
    match *bytes {
        [b'I', b'D', b'3', 2..=4, _, flags, a, b, c, d, ..] => {
            let seven_bits = |sum: u64, byte: u8| sum << 7 | u64::from(byte & 0x7F);
            let footer = if flags & 0x10 == 0 { 0 } else { 10 };
            Some(10 + [a, b, c, d].into_iter().fold(0, seven_bits) + footer)
        }
        [b'T', b'A', b'G', ..] => Some(ID3V1_BYTES),
        [
            b'A',
            b'P',
            b'E',
            b'T',
            b'A',
            b'G',
            b'E',
            b'X',
            _,
            _,
            _,
            _,
            a,
            b,
            c,
            d,
            ..,
        ] => Some(32 + u64::from(u32::from_le_bytes([a, b, c, d]))),
        _ => None,
    }
}

/// Reads the tags at the start of the input, and returns what follows them.
pub fn skip(mut input: Input, metadata: &mut Metadata) -> Result<Input> {
    loop {
        let start = input.peek(0, 16)?;
        let Some(size) = size(&start) else {
            return Ok(input);
        };
        match start[0] {
            b'I' if metadata.make_room(size) => {
                let tag = input.peek(0, size as usize)?;
                ensure!(tag.len() as u64 == size, CUT_SHORT);
                add_id3v2(&tag, metadata);
            }
            b'I' => metadata.lose("an ID3 tag"),
            b'A' => metadata.lose("an APE tag"),
            _ => {}
        }
        input = input.after(size);
    }
}

/// Takes in a chunk of a WAV, or one that another file has carried for it.
pub fn add_riff_chunk(id: [u8; 4], body: Vec<u8>, metadata: &mut Metadata) {
    match &id {
        b"id3 " | b"ID3 " => add_id3v2(&body, metadata),
        _ => metadata.add_chunk(id, body),
    }
}

fn add_id3v2(tag: &[u8], metadata: &mut Metadata) {
    let reader = Id3v2Reader::try_new(in_order(tag), Default::default());
    match reader.and_then(|mut reader| reader.read_all()) {
        Ok(buffer) => Found::from(buffer).add_to(metadata),
        Err(_) => metadata.lose("a damaged ID3 tag"),
    }
}

/// Takes the short tag at the end of an old MP3, if there is no better one.
pub fn add_id3v1(input: &Input, metadata: &mut Metadata) -> Result<()> {
    let start = input.length().and_then(|it| it.checked_sub(ID3V1_BYTES));
    if let Some(start) = start.filter(|_| metadata.tags.is_empty()) {
        let tag = input.peek(start, ID3V1_BYTES as usize)?;
        let reader = Id3v1Reader::try_new(in_order(&tag[..]), Default::default());
        if let Ok(buffer) = reader.and_then(|mut reader| reader.read_all()) {
            Found::from(buffer).add_to(metadata);
        }
    }
    Ok(())
}

/// Takes in what Symphonia has found in a container.
pub fn add_all(reader: &mut impl FormatReader, metadata: &mut Metadata) {
    let chapters = reader.chapters().cloned();
    let mut log = reader.metadata();
    let mut revisions: Vec<_> = std::iter::from_fn(|| log.pop()).collect();
    revisions.extend(log.current().cloned());
    Found {
        revisions,
        chapters,
    }
    .add_to(metadata);
}

struct Found {
    revisions: Vec<MetadataRevision>,
    chapters: Option<ChapterGroup>,
}

impl From<MetadataBuffer> for Found {
    fn from(buffer: MetadataBuffer) -> Self {
        let chapters = buffer.side_data.into_iter().find_map(|it| match it {
            MetadataSideData::Chapters(chapters) => Some(chapters),
            _ => None,
        });
        Self {
            revisions: vec![buffer.revision],
            chapters,
        }
    }
}

impl Found {
    fn add_to(self, metadata: &mut Metadata) {
        for revision in self.revisions {
            let tracks = revision.per_track.into_iter().map(|track| track.metadata);
            for container in [revision.media].into_iter().chain(tracks) {
                container.tags.iter().for_each(|tag| add_tag(tag, metadata));
                container
                    .visuals
                    .into_iter()
                    .for_each(|it| metadata.add_picture(picture(it)));
            }
        }
        if let Some(group) = &self.chapters {
            add_chapters(group, metadata);
        }
    }
}

fn add_tag(tag: &Tag, metadata: &mut Metadata) {
    let mut fields = tag.raw.sub_fields.iter().flatten();
    let description = fields.find(|it| it.field.ends_with("DESCRIPTION"));
    let description = description.map(|it| it.value.to_string());
    // MP4 and Matroska put a scope before the name.
    let key = tag.raw.key.rsplit([':', '@']).next().unwrap_or_default();
    let name = match description.as_deref() {
        Some(name) if key == "TXXX" || name.starts_with("iTun") => name,
        _ => key,
    };
    match (&tag.std, &tag.raw.value) {
        (Some(StandardTag::TrackNumber(0)), _) => {}
        // These are stored as numbers, or two to a field.
        (Some(StandardTag::Genre(genre)), _) => metadata.add_tag("GENRE", genre),
        (Some(StandardTag::TrackNumber(it)), _) => metadata.add_tag("TRACKNUMBER", &it.to_string()),
        (Some(StandardTag::TrackTotal(it)), _) => metadata.add_tag("TRACKTOTAL", &it.to_string()),
        (Some(StandardTag::DiscNumber(it)), _) => metadata.add_tag("DISCNUMBER", &it.to_string()),
        (Some(StandardTag::DiscTotal(it)), _) => metadata.add_tag("DISCTOTAL", &it.to_string()),
        (_, RawValue::StringList(values)) => {
            values.iter().for_each(|it| metadata.add_tag(name, it))
        }
        (_, RawValue::Binary(_) | RawValue::Flag) => metadata.lose(&format!("the tag {name}")),
        (_, value) => metadata.add_tag(name, &value.to_string()),
    }
}

fn picture(visual: Visual) -> Picture {
    let size = visual.dimensions.unwrap_or_default();
    Picture {
        picture_type: match visual.usage {
            None | Some(StandardVisualKey::FrontCover) => PictureType::FrontCover,
            Some(StandardVisualKey::BackCover) => PictureType::BackCover,
            Some(_) => PictureType::Other,
        },
        media_type: visual.media_type.unwrap_or_default(),
        description: String::new(),
        width: size.width,
        height: size.height,
        color_depth: 0,
        colors_used: None,
        data: visual.data.into(),
    }
}

fn add_chapters(group: &ChapterGroup, metadata: &mut Metadata) {
    for item in &group.items {
        match item {
            ChapterGroupItem::Group(group) => add_chapters(group, metadata),
            ChapterGroupItem::Chapter(chapter) => {
                let title = chapter.tags.iter().find_map(|tag| match &tag.std {
                    Some(StandardTag::ChapterTitle(it) | StandardTag::TrackTitle(it)) => Some(it),
                    _ => None,
                });
                let title = title.map(|it| it.to_string()).unwrap_or_default();
                metadata
                    .chapters
                    .push((chapter.start_time.as_secs_f64(), title));
            }
        }
    }
}

//! The blocks of a GIF. The decoder gets a copy with only the frames and their controls.

use super::contents::Contents;

const EXTENSION: u8 = 0x21;
const IMAGE: u8 = 0x2c;
const TRAILER: u8 = 0x3b;

const CONTROL: u8 = 0xf9;
const COMMENT: u8 = 0xfe;
const APPLICATION: u8 = 0xff;

const HEADER_LENGTH: usize = 13;
const DESCRIPTOR_LENGTH: usize = 10;

/// Application blocks that hold only captions and editors' notes.
const WITHOUT_EFFECT: [&[u8]; 4] = [b"XMP DataXMP", b"ImageMagick", b"MGK8BIM0000", b"MGKIPTC0000"];
const LOOPING: [&[u8]; 2] = [b"NETSCAPE2.0", b"ANIMEXTS1.0"];

struct Walk<'a> {
    contents: Contents<'a>,
    copy: Vec<u8>,
    /// The graphic control block for the next frame.
    control: Option<[u8; 4]>,
    repeats: Option<u16>,
}

pub fn walk(file: &[u8]) -> Contents<'_> {
    let mut contents = Contents::of(file);
    contents.is_layered = true;
    contents.frames = 0;
    let start = file.get(10).map(|flags| HEADER_LENGTH + palette_length(*flags));
    let Some((header, mut rest)) = start.and_then(|start| file.split_at_checked(start)) else {
        return contents;
    };
    contents.significant.push(header);
    let mut walk = Walk { contents, copy: header.to_vec(), control: None, repeats: None };
    loop {
        let length = match rest {
            [IMAGE, ..] => walk.image(rest),
            [EXTENSION, _, ..] => walk.extension(rest),
            [] | [TRAILER, ..] => break,
            // Some viewers stop at a stray byte, and others look for frames beyond it.
            _ => {
                if rest.contains(&IMAGE) {
                    walk.contents.significant.push(rest);
                    walk.contents.must_equal("what follows a stray byte", rest);
                }
                break;
            }
        };
        rest = &rest[length..];
    }
    let Walk { mut contents, mut copy, repeats, .. } = walk;
    copy.push(TRAILER);
    contents.readable = copy.into();
    // A GIF stores how often it repeats after the first time, and plays once if it has no such count.
    contents.plays = repeats.map_or(Some(1), |count| (count > 0).then_some(u32::from(count) + 1));
    contents
}

fn palette_length(flags: u8) -> usize {
    if flags & 0x80 == 0 { 0 } else { 6 << (flags & 7) }
}

/// The offset at which the sub-blocks that begin at `start` end. If the file is cut short, this is past its
/// end.
fn end_of_sub_blocks(bytes: &[u8], start: usize) -> usize {
    let mut at = start;
    while let Some(length @ 1..) = bytes.get(at) {
        at += 1 + usize::from(*length);
    }
    at + 1
}

impl<'a> Walk<'a> {
    /// Reads the frame that `rest` starts with, and returns its length.
    fn image(&mut self, rest: &'a [u8]) -> usize {
        let palette = rest.get(DESCRIPTOR_LENGTH - 1).map_or(0, |flags| palette_length(*flags));
        let end = end_of_sub_blocks(rest, DESCRIPTOR_LENGTH + palette + 1);
        let block = &rest[..end.min(rest.len())];
        if let (0, Some(descriptor)) = (self.contents.frames, block.first_chunk()) {
            self.fit_screen(descriptor);
        }
        if let Some(control) = self.control.take() {
            self.copy.extend([&[EXTENSION, CONTROL, 4][..], &control, &[0]].concat());
        }
        self.copy.extend(block);
        if end == rest.len() + 1 {
            // Only the empty sub-block at its end is missing.
            self.copy.push(0);
        } else if end > rest.len() {
            self.contents.must_equal("a frame that is cut short", block);
        }
        self.contents.misleads_resvg |= end > rest.len();
        self.contents.significant.push(block);
        self.contents.frames += 1;
        block.len()
    }

    /// Browsers enlarge the screen to hold the first frame. resvg draws that frame without the screen.
    fn fit_screen(&mut self, descriptor: &[u8; DESCRIPTOR_LENGTH]) {
        let number = |bytes: &[u8], at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        for axis in [0, 2] {
            let length = number(descriptor, 5 + axis);
            let end = number(descriptor, 1 + axis).saturating_add(length);
            let screen = number(&self.copy, 6 + axis).max(end);
            self.copy[6 + axis..][..2].copy_from_slice(&screen.to_le_bytes());
            self.contents.misleads_resvg |= length != screen;
        }
    }

    /// Reads the extension that `rest` starts with, and returns its length.
    fn extension(&mut self, rest: &'a [u8]) -> usize {
        let end = end_of_sub_blocks(rest, 2);
        let Some(block) = rest.get(..end) else { return rest.len() };
        let is_one_of = |names: &[&[u8]]| block.get(3..14).is_some_and(|it| names.contains(&it));
        match block[1..] {
            [COMMENT, ..] => return end,
            [APPLICATION, 11, ..] if is_one_of(&WITHOUT_EFFECT) => return end,
            [CONTROL, 4, flags, low, high, transparent, 0] => {
                // Early encoders wrote disposal method 4 for "restore what was there", and browsers treat it
                // as 3.
                let flags = if flags & 0x1c == 4 << 2 { flags & !0x1c | 3 << 2 } else { flags };
                self.contents.misleads_resvg |= self.control.is_some();
                self.control = Some([flags, low, high, transparent]);
            }
            [APPLICATION, 11, .., 3, 1, low, high, 0] if end == 19 && is_one_of(&LOOPING) => {
                let repeats = u16::from_le_bytes([low, high]);
                if self.repeats.replace(repeats).is_some_and(|earlier| earlier != repeats) {
                    self.contents.must_equal("conflicting loop counts", repeats);
                }
            }
            _ => {
                let what = match block.get(1..14) {
                    Some([APPLICATION, 11, name @ ..]) => {
                        format!("the {} block", name.escape_ascii())
                    }
                    _ => format!("the extension {:02X}", block[1]),
                };
                self.contents.must_equal(&what, (block, self.contents.frames));
            }
        }
        self.contents.significant.push(block);
        end
    }
}

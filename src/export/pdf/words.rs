//! A page's words as text that can be found, copied and read aloud.
//!
//! The text is invisible, and lies over the outlines that show it. So a page looks the same with it
//! and without, whatever a viewer does to fonts. The font is an embedded subset of the bundled one,
//! since publishers refuse fonts that are missing or of Type 3.

use std::collections::BTreeMap;
use std::io;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, TextRenderingMode, UnicodeCmap};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use crate::export::zlib;
use crate::scene::{ADVANCE, CAP_HEIGHT, EM, FONT_FILES, Point, TextRun, glyph_number, visible};

/// What the page's resources call the font.
pub const FONT: Name = Name(b"words");

const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// In thousandths of an em, as PDF measures fonts.
const ASCENT: f32 = 760.0;
const DESCENT: f32 = -240.0;

const COMPRESSION: u32 = 6;

#[derive(Default)]
pub struct Words {
    /// Each character has a code of its own, also if the font lacks it. Code 0 is for no character.
    codes: BTreeMap<char, u16>,
}

impl Words {
    pub fn show(&mut self, text_run: &TextRun, content: &mut Content) {
        let shown = text_run.text.chars().map(|c| if c == ' ' { c } else { visible(c) });
        let codes: Vec<_> = shown.flat_map(|c| self.code(c).to_be_bytes()).collect();
        let along = Point::towards(text_run.angle) * (text_run.scale * EM);
        let Point { x, y } = text_run.origin;
        // The page's y points down, and a font's up.
        let matrix = [along.x, along.y, along.y, -along.x, x, y].map(|value| value as f32);
        content.begin_text().set_font(FONT, 1.0);
        content.set_text_rendering_mode(TextRenderingMode::Invisible).set_text_matrix(matrix);
        content.show(Str(&codes)).end_text();
    }

    fn code(&mut self, character: char) -> u16 {
        match u16::try_from(self.codes.len() + 1) {
            Ok(next) => *self.codes.entry(character).or_insert(next),
            Err(_) => self.codes.get(&character).copied().unwrap_or(0),
        }
    }

    /// Writes the font as the object `font`, and its parts as those that follow.
    pub fn write_font(&self, font: Ref, pdf: &mut Pdf) -> io::Result<()> {
        let [descendant, descriptor, file, to_glyphs, to_unicode] =
            [1, 2, 3, 4, 5].map(|after| Ref::new(font.get() + after));
        let mut subset = GlyphRemapper::new();
        let mut glyphs = vec![[0; 2]; self.codes.len() + 1];
        let mut characters = UnicodeCmap::new(Name(b"Words"), IDENTITY);
        for (&character, &code) in &self.codes {
            let glyph = glyph_number(character).or(glyph_number(' ')).unwrap_or(0);
            glyphs[usize::from(code)] = subset.remap(glyph).to_be_bytes();
            characters.pair(code, character);
        }
        let outlines = subsetter::subset(FONT_FILES[0], 0, &subset)
            .map_err(|error| io::Error::other(error.to_string()))?;

        let name = subset_name(&outlines);
        let name = Name(name.as_bytes());
        let [advance, cap_height] = [ADVANCE, CAP_HEIGHT].map(|units| (units * 1e3 / EM) as f32);
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(to_unicode);
        let mut cid_font = pdf.cid_font(descendant);
        cid_font.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY);
        cid_font.font_descriptor(descriptor).cid_to_gid_map_stream(to_glyphs);
        // The default width would have to be whole, and a long line would drift.
        cid_font.widths().same(0, self.codes.len() as u16, advance);
        cid_font.finish();
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::FIXED_PITCH | FontFlags::SYMBOLIC)
            .bbox(Rect::new(0.0, DESCENT, advance, ASCENT))
            .italic_angle(0.0)
            .ascent(ASCENT)
            .descent(DESCENT)
            .cap_height(cap_height)
            .stem_v(90.0)
            .font_file2(file);
        pdf.stream(file, &zlib::whole(&outlines, COMPRESSION)?)
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), outlines.len() as i32);
        pdf.stream(to_glyphs, glyphs.as_flattened());
        pdf.cmap(to_unicode, &characters.finish());
        Ok(())
    }
}

/// A subset's name starts with six capitals, which tell it from the other subsets in a document.
fn subset_name(outlines: &[u8]) -> String {
    let mut checksum = flate2::Crc::new();
    checksum.update(outlines);
    let letter = |place| char::from(b'A' + (checksum.sum() / 26u32.pow(place) % 26) as u8);
    format!("{}+DejaVuSansMono", String::from_iter((0..6).map(letter)))
}

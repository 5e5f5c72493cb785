//! LZW compression, as GIF has it, for a frame that is nearly all transparent.
//!
//! LZW writes the code of the longest string in its table that the input starts with, and adds that
//! string and the next pixel to the table. Seven transparent pixels `T` become:
//!
//! ```text
//! written   clear   T        258       259        T   end
//! added             258=TT   259=TTT   260=TTTT
//! ```
//!
//! A general encoder looks up every pixel. This one keeps the codes of transparent runs in a list
//! by length, so it passes over a run a whole code at a time. The list has no gaps, because a
//! string enters the table only after its prefix. Codes widen as the table grows, and it is cleared
//! when 12 bits are used up.

use rustc_hash::FxHashMap;

use super::color_table::UNCHANGED;

type Code = u16;

const WIDEST_CODE: u32 = 12;

/// The `gif` crate's encoder forgets the 17th string that extends any one code. Doing the same
/// costs a little compression, and keeps the bytes of stored pictures.
const FORGOTTEN: u16 = 17;

struct Encoder {
    /// The bits of a colour.
    depth: u32,
    /// From a code and a colour to the code for both.
    longer: FxHashMap<(Code, u8), Code>,
    /// By code: how many continuations it has been given.
    continuations: Vec<u16>,
    /// The codes for 1, 2, 3 and more transparent pixels.
    runs: Vec<Code>,
    /// The code of the pixels that are not written yet, and their number if all are transparent.
    current: Option<Code>,
    current_run: Option<usize>,
    next_code: u32,
    width: u32,
    bytes: Vec<u8>,
    /// Those that do not fill a byte yet, and how many there are.
    bits: u32,
    bit_count: u32,
}

/// The data of a frame of `length` pixels, with the code size first. `colored` has the index and
/// the colour of those that are not transparent, in order.
pub fn encode(
    length: usize,
    colored: impl ExactSizeIterator<Item = (usize, u8)> + Clone,
) -> Vec<u8> {
    let highest = match colored.len() < length {
        true => UNCHANGED,
        false => colored.clone().map(|(_, color)| color).fold(0, u8::max),
    };
    // GIF allows no code size below 2.
    let mut encoder = Encoder::new((u8::BITS - highest.leading_zeros()).max(2));
    let mut done = 0;
    for (index, color) in colored {
        encoder.skip(index - done);
        encoder.push(color);
        done = index + 1;
    }
    encoder.skip(length - done);
    encoder.finish()
}

impl Encoder {
    fn new(depth: u32) -> Self {
        let mut encoder = Self {
            depth,
            longer: FxHashMap::default(),
            continuations: Vec::new(),
            runs: Vec::new(),
            current: None,
            current_run: None,
            next_code: 0,
            width: depth + 1,
            bytes: vec![depth as u8],
            bits: 0,
            bit_count: 0,
        };
        encoder.clear();
        encoder
    }

    fn clear_code(&self) -> Code {
        1 << self.depth
    }

    fn end_code(&self) -> Code {
        self.clear_code() + 1
    }

    fn clear(&mut self) {
        self.write(self.clear_code());
        self.longer.clear();
        self.continuations = vec![0; 1 << WIDEST_CODE];
        self.runs = vec![UNCHANGED.into()];
        // The colours come first, then the clear code and the end code.
        self.next_code = (1 << self.depth) + 2;
        self.width = self.depth + 1;
    }

    fn write(&mut self, code: Code) {
        self.bits |= u32::from(code) << self.bit_count;
        self.bit_count += self.width;
        while self.bit_count >= 8 {
            self.bytes.push(self.bits as u8);
            self.bits >>= 8;
            self.bit_count -= 8;
        }
    }

    /// A reader adds a code to its table for each that it reads, and widens them to suit.
    fn write_and_count(&mut self, code: Code) {
        self.write(code);
        self.next_code += 1;
        self.width += u32::from(self.next_code > 1 << self.width && self.width < WIDEST_CODE);
    }

    fn push(&mut self, color: u8) {
        let longer_run = self.current_run.filter(|_| color == UNCHANGED).map(|run| run + 1);
        if let Some(current) = self.current {
            if let Some(&known) = self.longer.get(&(current, color)) {
                self.current = Some(known);
                self.current_run = longer_run;
                return;
            }
            self.continuations[usize::from(current)] += 1;
            if self.continuations[usize::from(current)] != FORGOTTEN {
                self.longer.insert((current, color), self.next_code as Code);
                self.runs.extend(longer_run.map(|_| self.next_code as Code));
            }
            self.write_and_count(current);
            if self.next_code > 1 << WIDEST_CODE {
                self.clear();
            }
        }
        self.current = Some(color.into());
        self.current_run = (color == UNCHANGED).then_some(1);
    }

    /// The same as pushing that many transparent pixels.
    fn skip(&mut self, mut pixels: usize) {
        while pixels > 0 {
            match self.current_run.filter(|run| *run < self.runs.len()) {
                Some(run) => {
                    let longest = self.runs.len().min(run + pixels);
                    self.current = Some(self.runs[longest - 1]);
                    self.current_run = Some(longest);
                    pixels -= longest - run;
                }
                None => {
                    self.push(UNCHANGED);
                    pixels -= 1;
                }
            }
        }
    }

    fn finish(mut self) -> Vec<u8> {
        if let Some(current) = self.current {
            self.write_and_count(current);
        }
        self.write(self.end_code());
        self.bytes.extend((self.bit_count > 0).then_some(self.bits as u8));
        self.bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From dense to nearly empty, and long enough to fill the table several times.
    fn random_frame(random: &mut fastrand::Rng) -> Vec<u8> {
        let longest_gap = random.choice([0, 1, 9, 900]).unwrap();
        let colors = random.u8(1..);
        let colors = colors >> random.u8(..8) | 1;
        let mut pixels = Vec::new();
        for _ in 0..random.choice([1, 2, 7, 60, 700, 9000]).unwrap() / (1 + longest_gap / 100) + 1 {
            pixels.extend(std::iter::repeat_n(random.u8(..colors), random.usize(1..3)));
            pixels.extend(std::iter::repeat_n(UNCHANGED, random.usize(..=longest_gap)));
        }
        pixels
    }

    fn encoded(pixels: &[u8]) -> Vec<u8> {
        let colored = pixels.iter().copied().enumerate().filter(|(_, color)| *color != UNCHANGED);
        encode(pixels.len(), Vec::from_iter(colored).into_iter())
    }

    /// By the `gif` crate, from a file that has `data` as its one frame.
    fn decoded(data: Vec<u8>, length: usize) -> Vec<u8> {
        let width =
            (1..=u16::MAX).rfind(|width| length.is_multiple_of(usize::from(*width))).unwrap();
        let height = u16::try_from(length / usize::from(width)).unwrap();
        let frame = gif::Frame { width, height, buffer: data.into(), ..Default::default() };
        let mut encoder = gif::Encoder::new(Vec::new(), width, height, &[0; 256 * 3]).unwrap();
        encoder.write_lzw_pre_encoded_frame(&frame).unwrap();
        let file = encoder.into_inner().unwrap();
        let mut options = gif::DecodeOptions::new();
        options.check_lzw_end_code(true);
        let mut decoder = options.read_info(&file[..]).unwrap();
        decoder.read_next_frame().unwrap().unwrap().buffer.to_vec()
    }

    #[test]
    fn frames_decode_to_their_pixels() {
        let mut random = fastrand::Rng::with_seed(1);
        for case in 0..200 {
            let mut pixels = random_frame(&mut random);
            // A side of a GIF is under 65,536, so a longer frame needs whole rows.
            if pixels.len() > usize::from(u16::MAX) {
                pixels.truncate(pixels.len() / 256 * 256);
            }
            assert!(decoded(encoded(&pixels), pixels.len()) == pixels, "case {case}");
        }
    }

    /// Stored pictures keep their bytes, which this crate's encoder first gave them.
    #[test]
    fn it_gives_the_bytes_that_the_gif_crate_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for case in 0..400 {
            let pixels = random_frame(&mut random);
            let ours = encoded(&pixels);
            let mut frame = gif::Frame { buffer: pixels.into(), ..Default::default() };
            frame.make_lzw_pre_encoded();
            assert!(ours == *frame.buffer, "case {case}");
        }
    }
}

//! Reads UTF-16 as UTF-8.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_16BE, UTF_16LE};

/// The byte order of a UTF-16 text that starts with `head`: by its mark, or else by the zero
/// halves of its first characters.
pub(super) fn byte_order(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    }
}

pub(super) struct Utf16Reader<R> {
    source: BufReader<R>,
    /// `None` once the source has ended.
    decoder: Option<Decoder>,
    decoded: Cursor<Vec<u8>>,
}

impl<R: Read> Utf16Reader<R> {
    pub fn new(source: R, order: &'static Encoding) -> Self {
        let decoder = Some(order.new_decoder_with_bom_removal());
        Self { source: BufReader::new(source), decoder, decoded: Cursor::default() }
    }
}

impl<R: Read> Read for Utf16Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() {
            let Some(decoder) = &mut self.decoder else { break };
            let units = self.source.fill_buf()?;
            let ended = units.is_empty();
            let mut text = vec![0; 2 * units.len() + 8];
            let (outcome, read, written) =
                decoder.decode_to_utf8_without_replacement(units, &mut text, ended);
            if matches!(outcome, DecoderResult::Malformed(..)) {
                return Err(io::Error::other("its UTF-16 has half a character"));
            }
            text.truncate(written);
            self.source.consume(read);
            self.decoded = Cursor::new(text);
            self.decoder.take_if(|_| ended);
        }
        self.decoded.read(buffer)
    }
}

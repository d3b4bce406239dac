//! A file as people really save it gives the result of the clean one.

use std::io::{Read, Write};

use nerode::ErrorKind;
use nerode::formats::{Format, ReadOptions};

use crate::support::{Folder, fixture};
use crate::{Files, assert_contains, drinks, drinks_files};

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

/// Right for the characters that Windows-1252 shares with Latin-1.
fn one_byte(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

fn compressed(bytes: &[u8]) -> [(&'static str, Vec<u8>); 4] {
    let drain = |encoder: &mut dyn Read| {
        let mut packed = Vec::new();
        encoder.read_to_end(&mut packed).unwrap();
        packed
    };
    [
        ("gzip", drain(&mut flate2::read::GzEncoder::new(bytes, Default::default()))),
        ("bzip2", drain(&mut bzip2::read::BzEncoder::new(bytes, Default::default()))),
        ("xz", drain(&mut liblzma::read::XzEncoder::new(bytes, 0))),
        ("zstd", zstd::encode_all(bytes, 1).unwrap()),
    ]
}

fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let mut forms = vec![
        ("byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16LE", utf16(&windows, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&windows, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", one_byte(text)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("blank lines", format!("\n \n{}\n\t\n", text.replace('\n', "\n\n")).into()),
        ("many blank lines first", ("\n".repeat(600_000) + text).into()),
        ("trailing blanks", text.replace('\n', " \t \n").into()),
        ("leading blanks", format!("  {}", text.replace('\n', "\n\t ")).into()),
        ("no last newline", text.trim_end().into()),
        ("DOS end of file", format!("{text}\x1a").into()),
    ];
    forms.extend(compressed(&utf16(&windows, u16::to_le_bytes)));
    let (start, end) = text.as_bytes().split_at(text.len() / 2);
    let members = compressed(start).into_iter().zip(compressed(end));
    forms.extend(members.map(|((name, first), (_, second))| (name, [first, second].concat())));
    forms.extend(compressed(&compressed(text.as_bytes())[0].1));
    forms
}

#[test]
fn every_format_in_every_saved_form_reads_as_the_clean_file() {
    let files = Files::new();
    let model = std::fs::read_to_string(fixture("models/mutex.slco")).unwrap();
    for (name, text) in drinks_files().into_iter().chain([("a model".into(), model + "// é\n")]) {
        let clean = files.read(&text).unwrap();
        for (form, bytes) in saved_forms(&text) {
            let read = files.read(bytes).unwrap_or_else(|error| panic!("{name}, {form}: {error}"));
            assert_eq!(read, clean, "{name}, {form}");
        }
    }
}

#[test]
fn windows_1252_is_more_than_latin_1_and_is_not_mixed_with_utf8() {
    let files = Files::new();
    assert!(files.read(b"0 1 \x80\n1\n").unwrap().accepts(["€"]));
    assert_contains(files.warnings(), "input:1: not UTF-8, so read as Windows-1252");
    assert_contains(
        files.read(b"0 1 \xc3\xa9\n1 2 \xe9\n").unwrap_err(),
        ":2: this line is not valid UTF-8",
    );
    assert_contains(files.read(b"0 1 \xe9\n1 2 \xc3\xa9\n").unwrap_err(), ":2: this line is UTF-8");
    assert_contains(files.read(b"\xff\xfe0\0\n\0\x3d\xd8").unwrap_err(), "UTF-16");
}

/// The padding moves a CRLF and a two-byte character across every position of the end of a block.
#[test]
fn blocks_end_between_lines_wherever_they_fall() {
    let files = Files::new();
    let line = "0 0 é\r\n";
    for padding in 0..=line.len() {
        let text = format!("{}{}0 x a\r\n", " ".repeat(padding), line.repeat(70_000));
        assert_contains(files.read(text).unwrap_err(), "input:70001: expected a state number");
        assert_eq!(files.warnings(), "");
    }
    let label = "é".repeat(400_000);
    assert!(files.read(format!("0 1 {label}\r1\r")).unwrap().accepts([label]));
}

#[test]
fn a_stream_may_arrive_a_byte_at_a_time() {
    struct Trickle<'a>(&'a [u8]);
    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let length = buffer.len().min(1);
            self.0.read(&mut buffer[..length])
        }
    }
    let files = Files::new();
    for (form, bytes) in saved_forms(&files.write(&drinks(), Format::Dot).unwrap()) {
        assert_eq!(
            files.engine.read_from(Trickle(&bytes), &ReadOptions::new()).unwrap(),
            drinks(),
            "{form}"
        );
    }
}

#[test]
fn a_compressed_file_that_is_cut_off_anywhere_is_an_error() {
    let files = Files::new();
    let mut text = Vec::new();
    (0..300).for_each(|state| writeln!(text, "{state} {} a\n{state}", state + 1).unwrap());
    for (name, packed) in compressed(&text) {
        for length in (8..packed.len()).step_by(13).chain([packed.len() - 1]) {
            let error = files.read(&packed[..length]).expect_err(name);
            assert_eq!(error.kind(), ErrorKind::Input);
            assert_contains(&error, name);
            assert_contains(&error, "cut off");
        }
    }
}

#[test]
fn output_is_compressed_by_extension_in_any_letter_case() {
    let folder = Folder::new();
    let signatures: [(&str, &[u8]); 4] = [
        ("o.mata.gz", b"\x1f\x8b"),
        ("o.MATA.BZ2", b"BZh"),
        ("o.Mata.xz", b"\xfd7zXZ"),
        ("o.mata.zst", b"\x28\xb5"),
    ];
    for (name, signature) in signatures {
        nerode::formats::write(&drinks(), folder.path(name)).unwrap();
        assert!(std::fs::read(folder.path(name)).unwrap().starts_with(signature), "{name}");
        assert_eq!(nerode::formats::read(folder.path(name)).unwrap(), drinks());
    }
}

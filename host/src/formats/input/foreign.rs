//! Binary files that people may take for automata that Nerode reads.

/// How much of a file [`describe`] needs. A tar archive's signature lies furthest in.
pub(super) const HEAD: usize = 262;

/// What kind of file `name` is, and how to convert it, if it is a known binary one.
pub(super) fn describe(name: &str, head: &[u8]) -> Option<String> {
    let starts = |signature: &[u8]| head.starts_with(signature);
    let is_binary = head.contains(&0);
    let is_named = |extension| is_binary && name.to_ascii_lowercase().contains(extension);
    let (kind, advice) = if starts(b"\xd6\xfd\xb2\x7e") {
        ("a binary OpenFst file", format!("convert it with: fstprint {name} out.att"))
    } else if starts(b"HFST\0") {
        ("a binary HFST file", format!("convert it with: hfst-fst2txt {name} -o out.att"))
    } else if starts(b"##foma-net") {
        let command = format!("foma -e 'load stack {name}' -e 'write att out.att' -s");
        ("a saved foma network", format!("convert it with: {command}"))
    } else if starts(b"LTTB") {
        ("a binary lttoolbox file", format!("convert it with: lt-print {name} out.att"))
    } else if is_named(".bcg") {
        ("a BCG file, CADP's binary format", format!("convert it with: bcg_io {name} out.aut"))
    } else if is_named(".lts") {
        ("a binary mCRL2 state space", format!("convert it with: ltsconvert {name} out.aut"))
    } else if is_named(".lps") {
        ("an mCRL2 linear process", format!("explore it with: lps2lts {name} out.aut"))
    } else if is_named(".gcf") {
        ("an LTSmin archive", format!("convert it with: ltsmin-convert {name} out.aut"))
    } else if starts(b"PK\x03\x04") {
        ("a zip archive", format!("unpack it with: unzip {name}"))
    } else if starts(b"7z\xbc\xaf") {
        ("a 7-Zip archive", format!("unpack it with: 7z x {name}"))
    } else if is_binary && head.get(257..262) == Some(b"ustar") {
        ("a tar archive", format!("unpack it with: tar xf {name}"))
    } else if starts(b"\x04\x22\x4d\x18") {
        ("compressed with LZ4", format!("unpack it with: lz4 -d {name}"))
    } else if starts(b"\x1f\x9d") {
        ("compressed with compress", format!("unpack it with: gzip -d {name}"))
    } else if starts(b"\xff\xfe\0\0") || starts(b"\0\0\xfe\xff") {
        ("UTF-32 text", format!("convert it with: iconv -f UTF-32 -t UTF-8 {name}"))
    } else if starts(b"\x89PNG") || starts(b"%PDF-") || starts(b"\xff\xd8\xff") {
        ("a picture", "give the automaton that it was drawn from".to_owned())
    } else {
        return None;
    };
    Some(format!("this is {kind}, which Nerode does not read; {advice}"))
}

//! Files as people save them, and as they break.

use proptest::prelude::*;
use timeveil_formats::{Automaton, Format, ReadOptions, Text, read};

use crate::{aut, bits, events, faudes, load, mata, outline, seeded, supremica};

pub const SAMPLES: [(Format, &str); 8] = [
    (Format::Fsm, "2\n\nété 1 1\na q c uo\n\nq 0 1\nb été uc o\n"),
    (Format::Gen, faudes::TOKENS),
    (Format::Gen, faudes::XML),
    (Format::Aut, aut::SAMPLE),
    (Format::Mata, mata::SAMPLE),
    (Format::Mata, bits::SAMPLE),
    (Format::Supremica, supremica::AUTOMATA),
    (Format::Supremica, supremica::MODULE),
];

fn encodings(text: &str) -> [Vec<u8>; 7] {
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    [
        text.into(),
        marked.as_str().into(),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        text.chars().map(|it| it as u8).collect(),
    ]
}

fn layouts(text: &str) -> [String; 7] {
    let tabs_outside_quotes = text.split('"').enumerate().map(|(position, piece)| {
        if position % 2 == 0 { piece.replace(' ', "\t") } else { piece.to_owned() }
    });
    [
        text.to_owned(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("\n{}", text.replace('\n', "\n \n")),
        text.replace('\n', " \t\n"),
        text.trim_end().to_owned(),
        tabs_outside_quotes.collect::<Vec<_>>().join("\""),
    ]
}

#[test]
fn resaving_changes_nothing() {
    let meaning = |automaton: Automaton| (outline(&automaton), events(&automaton));
    for (format, sample) in SAMPLES {
        let expected = meaning(load(sample, format).unwrap());
        for file in layouts(sample).iter().flat_map(|text| encodings(text)) {
            assert_eq!(Format::sniff(&file), Some(format));
            assert_eq!(meaning(read(&file[..], &ReadOptions::new()).unwrap()), expected);
        }
    }
}

#[test]
fn characters_and_line_ends_may_straddle_blocks() {
    for padding in 0..5 {
        let text = "x".repeat(2 + padding) + &"éa\r\n".repeat(30_000);
        for file in encodings(&text) {
            assert!(Text::read(&file[..]).unwrap().as_str() == text.replace('\r', ""));
        }
    }
}

#[test]
fn lines_are_counted_across_blocks() {
    let file = format!("@NFA\n%Final{}\n{}q", " q".repeat(70_000), "q a q\n".repeat(30_000));
    assert_eq!(load(file, Format::Mata).unwrap_err().line(), Some(30_003));
}

#[test]
fn a_cut_is_an_error_wherever_the_format_can_tell() {
    for (format, sample) in SAMPLES {
        for length in 0..sample.trim_end().len() {
            match load(&sample.as_bytes()[..length], format) {
                Ok(_) => assert_eq!(format, Format::Mata, "{length} bytes of {sample}"),
                Err(error) => assert!(error.line().is_some()),
            }
        }
    }
}

#[test]
fn formats_are_told_by_extension_or_content() {
    assert_eq!(Format::from_extension("GeN"), Some(Format::Gen));
    assert_eq!(Format::from_extension("txt"), None);
    assert_eq!(Format::sniff(b"digraph{}"), Some(Format::Dot));
    assert_eq!(Format::sniff(b"# a model\nP = a.P;"), None);
    let error = read(&b"digraph {}"[..], &ReadOptions::new()).unwrap_err();
    assert_eq!(error.to_string(), "a .dot file cannot be read as an automaton");
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_damaged_file_loads_or_has_a_line_at_fault(
        sample in 0..SAMPLES.len(),
        edits in proptest::collection::vec((any::<prop::sample::Index>(), "[ -~\n\té]{0,2}"), 1..4),
    ) {
        let (format, mut file) = (SAMPLES[sample].0, SAMPLES[sample].1.as_bytes().to_vec());
        for (place, text) in edits {
            let at = place.index(file.len());
            file.splice(at..=at, text.bytes());
        }
        prop_assert!(load(file, format).err().is_none_or(|error| error.line().is_some()));
    }
}

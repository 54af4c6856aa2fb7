//! Traces as people save them, and actions with any name.

use std::io::Read;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use timeveil::automata::Alphabet;
use timeveil::frontend::{Item, TraceReader, spelling};

use crate::{Desk, model};

/// Gives one byte at a time, as a slow pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

fn actions(source: impl Read, alphabet: &Alphabet) -> Result<Vec<String>, String> {
    let (mut reader, mut names) =
        (TraceReader::new(source, Arc::new(alphabet.clone())), Vec::new());
    loop {
        match reader.next_item()? {
            Item::Action(it) | Item::Ticks(it, 1) => names.push(alphabet.name(it).to_owned()),
            Item::Ticks(_, count) => names.push(format!("{count} ticks")),
            Item::LineEnd | Item::Pause => {}
            Item::End => return Ok(names),
        }
    }
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = vec![text.chars().map(|it| u8::try_from(it).unwrap()).collect()];
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        all.push(text.into_bytes());
    }
    all
}

#[test]
fn every_encoding_gives_the_same_actions_however_it_arrives() {
    let alphabet: Alphabet = ["été", "h"].into_iter().collect();
    for bytes in encodings("été h\r\nété") {
        assert_eq!(actions(&bytes[..], &alphabet).unwrap(), ["été", "h", "été"], "{bytes:?}");
        assert_eq!(actions(Trickle(&bytes), &alphabet).unwrap(), ["été", "h", "été"], "{bytes:?}");
    }
    assert_eq!(actions(&b"h"[..], &alphabet).unwrap(), ["h"]);
    let utf32: Vec<u8> = "\u{feff}h".chars().flat_map(|it| u32::from(it).to_le_bytes()).collect();
    assert!(actions(&utf32[..], &alphabet).unwrap_err().contains("not UTF-8, UTF-16 or Latin-1"));
}

#[test]
fn a_name_with_separators_needs_quotes_only_if_it_starts_as_another() {
    let names = ["send(1, 2)", "door.open", "lock", "down", "lock down", "x^2", "\"q\""];
    let mut alphabet: Alphabet = names.into_iter().collect();
    alphabet.intern_tick("a tick");
    let read = |text: &str| actions(text.as_bytes(), &alphabet);
    assert_eq!(read("send(1, 2).door.open x^2").unwrap(), ["send(1, 2)", "door.open", "x^2"]);
    assert_eq!(read("lock down \"lock down\"").unwrap(), ["lock", "down", "lock down"]);
    assert_eq!(read("\"q\" a tick^2 \"a tick\"^3").unwrap(), ["\"q\"", "2 ticks", "3 ticks"]);
    assert!(read("send(1, 3)").unwrap_err().contains("no action `send(1, 3)`; did you mean"));
    assert!(read("\"lock down\nlock").unwrap_err().contains("no closing quote"));
}

#[test]
fn enforce_reads_such_traces_and_writes_what_it_can_read() {
    let text = model(r#"P = "send(1, 2)".(h."é".0 + t."é".0);"#, &[r#"plant P; delay "é";"#]);
    let mut desk = Desk::new().with("m.tpa", text);
    let out = "\"send(1, 2)\" h t é\n";
    for trace in encodings("send(1, 2) h é").into_iter().chain([out.into()]) {
        desk = desk.with("trace", trace);
        assert_eq!(desk.run("enforce m.tpa trace").out, out);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn what_is_spelt_reads_back(names in prop::collection::vec(r#"[at]?[at2 .^\\é"]{0,4}"#, 1..6)) {
        // A name that starts with a quote is read as itself, and so can hide the spelling of another.
        let names: Vec<_> = names.into_iter().filter(|name| !name.starts_with('"')).collect();
        let mut alphabet = Alphabet::new();
        alphabet.intern_tick("t");
        let symbols: Vec<_> = names.iter().map(|name| alphabet.intern(name)).collect();
        let words: Vec<_> = symbols.iter().map(|&it| spelling(it, &alphabet)).collect();
        prop_assert_eq!(actions(Trickle(words.join(" ").as_bytes()), &alphabet), Ok(names));
    }
}

#![no_main]

use timeveil_formats::Format;
use timeveil_fuzz::{automaton, with_checksum};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| automaton(&with_checksum(bytes), Format::Snapshot));

#![no_main]

use timeveil_formats::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| timeveil_fuzz::automaton(bytes, Format::Supremica));

#![no_main]

use timeveil_semantics::Dialect;

libfuzzer_sys::fuzz_target!(|text: &str| timeveil_fuzz::model(text, Dialect::Tpa));

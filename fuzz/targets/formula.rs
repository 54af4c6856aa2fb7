#![no_main]

use timeveil_fuzz::formula;

libfuzzer_sys::fuzz_target!(|text: &str| formula(text));

#![no_main]

use timeveil_fuzz::project;

libfuzzer_sys::fuzz_target!(|text: &str| project(text));

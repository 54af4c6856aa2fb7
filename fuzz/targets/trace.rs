#![no_main]

use timeveil_fuzz::trace;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| trace(bytes));

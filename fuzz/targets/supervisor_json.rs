#![no_main]

use timeveil_fuzz::supervisor;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| supervisor(bytes));

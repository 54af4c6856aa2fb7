#![no_main]

use timeveil_fuzz::{supervisor, with_checksum};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| supervisor(&with_checksum(bytes)));

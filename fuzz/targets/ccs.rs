#![no_main]

use timeveil_fuzz::model;
use timeveil_semantics::Dialect;

libfuzzer_sys::fuzz_target!(|text: &str| {
    model(text, Dialect::Ccs);
    model(text, Dialect::Tccs);
});

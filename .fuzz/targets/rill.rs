#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| penrose_fuzz::program(penrose::Language::Rill, bytes));

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| penrose_fuzz::info(bytes));

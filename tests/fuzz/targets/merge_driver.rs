#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sundial_tui::merge_driver(bytes));

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sundial_tui::quick_add(&String::from_utf8_lossy(bytes)));

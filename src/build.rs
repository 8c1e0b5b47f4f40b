//! Links the program at a fixed address on Linux.
//!
//! rrule brings in chrono-tz's tables, which we never read. They hold some 25,000 pointers, and
//! relocating those at every start takes a fifth as long as listing a month of 5,000 events.
//! The price is that the program's own code has no random address; libraries, stack and heap still do.

fn main() {
    let target = std::env::var("TARGET").unwrap_or_default();
    let is_static =
        std::env::var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|features| features.contains("crt-static"));
    if target.ends_with("-linux-gnu") && !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    println!("cargo::rerun-if-changed=src/build.rs");
}

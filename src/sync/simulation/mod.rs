//! Sync among several machines and a phone, without files or a network.

mod pairing;
mod rules;
mod sequences;
mod world;

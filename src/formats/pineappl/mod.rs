//! PineAPPL's grids (Carrazza, Nocera, Schwan and Zaro, JHEP 12 (2020) 108), through its own library.

mod decode;
mod layout;
mod read;
mod write;

pub use read::{Imported, read};
pub use write::{grid, to_bytes};

const PROTON: i32 = 2212;

//! PineAPPL's grids (Carrazza, Nocera, Schwan and Zaro, JHEP 12 (2020) 108), through its own library.

mod decode;
mod layout;
mod orders;
mod read;
mod subgrids;
mod summary;
mod write;

pub use decode::{NamedGrid, decode};
pub use read::contributions;
pub use summary::summary;
pub use write::{grid, to_bytes};

use super::grid::PROTON;

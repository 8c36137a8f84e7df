//! The dipole subtraction of Catani and Seymour, Nucl. Phys. B485 (1997) 291, which makes the real
//! and the virtual corrections finite separately.

pub mod collinear;
pub mod dipoles;

//! The stored formats, one file for each version. `docs/run-files.md` describes them.
//!
//! These types use no live type of the program, so that no change to those can alter what a file
//! means. The file of a released version is never edited: a change of format is a new file.

pub mod cluster_v1;
pub mod cluster_v2;
pub mod control_v1;
#[expect(dead_code, reason = "the frozen file also has what only its writer used")]
pub mod moments_v1;
pub mod moments_v2;
pub mod moments_v2_jets;
pub mod moments_v2_sampler;
pub mod status_v1;

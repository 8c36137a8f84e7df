//! Running the shards of a run on a Slurm cluster.
//!
//! A [`Submission`] finds the shards that still need a job and writes the scripts. `options` reads
//! what the user passes on to `sbatch`, and `slurm` calls Slurm's programs.

mod options;
mod slurm;
mod submission;

pub use options::SbatchOptions;
pub use slurm::BatchJob;
pub use submission::{Submission, Wishes};

//! Running the shards of a run on a Slurm cluster.
//!
//! The user's `wishes` and the last plan give a new plan. A [`Submission`] finds what that plan
//! still needs, with the help of `queue`, `warm_up` and `rounds`, and `jobs` writes and sends the
//! scripts. `options` reads what the user passes on to `sbatch`, and `slurm` calls Slurm's programs.

mod jobs;
mod options;
mod queue;
mod rounds;
mod slurm;
mod submission;
mod warm_up;
mod wishes;

pub use options::SbatchOptions;
pub use slurm::BatchJob;
pub use submission::{Next, Submission};
pub use wishes::Wishes;

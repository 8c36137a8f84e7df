//! The files in `orders/`, each with one message to a run's writer. Released, and frozen: nothing
//! here may change.
//!
//! The files carry no version. A writer passes over a message that it does not know, so a later
//! format can only add messages.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Control {
    Pause,
    Resume,
    /// The new goal for the relative error.
    Retarget(f64),
    Stop,
}

//! The real binary, as users and their scripts see it.

mod bad_input;
mod cluster;
mod converge;
mod crashes;
mod detach;
mod evolve;
mod export;
mod fastnlo;
mod fit;
mod import;
mod inclusive;
mod install;
mod lhapdf;
mod library;
mod merge;
mod nnlo;
mod observables;
mod paper;
mod pineappl;
mod predict;
mod pty;
mod published_grids;
mod references;
mod run;
mod support;
mod terminal;

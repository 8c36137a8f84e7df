//! The matrix elements against DISENT's, and against the laws that they must obey.

mod amplitudes;

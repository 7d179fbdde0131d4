//! Faults in the life of a running command.

//! LCDproc's clients, on loopback.

//! Boards other than a Raspberry Pi.

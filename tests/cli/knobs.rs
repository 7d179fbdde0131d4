//! Holds, repeats, knobs and `adjust`.

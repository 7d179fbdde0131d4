//! Programs that drive the panel through `batch`.

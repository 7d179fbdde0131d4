//! The dashboard on documents, streams and units.

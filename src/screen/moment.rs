//! Time as every process sees it, and the names of those who change the scene.

use std::ops::Add;
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Microseconds on the monotonic clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Moment(pub u64);

impl Moment {
    /// The time that has passed since `earlier`, or zero if that is still to come.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_micros(self.0.saturating_sub(earlier.0))
    }

    /// The first of some deadlines, where `None` is never.
    pub fn earliest(deadlines: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        deadlines.into_iter().flatten().min()
    }
}

impl Add<Duration> for Moment {
    type Output = Self;

    /// Rounds up, so that the time has passed when the moment comes.
    fn add(self, time: Duration) -> Self {
        Self(self.0.saturating_add(time.as_nanos().div_ceil(1000).try_into().unwrap_or(u64::MAX)))
    }
}

/// The identity of one edit, and of the activity that it may begin.
/// It is taken from the clock, so a newer one is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Owner(pub Moment);

impl Owner {
    pub const NOBODY: Self = Self(Moment(0));
}

/// Who is changing the scene, and when.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub owner: Owner,
    pub now: Moment,
}

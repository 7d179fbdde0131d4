//! A longer queue of edges than uAPI v1 has.
//!
//! There the kernel keeps 16 edges a line, and a knob that is turned quickly makes more while the caller paints a
//! panel. So a thread empties the kernel's queues as they fill.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::eventfd::{EfdFlags, EventFd};
use nix::sys::signal::{SigSet, SigmaskHow};

use super::{Edge, Inputs, MOST_EDGES, is_readable};

pub struct Collector {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

struct Shared {
    queue: Mutex<Queue>,
    /// The thread makes this readable when it has something for the caller.
    arrival: EventFd,
    /// The caller makes this readable to end the thread.
    stop: EventFd,
}

struct Queue {
    inputs: Box<dyn Inputs>,
    edges: Vec<Edge>,
    /// The error that ended the thread.
    failure: Option<io::Error>,
}

impl Collector {
    pub fn start(inputs: Box<dyn Inputs>) -> io::Result<Self> {
        let fds = inputs.fds().iter().map(BorrowedFd::try_clone_to_owned).collect::<io::Result<Vec<_>>>()?;
        let flag = || EventFd::from_flags(EfdFlags::EFD_CLOEXEC | EfdFlags::EFD_NONBLOCK);
        let queue = Mutex::new(Queue { inputs, edges: Vec::new(), failure: None });
        let shared = Arc::new(Shared { queue, arrival: flag()?, stop: flag()? });

        // The thread inherits this mask, so that it never takes a signal which the caller waits for.
        let own_mask = SigSet::all().thread_swap_mask(SigmaskHow::SIG_SETMASK)?;
        let for_thread = Arc::clone(&shared);
        let thread = thread::Builder::new().spawn(move || {
            if let Err(error) = for_thread.collect_until_stopped(&fds) {
                for_thread.queue().failure = Some(error);
                let _ = for_thread.arrival.write(1);
            }
        });
        own_mask.thread_set_mask()?;
        Ok(Self { shared, thread: Some(thread?) })
    }
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn collect_until_stopped(&self, lines: &[OwnedFd]) -> io::Result<()> {
        let fds = lines.iter().map(AsFd::as_fd).chain([self.stop.as_fd()]);
        let mut fds: Vec<PollFd> = fds.map(|fd| PollFd::new(fd, PollFlags::POLLIN)).collect();
        while !is_readable(self.stop.as_fd())? {
            self.queue().collect()?;
            if !self.queue().edges.is_empty() {
                self.arrival.write(1)?;
            }
            match poll(&mut fds, PollTimeout::NONE) {
                Ok(_) | Err(Errno::EINTR) => {}
                Err(errno) => return Err(errno.into()),
            }
        }
        Ok(())
    }
}

impl Queue {
    /// A full queue drops its oldest edges, as one of uAPI v2 does.
    fn collect(&mut self) -> io::Result<()> {
        self.edges.extend(self.inputs.edges()?);
        self.edges.drain(..self.edges.len().saturating_sub(MOST_EDGES));
        Ok(())
    }
}

impl Inputs for Collector {
    fn fds(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.shared.arrival.as_fd()]
    }

    fn is_high(&self, line: usize) -> io::Result<bool> {
        self.shared.queue().inputs.is_high(line)
    }

    fn edges(&mut self) -> io::Result<Vec<Edge>> {
        // Reading lowers the flag, and fails only if it was not raised.
        let _ = self.shared.arrival.read();
        let mut queue = self.shared.queue();
        if let Some(error) = queue.failure.take() {
            return Err(error);
        }
        // The thread may not have seen the newest edges yet.
        queue.collect()?;
        queue.edges.sort_by_key(|edge| edge.at);
        Ok(std::mem::take(&mut queue.edges))
    }
}

impl Drop for Collector {
    /// The lines are free only once the thread has ended.
    fn drop(&mut self) {
        if let (Ok(_), Some(thread)) = (self.shared.stop.write(1), self.thread.take()) {
            let _ = thread.join();
        }
    }
}

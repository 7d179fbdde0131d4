//! One run of a user's program, with everything that it starts.

mod process;

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::process::ExitStatus;
use std::sync::Arc;
use std::time::Duration;

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::sys::eventfd::{EfdFlags, EventFd};
use nix::unistd::pipe2;

use self::process::{Launch, Process, Stream};
use crate::input::{Input, TEXT_LIMIT};
use crate::stop;

/// This shell script leads the run's process group, and kills the group once its input closes. So not even SIGKILL,
/// which we cannot catch, leaves a run behind. It reads the program's ID, in case that makes a group of its own.
const GUARD: &str = "trap '' HUP INT TERM; read run; read _; kill -s KILL -- ${run:+-$run} 0";

/// A job holds at most this many descriptors.
pub const DESCRIPTORS: usize = 3;

/// A run may take as long as the interval between runs, and at least 10 s.
pub fn time_limit(interval: Duration) -> Duration {
    interval.max(Duration::from_secs(10))
}

/// What becomes of the things that a program prints.
#[derive(Clone, Copy, Debug)]
pub struct Capture {
    /// So many bytes of its output are kept. With `None`, its output goes to /dev/null.
    pub limit: Option<usize>,
    /// Whether its errors go to our own stderr, rather than to /dev/null.
    pub shows_errors: bool,
}

/// Dropping a job kills whatever is left of the run.
pub struct Job {
    program: Process,
    /// A system with no shell has no guard.
    guard: Option<Guard>,
    /// This is `None` once the output has ended.
    pipe: Option<File>,
    /// This becomes readable when the program exits. The end of its output would not tell, as a child may hold that.
    exited: Arc<EventFd>,
    limit: usize,
    pub output: Input,
}

/// The process comes first, so that it is dead before its input closes.
struct Guard {
    process: Process,
    input: File,
}

impl Guard {
    fn start() -> io::Result<Self> {
        let (reader, writer) = pipe2(OFlag::O_CLOEXEC)?;
        let streams = [Stream::To(reader.as_fd()), Stream::Null, Stream::Null];
        let launch = Launch { streams, group: None, has_environment: false };
        Ok(Self { process: Process::start("/bin/sh".as_ref(), &["-c", GUARD], launch)?, input: writer.into() })
    }
}

impl Job {
    /// Starts a program whose output is text for the panel, and whose errors are shown.
    pub fn start(program: &OsStr, arguments: &[impl AsRef<OsStr>]) -> io::Result<Self> {
        Self::capturing(program, arguments, Capture { limit: Some(TEXT_LIMIT), shows_errors: true })
    }

    pub fn capturing(program: &OsStr, arguments: &[impl AsRef<OsStr>], capture: Capture) -> io::Result<Self> {
        let exited = Arc::new(EventFd::from_flags(EfdFlags::EFD_CLOEXEC)?);
        let mut guard = Guard::start().ok();
        let (reader, writer) = capture.limit.map(|_| pipe2(OFlag::O_CLOEXEC)).transpose()?.unzip();
        if let Some(reader) = &reader {
            fcntl(reader, FcntlArg::F_SETFL(OFlag::O_NONBLOCK))?;
        }
        let stdout = writer.as_ref().map_or(Stream::Null, |writer| Stream::To(writer.as_fd()));
        let stderr = if capture.shows_errors { Stream::Ours } else { Stream::Null };
        let group = guard.as_ref().map(|guard| guard.process.id());
        let launch = Launch { streams: [Stream::Null, stdout, stderr], group, has_environment: true };
        let program = Process::start(program, arguments, launch)?;

        let (id, event) = (program.id(), Arc::clone(&exited));
        if let Some(guard) = &mut guard {
            // This fails only if the run has killed its own group already.
            let _ = writeln!(guard.input, "{id}");
        }
        stop::spawn(move || {
            process::await_exit(id);
            let _ = event.write(1);
        })?;
        let (pipe, output) = (reader.map(File::from), Input { bytes: Vec::new(), cut: false });
        Ok(Self { program, guard, pipe, exited, limit: capture.limit.unwrap_or(0), output })
    }

    /// One of these is readable whenever [`Self::advance`] has something to do.
    pub fn fds(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.pipe.iter().map(AsFd::as_fd).chain([self.exited.as_fd()])
    }

    /// Collects output without waiting, and returns the status once the program has exited.
    pub fn advance(&mut self) -> io::Result<Option<ExitStatus>> {
        let status = self.status()?;
        // This reads more than is kept, so that a program that has exited is read to the limit.
        self.read(self.limit + 1)?;
        self.output.cut |= self.output.bytes.len() > self.limit;
        self.output.bytes.truncate(self.limit);
        Ok(status)
    }

    /// How the program ended, if it has. Ask before reading, or the last of its output may be missed.
    pub fn status(&self) -> io::Result<Option<ExitStatus>> {
        self.program.status()
    }

    /// Adds up to `most` waiting bytes to the output, whatever the limit, and returns how many there were.
    pub fn read(&mut self, most: usize) -> io::Result<usize> {
        let Some(pipe) = &self.pipe else { return Ok(0) };
        let before = self.output.bytes.len();
        match pipe.take(most as u64).read_to_end(&mut self.output.bytes) {
            Ok(count) if count < most => self.pipe = None,
            Err(error) if error.kind() != io::ErrorKind::WouldBlock => return Err(error),
            _ => {}
        }
        Ok(self.output.bytes.len() - before)
    }

    /// Ends the job, but lets whatever the program has started in the background live on.
    pub fn release(mut self) {
        self.program.spare_group();
        if let Some(guard) = &mut self.guard {
            guard.process.spare_group();
        }
    }
}

#[cfg(test)]
mod tests {
    use nix::sys::signal::{SigSet, Signal};

    use super::*;

    fn run(program: &str, arguments: &[&str], limit: usize) -> (ExitStatus, Input) {
        let capture = Capture { limit: Some(limit), shows_errors: false };
        let mut job = Job::capturing(program.as_ref(), arguments, capture).unwrap();
        job.exited.read().unwrap();
        (job.advance().unwrap().unwrap(), job.output)
    }

    #[test]
    fn a_child_inherits_no_blocked_signal_and_no_ignored_sigpipe() {
        SigSet::from(Signal::SIGTSTP).thread_block().unwrap();
        let status = String::from_utf8(run("cat", &["/proc/self/status"], TEXT_LIMIT).1.bytes).unwrap();
        let mask = |name| {
            let digits = status.lines().find_map(|line| line.strip_prefix(name)).unwrap();
            u128::from_str_radix(digits.trim(), 16).unwrap()
        };
        assert_eq!((mask("SigBlk:"), mask("SigIgn:") & 1 << (Signal::SIGPIPE as u32 - 1)), (0, 0));
    }

    #[test]
    fn the_status_and_the_beginning_of_the_output_are_kept() {
        let (status, output) = run("sh", &["-c", "echo 0123456789; exit 3"], 4);
        assert_eq!((status.code(), &output.bytes[..], output.cut), (Some(3), &b"0123"[..], true));
        assert_eq!(run("sh", &["-c", "kill -s 40 $$"], 4).0.code(), None);
    }
}

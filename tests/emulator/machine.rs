//! The emulated Pi's state. It lives in a mapped file, so it outlasts each process as hardware does.
//! Both the preloaded library and the tests compile this file.

use std::fs::{File, OpenOptions};
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{io, ptr};

use lcdctl::sim::{Board, LINES};

use self::hosts::Host;
use self::switches::Switch;

#[path = "hosts.rs"]
pub mod hosts;
#[path = "switches.rs"]
pub mod switches;

/// Names the folder that stands in for `/`.
pub const ROOT_VARIABLE: &str = "LCDCTL_EMULATOR";

/// The same in every process.
pub fn now() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is valid to write to.
    unsafe { libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accident {
    Signal(i32),
    /// The call that moved E reports an I/O error.
    DeviceFails,
    Noise,
    PowerLoss,
}

/// What the I2C adapter can send.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Adapter {
    I2c,
    Smbus,
    SmbusWithoutBlocks,
}

#[derive(Clone, Copy)]
pub struct Kernel {
    pub host: Host,
    pub lacks_v1: bool,
    /// As before Linux 5.10.
    pub lacks_v2: bool,
    /// Released lines become inputs, as on a mainline kernel.
    pub floats: bool,
    /// The header is chip 4, and writes reach it bunched.
    pub is_pi5: bool,
    /// Nobody may open the devices, not even root.
    pub denies_access: bool,
    /// The least that a GPIO call takes.
    pub call_time: Duration,
    /// The speed of /dev/i2c-1, if the panel is there.
    pub i2c_hz: Option<u32>,
    pub adapter: Adapter,
    /// A transfer sleeps, as on a Pi. Otherwise it spins at its end, so that no late return hides a missing wait.
    pub i2c_sleeps: bool,
}

impl Kernel {
    pub const PLAIN: Self = Self {
        host: Host::Pi,
        lacks_v1: false,
        lacks_v2: false,
        floats: false,
        is_pi5: false,
        denies_access: false,
        call_time: Duration::ZERO,
        i2c_hz: None,
        adapter: Adapter::I2c,
        i2c_sleeps: false,
    };
}

#[repr(C)]
pub struct Machine {
    pub board: Board,
    pub kernel: Kernel,
    pub consumers: [Option<[u8; 32]>; LINES],
    /// The lines that the kernel calls outputs, a bit each. It goes on doing so after they have floated.
    pub outputs: u64,
    pub switches: [Switch; LINES],
    /// What happens after so many more edges of E, or bytes for a controller that has no E.
    pub accident: Option<(u32, Accident)>,
    /// On a Pi 5: when the writes that are still on their way began, and when the last one lands.
    pub burst: Option<(Duration, Duration)>,
    /// The time from each RAM write to the next, for the newest of them.
    pub write_gaps: [Duration; 256],
    pub last_write: Duration,
    /// When the last I2C transfer ends.
    pub bus_free_at: Duration,
}

impl Machine {
    pub fn new(board: Board, kernel: Kernel) -> Self {
        let (write_gaps, last_write) = ([Duration::MAX; 256], Duration::ZERO);
        Self {
            board,
            kernel,
            consumers: [None; LINES],
            outputs: 0,
            switches: [Switch::default(); LINES],
            accident: None,
            burst: None,
            write_gaps,
            last_write,
            bus_free_at: Duration::ZERO,
        }
    }

    /// One stray pulse on E.
    pub fn noise(&mut self, rs: bool, db: u8) {
        let lcd = &mut self.board.lcds[0];
        let was = lcd.pins();
        let stray = |e| lcdctl::sim::lcd::Pins { rs, rw: false, e, db };
        for pins in [stray(false), stray(true), stray(false), was] {
            lcd.set_pins(pins, now());
        }
    }

    /// With a `seed` other than 0, the internal reset fails.
    pub fn lose_power(&mut self, seed: u32) {
        self.board.lose_power(seed, now());
    }
}

#[repr(C)]
struct Mapping {
    /// Robust, because processes are killed while they hold it.
    mutex: libc::pthread_mutex_t,
    machine: Machine,
}

pub struct Shared {
    mapping: *mut Mapping,
    pub root: PathBuf,
}

// SAFETY: the mapping is only reached through `lock`.
unsafe impl Send for Shared {}
unsafe impl Sync for Shared {}

impl Shared {
    /// Joins the machine under `root`, or makes it from `new`.
    pub fn open(root: &Path, new: Option<Machine>) -> io::Result<Self> {
        let file = OpenOptions::new().read(true).write(true).create(new.is_some()).open(root.join("machine"))?;
        file.set_len(size_of::<Mapping>() as u64)?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: the file has a Mapping's size, and its maker fills it in before any other process joins.
        unsafe {
            let memory =
                libc::mmap(ptr::null_mut(), size_of::<Mapping>(), access, libc::MAP_SHARED, file.as_raw_fd(), 0);
            assert_ne!(memory, libc::MAP_FAILED);
            let mapping = memory.cast::<Mapping>();
            if let Some(machine) = new {
                let mut attributes = MaybeUninit::uninit();
                libc::pthread_mutexattr_init(attributes.as_mut_ptr());
                libc::pthread_mutexattr_setpshared(attributes.as_mut_ptr(), libc::PTHREAD_PROCESS_SHARED);
                libc::pthread_mutexattr_setrobust(attributes.as_mut_ptr(), libc::PTHREAD_MUTEX_ROBUST);
                libc::pthread_mutex_init(&raw mut (*mapping).mutex, attributes.as_ptr());
                (&raw mut (*mapping).machine).write(machine);
            }
            Ok(Self { mapping, root: root.to_owned() })
        }
    }

    pub fn lock(&self) -> Guard<'_> {
        // SAFETY: `open` initialised the mutex.
        unsafe {
            if libc::pthread_mutex_lock(&raw mut (*self.mapping).mutex) == libc::EOWNERDEAD {
                libc::pthread_mutex_consistent(&raw mut (*self.mapping).mutex);
            }
        }
        Guard(self)
    }
}

pub struct Guard<'a>(&'a Shared);

impl Guard<'_> {
    /// A request is a file with a byte lock for each line, which ends however its holder does.
    fn request_file(&self) -> File {
        OpenOptions::new().read(true).write(true).open(self.0.root.join("machine")).expect("the machine's file")
    }

    /// Holds lines until the file is closed.
    pub fn claim(&mut self, lines: &[u32], consumer: [u8; 32]) -> File {
        let file = self.request_file();
        for &line in lines {
            line_lock(&file, libc::F_OFD_SETLK, line);
            self.consumers[line as usize] = Some(consumer);
        }
        file
    }

    /// Frees the lines whose requests have been closed.
    pub fn release_closed(&mut self) {
        let file = self.request_file();
        let is_closed =
            |&line: &u32| self.consumers[line as usize].is_some() && !line_lock(&file, libc::F_OFD_GETLK, line);
        let closed: Vec<u32> = (0..LINES as u32).filter(is_closed).collect();
        for &line in &closed {
            self.consumers[line as usize] = None;
            self.switches[line as usize].listener = None;
        }
        if self.kernel.floats && !closed.is_empty() {
            self.board.let_float(closed, now());
        }
    }
}

/// Takes or tests a line's lock. Returns whether it is locked.
fn line_lock(file: &File, command: i32, line: u32) -> bool {
    let mut range = libc::flock { l_type: libc::F_WRLCK as _, l_whence: 0, l_start: line as _, l_len: 1, l_pid: 0 };
    // SAFETY: both commands take a pointer to a flock.
    assert_eq!(unsafe { libc::fcntl(file.as_raw_fd(), command, &mut range) }, 0);
    i32::from(range.l_type) != libc::F_UNLCK
}

impl Deref for Guard<'_> {
    type Target = Machine;

    fn deref(&self) -> &Machine {
        // SAFETY: we hold the mutex.
        unsafe { &(*self.0.mapping).machine }
    }
}

impl DerefMut for Guard<'_> {
    fn deref_mut(&mut self) -> &mut Machine {
        // SAFETY: we hold the mutex.
        unsafe { &mut (*self.0.mapping).machine }
    }
}

impl Drop for Guard<'_> {
    fn drop(&mut self) {
        // SAFETY: we hold the mutex.
        unsafe { libc::pthread_mutex_unlock(&raw mut (*self.0.mapping).mutex) };
    }
}

/// A name as the kernel's structures hold it.
pub fn c_name(text: &str) -> [u8; 32] {
    std::array::from_fn(|index| text.as_bytes().get(index).copied().unwrap_or(0))
}

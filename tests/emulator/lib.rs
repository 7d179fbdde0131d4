//! A Raspberry Pi for any dynamically linked program, with no root and no kernel module.
//!
//! Preloaded, it moves a few system paths under a folder, where plain files stand for the
//! device nodes, and answers the GPIO and I2C calls on them from a simulated board.

// Each exported function has the contract of the C function that it replaces.
#![allow(clippy::missing_safety_doc)]

mod gpio;
mod i2c;
#[allow(dead_code)]
mod machine;
mod wires;

use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_ulong, c_void};
use std::os::unix::ffi::OsStrExt;
use std::sync::{Arc, LazyLock, Mutex};
use std::{env, ptr, slice};

use self::machine::{ROOT_VARIABLE, Shared, now};

/// A call's result, or its errno.
type Outcome = Result<c_int, c_int>;

const MOVED: [&str; 11] = [
    "/dev/gpiochip",
    "/dev/i2c-",
    "/dev/shm/lcdctl-",
    "/tmp/lcdctl-",
    "/run/lcdctl",
    "/etc/lcdctl",
    "/sys/bus/i2c",
    "/sys/bus/w1",
    "/sys/class/pwm",
    "/sys/class/leds",
    "/sys/firmware",
];
const I2C_SLAVE: c_ulong = 0x0703;
const I2C_FUNCS: c_ulong = 0x0705;
const I2C_PEC: c_ulong = 0x0708;
const I2C_SMBUS: c_ulong = 0x0720;

#[derive(Clone)]
enum Handle {
    Chip(u32),
    Lines(Arc<[u32]>),
    Edges(Arc<gpio::Listened>),
    I2c { address: u8 },
}

static HANDLES: Mutex<BTreeMap<c_int, Handle>> = Mutex::new(BTreeMap::new());

static MACHINE: LazyLock<Shared> =
    LazyLock::new(|| Shared::open(env::var_os(ROOT_VARIABLE).expect(ROOT_VARIABLE).as_ref(), None).expect("a machine"));

fn remember(fd: c_int, handle: Handle) {
    HANDLES.lock().unwrap().insert(fd, handle);
}

fn handle(fd: c_int) -> Option<Handle> {
    HANDLES.lock().unwrap().get(&fd).cloned()
}

fn answer(outcome: Outcome) -> c_int {
    outcome.unwrap_or_else(|errno| {
        // SAFETY: errno's location is always valid.
        unsafe { *libc::__errno_location() = errno };
        -1
    })
}

/// The path as text, and where it really is if it has been moved.
unsafe fn look_up<'a>(path: *const c_char) -> (&'a str, Option<CString>) {
    let text = if path.is_null() { "" } else { unsafe { CStr::from_ptr(path) }.to_str().unwrap_or_default() };
    let is_moved = text == "/dev" || MOVED.iter().any(|prefix| text.starts_with(prefix));
    (text, is_moved.then(|| CString::new([MACHINE.root.as_os_str().as_bytes(), text.as_bytes()].concat()).unwrap()))
}

fn or_as_given(moved: &Option<CString>, path: *const c_char) -> *const c_char {
    moved.as_ref().map_or(path, |moved| moved.as_ptr())
}

/// The C library's own version of a function.
unsafe fn original<F: Copy>(name: &CStr) -> F {
    unsafe { std::mem::transmute_copy(&libc::dlsym(libc::RTLD_NEXT, name.as_ptr())) }
}

// `open` and `ioctl` are variadic in C. On Linux's calling conventions a fixed third argument receives the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn open(path: *const c_char, flags: c_int, mode: c_uint) -> c_int {
    let (text, moved) = unsafe { look_up(path) };
    if moved.is_some() && text.starts_with("/dev/") && MACHINE.lock().kernel.denies_access {
        return answer(Err(libc::EACCES));
    }
    let fd =
        unsafe { libc::syscall(libc::SYS_openat, libc::AT_FDCWD, or_as_given(&moved, path), flags, mode) } as c_int;
    match text.strip_prefix("/dev/gpiochip").map(str::parse) {
        _ if fd < 0 => {}
        Some(Ok(chip)) => remember(fd, Handle::Chip(chip)),
        _ if text == "/dev/i2c-1" => remember(fd, Handle::I2c { address: 0 }),
        _ => {}
    }
    fd
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn open64(path: *const c_char, flags: c_int, mode: c_uint) -> c_int {
    unsafe { open(path, flags | libc::O_LARGEFILE, mode) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn mkdir(path: *const c_char, mode: libc::mode_t) -> c_int {
    unsafe { libc::mkdirat(libc::AT_FDCWD, or_as_given(&look_up(path).1, path), mode) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn statx(
    folder: c_int,
    path: *const c_char,
    flags: c_int,
    mask: c_uint,
    out: *mut c_void,
) -> c_int {
    unsafe { libc::syscall(libc::SYS_statx, folder, or_as_given(&look_up(path).1, path), flags, mask, out) as c_int }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn opendir(path: *const c_char) -> *mut c_void {
    type Opendir = unsafe extern "C" fn(*const c_char) -> *mut c_void;
    unsafe { original::<Opendir>(c"opendir")(or_as_given(&look_up(path).1, path)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn readlink(path: *const c_char, out: *mut c_char, size: usize) -> isize {
    unsafe { libc::readlinkat(libc::AT_FDCWD, or_as_given(&look_up(path).1, path), out, size) }
}

/// A moved path is its own real path, or gpiocdev would not take it for a chip.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn realpath(path: *const c_char, out: *mut c_char) -> *mut c_char {
    type Realpath = unsafe extern "C" fn(*const c_char, *mut c_char) -> *mut c_char;
    unsafe {
        match look_up(path).1.filter(|_| out.is_null()) {
            Some(moved) if libc::access(moved.as_ptr(), libc::F_OK) == 0 => libc::strdup(path),
            Some(_) => ptr::null_mut(),
            None => original::<Realpath>(c"realpath")(path, out),
        }
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn ioctl(fd: c_int, request: c_ulong, argument: *mut c_void) -> c_int {
    let (began, number) = (now(), request as u8);
    let outcome = match (handle(fd), request) {
        (Some(Handle::I2c { .. }), I2C_SLAVE) => {
            remember(fd, Handle::I2c { address: argument as u8 });
            return 0;
        }
        // Python's smbus2 asks what the adapter can do, and then makes no use of the answer.
        (Some(Handle::I2c { .. }), I2C_PEC | I2C_FUNCS) => return 0,
        (Some(Handle::I2c { address }), I2C_SMBUS) => unsafe { i2c::smbus_call(MACHINE.lock(), address, argument) },
        (Some(Handle::Chip(chip)), _) => unsafe { gpio::chip_call(&mut MACHINE.lock(), chip, number, argument) },
        (Some(Handle::Lines(lines)), _) => unsafe { gpio::lines_call(&mut MACHINE.lock(), &lines, number, argument) },
        (Some(Handle::Edges(of)), _) => unsafe { gpio::lines_call(&mut MACHINE.lock(), &of.lines, number, argument) },
        _ => return unsafe { libc::syscall(libc::SYS_ioctl, fd, request, argument) } as c_int,
    };
    let call_time = MACHINE.lock().kernel.call_time;
    wires::wait_until(began + call_time);
    answer(outcome)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn write(fd: c_int, bytes: *const u8, count: usize) -> isize {
    let Some(Handle::I2c { address }) = handle(fd) else {
        return unsafe { libc::syscall(libc::SYS_write, fd, bytes, count) } as isize;
    };
    answer(i2c::plain_call(MACHINE.lock(), address, unsafe { slice::from_raw_parts(bytes, count) }, &mut [])) as isize
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn read(fd: c_int, bytes: *mut u8, count: usize) -> isize {
    let Some(Handle::I2c { address }) = handle(fd) else {
        return unsafe { libc::syscall(libc::SYS_read, fd, bytes, count) } as isize;
    };
    answer(i2c::plain_call(MACHINE.lock(), address, &[], unsafe { slice::from_raw_parts_mut(bytes, count) })) as isize
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn close(fd: c_int) -> c_int {
    let handle = HANDLES.lock().unwrap().remove(&fd);
    let result = unsafe { libc::syscall(libc::SYS_close, fd) } as c_int;
    if let Some(Handle::Lines(_)) = handle {
        MACHINE.lock().release_closed();
    }
    result
}

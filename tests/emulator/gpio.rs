//! The GPIO character device's ioctls, in uAPI v1 and v2. The layouts are those of <linux/gpio.h>.

use std::ffi::c_void;
use std::fs::File;
use std::os::fd::IntoRawFd;
use std::sync::Arc;
use std::time::Duration;

use lcdctl::sim::Drive;

use crate::machine::hosts::Chip;
use crate::machine::switches::Uapi;
use crate::machine::{Guard, c_name, now};
use crate::{Handle, Outcome, remember, wires};

#[repr(C)]
struct ChipInfo {
    name: [u8; 32],
    label: [u8; 32],
    lines: u32,
}

#[repr(C)]
struct LineInfoV1 {
    offset: u32,
    flags: u32,
    name: [u8; 32],
    consumer: [u8; 32],
}

#[repr(C)]
struct RequestV1 {
    offsets: [u32; 64],
    flags: u32,
    levels: [u8; 64],
    consumer: [u8; 32],
    count: u32,
    fd: i32,
}

#[repr(C)]
struct EventRequestV1 {
    offset: u32,
    flags: u32,
    edges: u32,
    consumer: [u8; 32],
    fd: i32,
}

#[repr(C)]
struct LineInfoV2 {
    name: [u8; 32],
    consumer: [u8; 32],
    offset: u32,
    attribute_count: u32,
    flags: u64,
}

#[repr(C)]
struct AttributeV2 {
    id: u32,
    padding: u32,
    value: u64,
    mask: u64,
}

#[repr(C)]
struct RequestV2 {
    offsets: [u32; 64],
    consumer: [u8; 32],
    flags: u64,
    attribute_count: u32,
    config_padding: [u32; 5],
    attributes: [AttributeV2; 10],
    count: u32,
    padding: [u32; 6],
    fd: i32,
}

#[repr(C)]
struct ValuesV2 {
    bits: u64,
    mask: u64,
}

const V1_USED: u32 = 1;
const V1_INPUT: u32 = 1;
const V1_OUTPUT: u32 = 2;
const V1_PULL_UP: u32 = 0x20;
const V1_PULL_DOWN: u32 = 0x40;
const V1_BOTH_EDGES: u32 = 3;
const V2_USED: u64 = 1;
const V2_INPUT: u64 = 4;
const V2_OUTPUT: u64 = 8;
const V2_BOTH_EDGES: u64 = 0x30;
const V2_PULL_UP: u64 = 0x100;
const V2_PULL_DOWN: u64 = 0x200;
const V2_OUTPUT_VALUES: u32 = 2;

/// The lines behind a queue of edges, which are held for as long as this lives.
pub struct Listened {
    pub lines: Vec<u32>,
    _claim: File,
}

/// A call on a chip.
///
/// # Safety
/// `argument` must point to the structure that the call's `number` takes.
pub unsafe fn chip_call(machine: &mut Guard, chip: u32, number: u8, argument: *mut c_void) -> Outcome {
    machine.release_closed();
    let Chip { label, lines, first_line } = machine.kernel.host.chip(chip, machine.kernel.is_pi5);
    let describe = |machine: &Guard, offset: u32| match first_line.map(|first| first + offset) {
        _ if offset >= lines => Err(libc::EINVAL),
        Some(line) => {
            let name = c_name(&machine.kernel.host.line_name(line));
            Ok((name, machine.consumers[line as usize], machine.outputs >> line & 1 == 1))
        }
        None => Ok((c_name(&format!("EXP{offset}")), Some(c_name("firmware")), true)),
    };
    // Returns the machine's own numbers for the lines too.
    let claim = |machine: &mut Guard, offsets: &[u32], consumer| {
        for (index, &offset) in offsets.iter().enumerate() {
            if describe(machine, offset)?.1.is_some() || offsets[..index].contains(&offset) {
                return Err(libc::EBUSY);
            }
        }
        let claimed: Vec<u32> = offsets.iter().map(|offset| first_line.unwrap_or(0) + offset).collect();
        Ok((machine.claim(&claimed, consumer), claimed))
    };
    let listen = |machine: &mut Guard, offsets: &[u32], consumer, uapi, pulls_to| -> Outcome {
        let (claim, lines) = claim(machine, offsets, consumer)?;
        let fd = machine.queue_edges(&lines, uapi, pulls_to).into_raw_fd();
        let listened = Listened { lines, _claim: claim };
        remember(fd, Handle::Edges(Arc::new(listened)));
        Ok(fd)
    };
    let grant = |machine: &mut Guard, offsets: &[u32], consumer, levels: Option<u64>, is_input: bool| -> Outcome {
        let (claim, lines) = claim(machine, offsets, consumer)?;
        let fd = claim.into_raw_fd();
        remember(fd, Handle::Lines(lines.as_slice().into()));
        // The kernel configures a request's lines one at a time.
        for (bit, &line) in lines.iter().enumerate().filter(|_| is_input || levels.is_some()) {
            machine.outputs = machine.outputs & !(1 << line) | u64::from(levels.is_some()) << line;
            let (drive, at) = (levels.map_or(Drive::Released, |levels| (levels >> bit & 1 == 1).into()), now());
            wires::change(machine, at, |board| board.drive([(line, drive)], at))?;
        }
        Ok(fd)
    };
    match number {
        0x02..=0x04 if machine.kernel.lacks_v1 => return Err(libc::EINVAL),
        0x05 | 0x07 if machine.kernel.lacks_v2 => return Err(libc::EINVAL),
        0x01 => {
            let info = ChipInfo { name: c_name(&format!("gpiochip{chip}")), label: c_name(label), lines };
            unsafe { argument.cast::<ChipInfo>().write(info) };
        }
        0x02 => {
            let info = unsafe { &mut *argument.cast::<LineInfoV1>() };
            let (name, consumer, is_output) = describe(machine, info.offset)?;
            info.flags = (u32::from(consumer.is_some()) * V1_USED) | (u32::from(is_output) * V1_OUTPUT);
            (info.name, info.consumer) = (name, consumer.unwrap_or_default());
        }
        0x03 => {
            let request = unsafe { &mut *argument.cast::<RequestV1>() };
            let levels = (request.flags & V1_OUTPUT != 0).then(|| pack(&request.levels));
            request.fd = grant(
                machine,
                &request.offsets[..request.count as usize],
                request.consumer,
                levels,
                request.flags & V1_INPUT != 0,
            )?;
        }
        0x04 => {
            let request = unsafe { &mut *argument.cast::<EventRequestV1>() };
            assert_eq!(request.edges, V1_BOTH_EDGES, "single edges are not emulated");
            let pulls_to =
                (request.flags & (V1_PULL_UP | V1_PULL_DOWN) != 0).then_some(request.flags & V1_PULL_UP != 0);
            request.fd = listen(machine, &[request.offset], request.consumer, Uapi::V1, pulls_to)?;
        }
        0x05 => {
            let info = unsafe { &mut *argument.cast::<LineInfoV2>() };
            let (name, consumer, is_output) = describe(machine, info.offset)?;
            info.flags = (u64::from(consumer.is_some()) * V2_USED) | if is_output { V2_OUTPUT } else { V2_INPUT };
            (info.name, info.consumer) = (name, consumer.unwrap_or_default());
        }
        0x07 => {
            let request = unsafe { &mut *argument.cast::<RequestV2>() };
            let attributes = request.attributes[..request.attribute_count as usize].iter();
            let levels = attributes.filter(|it| it.id == V2_OUTPUT_VALUES).fold(0, |all, it| all | it.value & it.mask);
            let levels = (request.flags & V2_OUTPUT != 0).then_some(levels);
            let offsets = &request.offsets[..request.count as usize];
            let is_pulled = request.flags & (V2_PULL_UP | V2_PULL_DOWN) != 0;
            request.fd = if request.flags & V2_BOTH_EDGES == V2_BOTH_EDGES {
                listen(
                    machine,
                    offsets,
                    request.consumer,
                    Uapi::V2,
                    is_pulled.then_some(request.flags & V2_PULL_UP != 0),
                )?
            } else {
                grant(machine, offsets, request.consumer, levels, request.flags & V2_INPUT != 0)?
            };
        }
        _ => return Err(libc::EINVAL),
    }
    Ok(0)
}

/// A call on requested lines.
///
/// # Safety
/// As for [`chip_call`].
pub unsafe fn lines_call(machine: &mut Guard, lines: &[u32], number: u8, argument: *mut c_void) -> Outcome {
    match number {
        0x08 => {
            let bits = get(machine, lines);
            unsafe { argument.cast::<[u8; 64]>().write(std::array::from_fn(|bit| (bits >> bit & 1) as u8)) };
            Ok(0)
        }
        0x09 => set(machine, lines, pack(&unsafe { &*argument.cast::<[u8; 64]>() }[..lines.len()]), u64::MAX),
        0x0E => {
            let values = unsafe { &mut *argument.cast::<ValuesV2>() };
            values.bits = get(machine, lines) & values.mask;
            Ok(0)
        }
        0x0F => {
            let values = unsafe { &*argument.cast::<ValuesV2>() };
            set(machine, lines, values.bits, values.mask)
        }
        _ => Err(libc::EINVAL),
    }
}

fn pack(levels: &[u8]) -> u64 {
    levels.iter().rev().fold(0, |bits, &level| bits << 1 | u64::from(level != 0))
}

fn get(machine: &mut Guard, lines: &[u32]) -> u64 {
    machine.burst = None;
    lines.iter().rev().fold(0, |bits, &line| {
        let level = machine.switches[line as usize].read().unwrap_or_else(|| machine.board.sample(line, now()));
        bits << 1 | u64::from(level)
    })
}

fn set(machine: &mut Guard, lines: &[u32], bits: u64, mask: u64) -> Outcome {
    let chosen = || lines.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
    if chosen().any(|(_, &line)| machine.board.drive_of(line) == Drive::Released) {
        return Err(libc::EPERM);
    }
    // On a Pi 5, writes with no read between them arrive together.
    let mut at = now();
    let burst = machine.burst.filter(|&(began, _)| machine.kernel.is_pi5 && at < began + Duration::from_micros(20));
    let began = burst.map_or(at, |(began, _)| began);
    at = burst.map_or(at, |(_, landed)| landed + Duration::from_nanos(100));
    machine.burst = Some((began, at));
    wires::change(machine, at, |board| {
        board.drive(chosen().map(|(bit, &line)| (line, (bits >> bit & 1 == 1).into())), at)
    })
}

//! `lcdctl lcdproc` beside LCDd, each serving LCDproc's own client.

use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;
use std::{fs, slice, thread};

use anyhow::{Context, Result, anyhow, ensure};
use nix::unistd::{User, getuid};

use crate::PI_4;
use crate::machine::Kernel;
use crate::meter::{self, Usage};
use crate::pi::{BACKPACK, Pi, Process, eventually};
use crate::table::Table;

/// Spinning in the emulator would count against the program that makes the most transfers.
pub const KERNEL: Kernel = Kernel { i2c_sleeps: true, ..PI_4 };
pub const MISSING: &str = "LCDd is left out: install lcdproc and lcdproc-extra-drivers";
const WATCHED: Duration = Duration::from_secs(40);
const DAEMON: &str = "/usr/sbin/LCDd";
const CLIENT: &str = "/usr/bin/lcdproc";
/// These are the processor, the memory, the disks, the uptime and the time.
const CLIENT_SCREENS: [&str; 5] = ["C", "M", "D", "U", "T"];

pub fn run() -> Result<()> {
    let mut table = Table::new("serving the lcdproc client on a 20x4, I2C");
    let Some(drivers) = driver_folder() else {
        println!("{MISSING}");
        return Ok(());
    };
    // The two run at once, so that their clients have the same readings to show.
    let (ours, theirs) = thread::scope(|scope| {
        // With these settings LCDd shows the same screens, for the same times.
        let theirs = scope.spawn(|| serve(|pi| start_lcdd(pi, &drivers, "WaitTime=4\nHeartbeat=off")));
        (serve(start_lcdctl), theirs.join())
    });
    let (ours, theirs) = (ours?, theirs.map_err(|_| anyhow!("LCDd could not be measured"))??);
    for (name, usage) in [("lcdctl lcdproc", &ours), ("LCDd", &theirs)] {
        table.note(&format!("{name}, processor"), usage.percent_of_a_core, "% of a core");
        table.note(&format!("{name}, peak memory"), usage.peak_mebibytes, "MiB");
        table.note(name, usage.wake_ups_a_second, "wake-ups a second");
    }
    table.row("lcdctl's processor time", ours.percent_of_a_core / theirs.percent_of_a_core, 0.5, "of LCDd's");
    table.finish()
}

/// Only the server is counted, and not its client.
fn serve(start_server: impl FnOnce(&Pi) -> Result<(Process, SocketAddr)>) -> Result<Usage> {
    let pi = Pi::on(KERNEL, "20x4", BACKPACK);
    let (server, address) = start_server(&pi)?;
    let _client = start_client(&pi, address)?;
    watch(&pi, slice::from_ref(&server))
}

/// Measures processes that must keep changing the screen.
pub fn watch(pi: &Pi, processes: &[Process]) -> Result<Usage> {
    meter::settle();
    let before = pi.counts().cell_changes;
    let usage = meter::watch(processes, WATCHED)?;
    ensure!(pi.counts().cell_changes > before + 80, "the pages did not change: {:?}", pi.rows());
    Ok(usage)
}

/// Returns `None` unless LCDd, its HD44780 driver and the client are all installed.
pub fn driver_folder() -> Option<PathBuf> {
    let folders = fs::read_dir("/usr/lib").ok()?.flatten().map(|entry| entry.path().join("lcdproc"));
    folders.into_iter().find(|folder| folder.join("hd44780.so").exists()).filter(|_| Path::new(CLIENT).exists())
}

fn start_lcdctl(pi: &Pi) -> Result<(Process, SocketAddr)> {
    on_a_free_port(|address| Ok(pi.start(&["lcdproc", "--listen", &address.to_string()])))
}

/// `settings` are further lines for its `[server]` section.
pub fn start_lcdd(pi: &Pi, drivers: &Path, settings: &str) -> Result<(Process, SocketAddr)> {
    let user = User::from_uid(getuid())?.context("this user has no name")?.name;
    on_a_free_port(|address| {
        let (port, drivers) = (address.port(), drivers.display());
        let config = format!(
            "[server]\nDriverPath={drivers}/\nDriver=hd44780\nBind=127.0.0.1\nPort={port}\nUser={user}\n\
             {settings}\nServerScreen=no\n\
             [hd44780]\nConnectionType=i2c\nDevice=/dev/i2c-1\nPort=0x27\nSize=20x4\nBacklight=yes\nBacklightInvert=yes\n\
             i2c_line_RS=0x01\ni2c_line_RW=0x02\ni2c_line_EN=0x04\ni2c_line_BL=0x08\n\
             i2c_line_D4=0x10\ni2c_line_D5=0x20\ni2c_line_D6=0x40\ni2c_line_D7=0x80\n"
        );
        start_quietly(pi, DAEMON, &["-f", "-c", &pi.write("home/LCDd.conf", config)])
    })
}

pub fn start_client(pi: &Pi, server: SocketAddr) -> Result<Process> {
    let options = ["-f", "-c", "/dev/null", "-s", "127.0.0.1", "-p", &server.port().to_string()];
    start_quietly(pi, CLIENT, &[&options[..], &CLIENT_SCREENS].concat())
}

fn on_a_free_port(start: impl FnOnce(SocketAddr) -> Result<Process>) -> Result<(Process, SocketAddr)> {
    let address = TcpListener::bind("127.0.0.1:0")?.local_addr()?;
    let server = start(address)?;
    eventually(|| TcpStream::connect(address).is_ok(), || "the server does not listen".into());
    Ok((server, address))
}

fn start_quietly(pi: &Pi, program: &str, arguments: &[&str]) -> Result<Process> {
    Ok(Process(pi.program(program).args(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?))
}

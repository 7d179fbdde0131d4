//! LCDproc's clients, on loopback.

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;
use std::{env, fs, thread};

use lcdctl::sim::{Picture, png};

use crate::pi::{FOUR_BIT, Pi, Process, eventually};
use crate::with;

const UP: u32 = 5;
const DOWN: u32 = 6;
const SELECT: u32 = 13;

/// The server takes any free port, and says which.
fn serve(pi: &Pi, options: &[&str]) -> (Process, SocketAddr) {
    let mut server = pi.start_job(&with(&["-v", "lcdproc", "--listen", "127.0.0.1:0"], options));
    loop {
        let line = server.next_warning();
        assert!(!line.is_empty(), "the server has ended");
        if let Some(address) = line.strip_prefix("lcdctl: listening on ") {
            return (server, address.parse().unwrap());
        }
    }
}

fn connect(address: SocketAddr) -> TcpStream {
    let stream = TcpStream::connect(address).unwrap();
    // The limits only end a test that has failed.
    stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    stream.set_write_timeout(Some(Duration::from_secs(60))).unwrap();
    stream
}

struct Client {
    stream: BufReader<TcpStream>,
    events: Vec<String>,
}

impl Client {
    fn new(address: SocketAddr) -> Self {
        let mut client = Self { stream: BufReader::new(connect(address)), events: Vec::new() };
        assert!(client.ask("hello").starts_with("connect LCDproc 0.5.9 protocol 0.3 lcd wid "));
        client
    }

    fn line(&mut self) -> String {
        let mut line = String::new();
        self.stream.read_line(&mut line).unwrap();
        line.trim_end().to_owned()
    }

    fn ask(&mut self, command: impl AsRef<[u8]>) -> String {
        self.stream.get_mut().write_all(&[command.as_ref(), b"\n"].concat()).unwrap();
        loop {
            match self.line() {
                event if ["listen ", "ignore ", "key "].iter().any(|kind| event.starts_with(kind)) => {
                    self.events.push(event)
                }
                reply => return reply,
            }
        }
    }

    #[track_caller]
    fn run(&mut self, commands: &str) {
        for command in commands.lines() {
            assert_eq!(self.ask(command), "success", "{command}");
        }
    }

    /// Adds a screen that shows its own name.
    fn show(&mut self, name: &str, priority: &str) {
        self.run(&format!("screen_add {name}\nscreen_set {name} priority {priority}"));
        self.run(&format!("widget_add {name} w string\nwidget_set {name} w 1 1 {name}"));
    }

    /// Waits without sending anything, as a client that only listens does.
    fn await_event(&mut self, event: &str) {
        while !self.events.iter().any(|heard| heard == event) {
            let line = self.line();
            assert!(!line.is_empty(), "the server has hung up");
            self.events.push(line);
        }
    }
}

/// This is also the picture in the manual, which `LCDCTL_REDRAW=1` draws anew.
#[test]
fn a_client_s_screen_shows_until_it_leaves() {
    let pi = Pi::new("20x4", FOUR_BIT);
    pi.run(&["print", "before"]);
    let (server, address) = serve(&pi, &[]);
    let mut client = Client::new(address);
    client.run("screen_add s\nwidget_add s t title\nwidget_add s a string\nwidget_add s b string");
    client.run("widget_add s i icon\nwidget_add s p hbar\nwidget_set s i 1 4 PLAY\nwidget_set s p 3 4 57");
    client.run("widget_set s t {Now playing}\nwidget_set s a 1 2 {Antonín Dvořák}");
    assert_eq!(client.ask(b"widget_set s b 1 3 \"S\xE9r\xE9nade in E\""), "success");
    pi.await_rows(&["██ Now playing █████", "Antonín Dvořák", "Sérénade in E", "▶ ███████████▍"]);

    let (board, display) = (pi.machine().board, &pi.config.display);
    let picture = png::encode(&Picture::of(&board, display.geometry, display.rom, display.colours())).unwrap();
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/lcdproc.png");
    if env::var_os("LCDCTL_REDRAW").is_some() {
        fs::write(&file, &picture).unwrap();
    }
    assert!(fs::read(file).unwrap() == picture, "docs/lcdproc.png is out of date");

    drop(client);
    pi.await_rows(&["before"]);
    assert!(!pi.run(&["page", "list"]).contains("lcdproc"));
    server.stop();
    pi.assert_shows(&["before"]);
}

#[test]
fn screens_rotate_scroll_and_time_out_with_no_word_from_their_client() {
    let pi = Pi::new("8x2", FOUR_BIT);
    let (server, address) = serve(&pi, &[]);
    let mut client = Client::new(address);
    client.show("a", "info");
    client.run("screen_set a duration 2");
    client.show("b", "info");
    client.run("screen_set b timeout 2");
    client.await_event("ignore b");
    client.run("widget_add a s scroller\nwidget_set a s 1 2 4 2 h 2 abcde");
    pi.await_rows(&["a", "bcde"]);
    pi.await_rows(&["a", "abcd"]);
    server.stop();
    pi.assert_shows(&[]);
}

#[test]
fn the_page_gives_way_to_a_call_and_comes_back() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let (server, address) = serve(&pi, &["--return-after", "300ms"]);
    let mut client = Client::new(address);
    client.show("kodi", "info");
    for call in
        [&["print", "from cron"][..], &["page", "remove", "lcdproc"], &["clear", "--page", "lcdproc"], &["init"]]
    {
        pi.await_rows(&["kodi"]);
        pi.run(call);
    }
    pi.await_rows(&["kodi"]);
    server.stop();
}

#[test]
fn only_an_alert_takes_the_panel_back_early() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let (server, address) = serve(&pi, &["--return-after", "1h"]);
    let mut client = Client::new(address);
    client.show("first", "info");
    pi.await_rows(&["first"]);
    pi.run(&["print", "from cron"]);
    client.show("second", "foreground");
    eventually(|| pi.run(&["show", "--page", "lcdproc"]).starts_with("second"), || "the page is stale".into());
    assert_eq!(pi.rows(), ["from cron"]);
    client.show("alarm", "alert");
    pi.await_rows(&["alarm"]);
    server.stop();
    pi.assert_shows(&["from cron"]);
}

#[test]
fn the_screen_waits_for_room_among_the_pages() {
    let pi = Pi::new("16x2", FOUR_BIT);
    pi.feed(&["batch"], (1..32).map(|page| format!("print --page p{page} x\n")).collect::<String>());
    let (mut server, address) = serve(&pi, &[]);
    let mut client = Client::new(address);
    client.show("late", "info");
    while !server.next_warning().contains("32 pages") {
        assert!(server.is_running());
    }
    pi.run(&["page", "remove", "p1"]);
    pi.await_rows(&["late"]);
    server.stop();
}

#[test]
fn a_client_s_light_lasts_only_while_its_screen_shows() {
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}backlight = 4\n"));
    let (server, address) = serve(&pi, &["--return-after", "1h"]);
    let mut client = Client::new(address);
    client.show("dark", "info");
    client.run("backlight off");
    pi.await_rows(&["dark"]);
    pi.await_light(false);
    pi.run(&["print", "lit"]);
    pi.await_light(true);
    pi.run(&["page", "show", "lcdproc"]);
    pi.await_light(false);
    server.stop();
    pi.await_light(true);
}

#[test]
fn it_holds_the_buttons_only_while_a_client_wants_a_key() {
    let pi = Pi::new("16x2", &format!("{FOUR_BIT}[buttons]\nup = {UP}\ndown = {DOWN}\nselect = {SELECT}\n"));
    pi.run(&["print", "--page", "other", "other"]);
    let rotation = pi.start(&["page", "rotate", "--every", "1h", "--return-after", "1h"]);
    pi.await_listening(&rotation, UP);
    let (server, address) = serve(&pi, &[]);
    let mut client = Client::new(address);
    client.show("menu", "info");
    client.run("client_add_key Up Enter");
    pi.await_rows(&["menu"]);
    pi.await_listening(&server, UP);
    pi.press(UP);
    pi.press(SELECT);
    client.await_event("key Enter");
    assert_eq!(client.events, ["listen menu", "key Up", "key Enter"]);

    // No client has asked for this one, so it still steps through the pages.
    pi.press(DOWN);
    pi.await_rows(&["other"]);
    client.run("client_del_key Up Enter");
    pi.await_listening(&rotation, UP);
    server.stop();
    rotation.stop();
}

#[test]
fn clients_that_flood_stall_or_never_read_hold_up_nobody() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let (server, address) = serve(&pi, &[]);
    let mut stalled = connect(address);
    stalled.write_all(b"hello\nscreen_a").unwrap();

    let (mut deaf, noops) = (connect(address), "noop\n".repeat(1000));
    deaf.write_all(b"hello\n").unwrap();
    let error = std::iter::repeat_with(|| deaf.write_all(noops.as_bytes())).find_map(Result::err).unwrap();
    assert!(matches!(error.kind(), ErrorKind::ConnectionReset | ErrorKind::BrokenPipe), "{error}");

    let mut flood = connect(address);
    let flooding = thread::spawn(move || while flood.write_all(&[b'x'; 4096]).is_ok() {});
    let mut good = Client::new(address);
    assert_eq!(good.ask([b'x'; 20_000]), "huh? The limit is 8 KiB a line");
    good.show("good", "info");
    pi.await_rows(&["good"]);
    server.stop();
    flooding.join().unwrap();
}

#[test]
fn a_65th_client_and_a_browser_are_turned_away() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let (server, address) = serve(&pi, &[]);
    let all_said = |sent: &str| {
        let (mut stream, mut said) = (connect(address), String::new());
        stream.write_all(sent.as_bytes()).unwrap();
        stream.read_to_string(&mut said).unwrap();
        said
    };
    assert_eq!(all_said("POST / HTTP/1.1\r\nHost: x\r\n\r\nhello\nscreen_add s\n"), "");
    let mut clients: Vec<Client> = (0..64).map(|_| Client::new(address)).collect();
    assert_eq!(all_said(""), "huh? The limit is 64 clients\n");
    assert_eq!(clients[0].ask("bye"), "");

    // A script that sends all and closes its side, as `nc -N` does, still gets its replies.
    let mut script = Client::new(address);
    script.stream.get_mut().write_all(b"noop\0").unwrap();
    script.stream.get_ref().shutdown(Shutdown::Write).unwrap();
    assert_eq!([script.line(), script.line()], ["noop complete", ""]);
    server.stop();
}

#[test]
fn clients_beyond_the_limit_of_descriptors_wait_and_the_panel_works() {
    let pi = Pi::new("16x2", FOUR_BIT);
    let (server, address) = serve(&pi, &[]);
    let mut first = Client::new(address);
    let limit = libc::rlimit { rlim_cur: 48, rlim_max: 48 };
    // SAFETY: the new limit is valid for the call, and the old one is not asked for.
    assert_eq!(unsafe { libc::prlimit(server.0.id() as i32, libc::RLIMIT_NOFILE, &limit, std::ptr::null_mut()) }, 0);
    let crowd: Vec<TcpStream> = (0..50).map(|_| connect(address)).collect();
    first.show("crowded", "info");
    pi.await_rows(&["crowded"]);
    drop(crowd);
    Client::new(address).show("late", "alert");
    server.stop();
}

#[test]
fn a_port_in_use_or_a_bad_address_changes_nothing() {
    let (pi, other) = (Pi::new("16x2", FOUR_BIT), TcpListener::bind("127.0.0.1:0").unwrap());
    let port = other.local_addr().unwrap().port();
    for address in [format!("127.0.0.1:{port}"), format!("localhost:{port}"), format!(":{port}"), port.to_string()] {
        pi.assert_refuses(&["lcdproc", "--listen", &address], 1, &[&format!("127.0.0.1:{port}"), "LCDd"]);
    }
    pi.assert_refuses(&["lcdproc", "--listen", "127.0.0.1:99999"], 2, &["127.0.0.1:13666"]);
}

fn stock_client() -> Option<PathBuf> {
    let folders = env::var_os("PATH").unwrap_or_default();
    let program = env::split_paths(&folders).map(|folder| folder.join("lcdproc")).find(|path| path.is_file());
    assert!(program.is_some() || env::var_os("CI").is_none_or(|ci| ci != "true"), "install Debian's lcdproc package");
    program
}

#[test]
fn the_stock_client_of_lcdproc_draws_its_screens() {
    let Some(program) = stock_client() else { return eprintln!("skipped: lcdproc is not on the PATH") };
    let pi = Pi::new("20x4", FOUR_BIT);
    let (server, address) = serve(&pi, &[]);
    type IsDrawn = fn(&[String]) -> bool;
    // These are the processor, the memory, the credits in a frame, the load as upright bars, and the big clock.
    let screens: [(&str, IsDrawn); 5] = [
        ("C", |rows| rows[0].starts_with("██ CPU") && rows[1].starts_with("Usr") && rows[3].ends_with("100%")),
        ("M", |rows| rows[1].contains("Totl") && rows[2].contains("Free") && rows[3].starts_with('E')),
        ("A", |rows| rows[0].starts_with("██ LCDPROC") && rows.iter().all(|row| !row.is_empty())),
        ("L", |rows| rows[3].ends_with('0') && rows[1].ends_with(|c: char| c.is_ascii_digit())),
        ("K", |rows| rows.iter().all(|row| row.chars().count() >= 18 && !row.contains(char::is_alphabetic))),
    ];
    for (screen, is_drawn) in screens {
        let mut command = pi.program(&program);
        command.args(["-f", "-c", "/dev/null", "-s", "127.0.0.1", "-p", &address.port().to_string()]);
        // These screens are on unless they are turned off.
        command.args(["!C", "!M", "!L", "!T", "!A", screen]);
        let client = Process(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
        let is_shown = || {
            Some(pi.rows()).filter(|rows| rows.len() >= 2).is_some_and(|mut rows| {
                rows.resize(4, String::new());
                is_drawn(&rows)
            })
        };
        eventually(is_shown, || format!("screen {screen} shows {:?}", pi.rows()));
        drop(client);
        pi.await_rows(&[]);
    }
    server.stop();
    pi.assert_shows(&[]);
}

//! The listening socket and the clients' connections. Nothing here blocks, and no client has a thread.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};
use nix::sys::socket::{setsockopt, sockopt};

use super::client::ClientId;
use super::motion::Tick;
use super::refusal::{MOST_CLIENTS, MOST_UNREAD};
use super::server::Server;
use crate::problem::{Problem, reason};

/// One call reads this much from a client at most, so that a flood only takes its share.
const PORTION: usize = 2048;
/// One call takes on no further client after this long, so that the panel and signals never wait for many floods.
const TIME_SLICE: Duration = Duration::from_millis(20);
/// By default the kernel would hold megabytes for a client that never reads, unseen by [`MOST_UNREAD`].
const KERNEL_BUFFER: usize = 8 * 1024;
/// Clients never get the last descriptors, which the panel, its lock and its buttons open and close as they work.
const SPARE_DESCRIPTORS: usize = 12;

pub struct Sockets {
    listener: TcpListener,
    /// The one that has waited longest comes first.
    connections: VecDeque<Connection>,
    /// While descriptors are lacking the listener stays readable, so it is left alone until then.
    accepts_from: Option<Tick>,
}

impl Sockets {
    pub fn listen(address: SocketAddr) -> Result<Self, Problem> {
        let listener = TcpListener::bind(address).and_then(|socket| socket.set_nonblocking(true).map(|()| socket));
        let listener = listener.map_err(|error| {
            let hint = match error.kind() {
                ErrorKind::AddrInUse => {
                    "LCDd or another `lcdctl lcdproc` may be running: stop it (`sudo systemctl disable --now LCDd`), \
                     or give --listen another port"
                }
                ErrorKind::PermissionDenied => "give --listen a port above 1023",
                _ => "give --listen one of this machine's addresses, such as 127.0.0.1:13666",
            };
            Problem::failure(format!("cannot listen on {address}: {}", reason(&error))).hint(hint)
        })?;
        Ok(Self { listener, connections: VecDeque::new(), accepts_from: None })
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }

    /// Call [`Self::serve`] when one of these is ready. Ask again after anything that may have made output.
    pub fn watched(&self, server: &Server) -> Vec<PollFd<'_>> {
        let mut watched = Vec::new();
        if self.accepts_from.is_none() {
            watched.push(PollFd::new(self.listener.as_fd(), PollFlags::POLLIN));
        }
        for connection in &self.connections {
            let mut flags = PollFlags::empty();
            flags.set(PollFlags::POLLIN, !connection.has_sent_all);
            flags.set(PollFlags::POLLOUT, !server.output(connection.id).is_empty());
            watched.push(PollFd::new(connection.stream.as_fd(), flags));
        }
        watched
    }

    /// Call [`Self::serve`] by then at the latest.
    pub fn due(&self) -> Option<Tick> {
        self.accepts_from
    }

    /// Takes new clients, obeys a portion of what each has sent, and sends what is waiting for each.
    pub fn serve(&mut self, server: &mut Server, now: Tick, is_ready: impl Fn(BorrowedFd) -> bool) {
        let began = Instant::now();
        for _ in 0..self.connections.len() {
            let Some(mut connection) = self.connections.pop_front() else { break };
            let should_read = is_ready(connection.stream.as_fd());
            if connection.exchange(server, now, should_read).unwrap_or(false) {
                self.connections.push_back(connection);
            } else {
                server.disconnect(connection.id, now);
            }
            if began.elapsed() > TIME_SLICE {
                break;
            }
        }
        // This comes last, so that a client which has just left has made room for the next.
        if self.accepts_from.take_if(|from| *from <= now).is_some() || is_ready(self.listener.as_fd()) {
            self.accept(server, now);
        }
    }

    fn accept(&mut self, server: &mut Server, now: Tick) {
        let _spare: Vec<TcpListener> = (0..SPARE_DESCRIPTORS).filter_map(|_| self.listener.try_clone().ok()).collect();
        for _ in 0..MOST_CLIENTS {
            let mut stream = match self.listener.accept() {
                Ok((stream, _)) if prepare(&stream).is_ok() => stream,
                Ok(_) => continue,
                Err(error) => {
                    self.accepts_from = (error.kind() != ErrorKind::WouldBlock).then(|| now.plus(2));
                    return;
                }
            };
            match server.connect() {
                Ok(id) => self.connections.push_back(Connection { id, stream, has_sent_all: false }),
                // The connection is closed whether or not this gets through.
                Err(refusal) => drop(stream.write(format!("{refusal}\n").as_bytes())),
            }
        }
    }
}

fn prepare(stream: &TcpStream) -> io::Result<()> {
    stream.set_nonblocking(true)?;
    // Many clients wait for each reply before their next command.
    stream.set_nodelay(true)?;
    // Otherwise a machine that lost its power would keep its screens for ever.
    setsockopt(stream, sockopt::KeepAlive, &true)?;
    setsockopt(stream, sockopt::TcpKeepIdle, &60)?;
    setsockopt(stream, sockopt::TcpKeepInterval, &10)?;
    Ok(setsockopt(stream, sockopt::SndBuf, &KERNEL_BUFFER)?)
}

struct Connection {
    id: ClientId,
    stream: TcpStream,
    /// The client has closed its side, though it may still be reading.
    has_sent_all: bool,
}

impl Connection {
    /// Returns whether to keep the connection.
    fn exchange(&mut self, server: &mut Server, now: Tick, should_read: bool) -> io::Result<bool> {
        if should_read && !self.has_sent_all {
            let mut portion = [0; PORTION];
            match unless_blocked(self.stream.read(&mut portion))? {
                Some(0) => {
                    self.has_sent_all = true;
                    server.dismiss(self.id, now);
                }
                Some(length) => server.receive(self.id, &portion[..length], now),
                None => {}
            }
        }
        if !server.output(self.id).is_empty() {
            let sent = unless_blocked(self.stream.write(server.output(self.id)))?;
            server.mark_sent(self.id, sent.unwrap_or(0));
        }
        let unsent = server.output(self.id).len();
        Ok(unsent < MOST_UNREAD && (unsent > 0 || !server.is_leaving(self.id)))
    }
}

fn unless_blocked(outcome: io::Result<usize>) -> io::Result<Option<usize>> {
    match outcome {
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => Ok(None),
        other => other.map(Some),
    }
}

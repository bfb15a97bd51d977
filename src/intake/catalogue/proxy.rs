//! The way to a catalogue, by the same variables that curl obeys.

use base64::Engine;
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
    let is_local = matches!(address.host()?, "localhost" | "127.0.0.1" | "[::1]");
    // This is the proxy of any of the variables, or else that of Windows' settings.
    let any = Proxy::try_from_env().filter(|proxy| !is_local && !proxy.is_no_proxy(address))?;
    let named = |scheme: &str| {
        let name = format!("{scheme}_proxy");
        [name.clone(), name.to_uppercase()]
            .iter()
            .find_map(|name| Proxy::new(&std::env::var(name).ok()?).ok())
    };
    match ["http", "https", "all"].into_iter().any(|scheme| named(scheme).is_some()) {
        true => named(address.scheme_str()?).or_else(|| named("all")),
        false => Some(any),
    }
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

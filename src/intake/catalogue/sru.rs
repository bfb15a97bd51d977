//! One SRU request.

use super::{proxy, response};
use crate::intake::lookups::{Answer, short};
use crate::messages::{Message, message};
use crate::{Ean13, Ismn};
use std::time::Duration;
use ureq::Agent;
use ureq::http::{Response, Uri};
use ureq::tls::{RootCerts, TlsConfig};

const TIMEOUT: Duration = Duration::from_secs(10);
const MAX_ANSWER_BYTES: u64 = 2 << 20;
/// How long to stay away after a 429 that does not say, and the most that one may ask for.
const USUAL_WAIT: Duration = Duration::from_secs(30);
const LONGEST_WAIT: Duration = Duration::from_secs(3600);

/// Name, address, SRU version, record schema, and the indexes of ISMNs and of ISBNs.
const PRESETS: [[&str; 6]; 3] = [
    ["dnb", "https://services.dnb.de/sru/dnb.dma", "1.1", "MARC21-xml", "dnb.num", "dnb.num"],
    ["k10plus", "https://sru.k10plus.de/opac-de-627", "1.1", "marcxml", "pica.ism", "pica.isb"],
    ["bnf", "https://catalogue.bnf.fr/api/SRU", "1.2", "unimarcxchange", "bib.ismn", "bib.isbn"],
];
/// What goes before a library system's address, and its version, schema and index of all numbers.
const SYSTEMS: [[&str; 4]; 3] = [
    ["alma:", "1.2", "marcxml", "alma.standard_number"],
    ["folio:", "1.1", "usmarc", "identifiers.value"],
    ["", "1.1", "marcxml", "dc.identifier"],
];

pub(crate) struct Catalogue {
    /// The preset's name, or the server's.
    pub name: String,
    address: String,
    version: String,
    schema: String,
    index: String,
    isbn_index: Option<String>,
    agent: Agent,
}

impl Catalogue {
    /// `choice` is a preset's name or an address. Parameters in an address take precedence.
    pub fn new(
        choice: &str,
        index: Option<&str>,
        isbn_index: Option<&str>,
    ) -> Result<Self, Message> {
        let preset = PRESETS.into_iter().find(|preset| preset[0].eq_ignore_ascii_case(choice));
        let system =
            SYSTEMS.into_iter().find(|system| choice.to_ascii_lowercase().starts_with(system[0]));
        let [prefix, version, schema, all_numbers] = system.unwrap_or_default();
        let [name, address, version, schema, usual_index, usual_isbn_index] =
            preset.unwrap_or(["", &choice[prefix.len()..], version, schema, all_numbers, ""]);
        let (version, schema) = (version.to_owned(), schema.to_owned());
        let uri = address
            .parse::<Uri>()
            .ok()
            .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        let (uri, host) = uri
            .as_ref()
            .and_then(|uri| Some((uri, uri.host()?)))
            .ok_or_else(|| message!("catalogue.bad_address", name = choice))?;
        let index = index.unwrap_or(usual_index);
        // An index that is not named for ISMNs is taken to hold all standard numbers.
        let is_general = !index.to_ascii_lowercase().contains("ism");
        let isbn_index = isbn_index
            .or(Some(usual_isbn_index).filter(|name| !name.is_empty()))
            .or(is_general.then_some(index));
        for index in [Some(index), isbn_index].into_iter().flatten() {
            // In CQL a slash would start a modifier.
            let is_name = !index.is_empty()
                && index.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
            if !is_name {
                return Err(message!("catalogue.bad_index", name = index));
            }
        }
        #[expect(
            deprecated,
            reason = "it lacks post-quantum keys, but builds in a tenth of the time"
        )]
        let provider = rustls::crypto::ring::default_provider();
        // An institution's proxy signs with an authority that only the system knows.
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(provider.into());
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .timeout_global(Some(TIMEOUT))
            .http_status_as_error(false)
            // Numbers go only to the server that the user named.
            .max_redirects(0)
            .user_agent(concat!("ismn/", env!("CARGO_PKG_VERSION")));
        let name = if name.is_empty() { host } else { name }.to_owned();
        Ok(Self {
            name,
            address: address.into(),
            version,
            schema,
            index: index.into(),
            isbn_index: isbn_index.map(String::from),
            agent: proxy::agent(config, uri),
        })
    }

    /// Differs between catalogues that might answer differently.
    pub(super) fn identity(&self) -> String {
        format!(
            "{} {} {}",
            self.address,
            self.index,
            self.isbn_index.as_deref().unwrap_or_default()
        )
    }

    pub(super) fn ask(&self, ean: Ean13) -> Answer {
        // Catalogues do not equate the old form with the new, and some index the hyphens.
        let (index, forms) = match (Ismn::try_from(ean), &self.isbn_index) {
            (Ok(ismn), _) => (
                &self.index,
                vec![
                    ean.to_string(),
                    ismn.legacy().replace('-', ""),
                    ismn.to_string(),
                    ismn.legacy(),
                ],
            ),
            (_, Some(index)) => {
                (index, [ean.to_string()].into_iter().chain(isbn_10(ean)).collect())
            }
            (_, None) => {
                return Answer::NoMatch(Some(message!("lookup.no_isbn_index")));
            }
        };
        let query =
            forms.iter().map(|form| format!("{index}=\"{form}\"")).collect::<Vec<_>>().join(" or ");
        let usual = [
            ("operation", "searchRetrieve"),
            ("version", &self.version),
            ("recordSchema", &self.schema),
            ("startRecord", "1"),
            ("maximumRecords", "10"),
        ];
        let missing =
            usual.into_iter().filter(|(name, _)| !self.address.contains(&format!("{name}=")));
        let body = self
            .agent
            .get(&self.address)
            .query_pairs(missing)
            .query("query", query)
            .call()
            .and_then(|mut reply| {
                if let Some(refusal) = refusal(&reply) {
                    return Ok(Err(refusal));
                }
                reply.body_mut().with_config().limit(MAX_ANSWER_BYTES).read_to_vec().map(Ok)
            });
        match body {
            Ok(Ok(body)) => response::interpret(&body, ean, &self.name),
            Ok(Err(refusal)) => refusal,
            Err(ureq::Error::Timeout(_)) => {
                Answer::failed(message!("lookup.timeout", seconds = TIMEOUT.as_secs()))
            }
            Err(ureq::Error::BodyExceedsLimit(_)) => Answer::failed(message!("lookup.too_large")),
            Err(error) => {
                Answer::failed(message!("lookup.unreachable", cause = short(&error.to_string())))
            }
        }
    }
}

fn isbn_10(ean: Ean13) -> Option<String> {
    let body = &ean.as_str().strip_prefix("978")?[..9];
    let check = (1..)
        .zip(body.bytes())
        .map(|(weight, digit)| weight * usize::from(digit - b'0'))
        .sum::<usize>()
        % 11;
    Some(format!("{body}{}", &"0123456789X"[check..=check]))
}

fn refusal<T>(reply: &Response<T>) -> Option<Answer> {
    let header = |name: &str| reply.headers().get(name).and_then(|value| value.to_str().ok());
    let asked = header("retry-after").and_then(|value| {
        let until = || {
            jiff::fmt::rfc2822::parse(value)
                .ok()?
                .timestamp()
                .duration_since(jiff::Timestamp::now())
                .try_into()
                .ok()
        };
        value.parse().ok().map(Duration::from_secs).or_else(until)
    });
    let (cause, usual) = match reply.status().as_u16() {
        200..300 => return None,
        300..400 => (
            message!("lookup.moved", address = short(header("location").unwrap_or("?"))),
            Duration::ZERO,
        ),
        429 => (message!("lookup.too_many"), USUAL_WAIT),
        _ => (message!("lookup.status", status = reply.status().to_string()), Duration::ZERO),
    };
    Some(Answer::Failed { cause, wait: asked.unwrap_or(usual).min(LONGEST_WAIT) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn library_systems_have_their_own_dialects() {
        for (choice, expected) in [
            ("alma:https://library.example/view/sru/X", ["1.2", "marcxml", "alma.standard_number"]),
            ("folio:https://library.example/sru", ["1.1", "usmarc", "identifiers.value"]),
        ] {
            let it = Catalogue::new(choice, None, None).unwrap();
            assert_eq!([&it.version, &it.schema, &it.index], expected);
            assert_eq!(
                (it.name.as_str(), it.isbn_index.as_deref()),
                ("library.example", Some(expected[2]))
            );
        }
        assert!(Catalogue::new("https://library.example", Some("a=b or c"), None).is_err());
        assert_eq!(isbn_10("9780306406157".parse().unwrap()).unwrap(), "0306406152");
    }
}

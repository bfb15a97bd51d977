//! One SRU request.

use super::{Answer, response};
use crate::Ismn;
use anyhow::{Context, Result, ensure};
use std::time::Duration;
use ureq::Agent;
use ureq::http::{Response, Uri};

const TIMEOUT: Duration = Duration::from_secs(10);
const MAX_ANSWER_BYTES: u64 = 2 << 20;
/// How long to stay away after a 429 that does not say, and the most that one may ask for.
const USUAL_WAIT: Duration = Duration::from_secs(30);
const LONGEST_WAIT: Duration = Duration::from_secs(3600);

/// Name, address, SRU version, record schema and index.
const PRESETS: [[&str; 5]; 3] = [
    ["dnb", "https://services.dnb.de/sru/dnb.dma", "1.1", "MARC21-xml", "dnb.num"],
    ["k10plus", "https://sru.k10plus.de/opac-de-627", "1.1", "marcxml", "pica.ism"],
    ["bnf", "https://catalogue.bnf.fr/api/SRU", "1.2", "unimarcxchange", "bib.ismn"],
];

pub(crate) struct Catalogue {
    /// The preset's name, or the server's.
    pub name: String,
    address: String,
    version: &'static str,
    schema: &'static str,
    index: String,
    agent: Agent,
}

impl Catalogue {
    /// `choice` is a preset's name or an address. Parameters in an address take precedence.
    pub fn new(choice: &str, index: Option<&str>) -> Result<Self> {
        let preset = PRESETS.into_iter().find(|preset| preset[0].eq_ignore_ascii_case(choice));
        let [name, _, version, schema, usual_index] =
            preset.unwrap_or(["", "", "1.1", "marcxml", "dc.identifier"]);
        let address = preset.map_or(choice, |preset| preset[1]);
        let uri = address
            .parse::<Uri>()
            .ok()
            .filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        let host = uri.as_ref().and_then(Uri::host).with_context(|| {
            format!("{choice:?} is not a catalogue; give dnb, k10plus, bnf or an SRU address that starts with https://")
        })?;
        let index = index.unwrap_or(usual_index);
        let is_name = !index.is_empty()
            && index.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
        ensure!(is_name, "{index:?} is not the name of an index, such as dc.identifier");
        let mut config = Agent::config_builder()
            .timeout_global(Some(TIMEOUT))
            .http_status_as_error(false)
            // Numbers go only to the server that the user named.
            .max_redirects(0)
            .user_agent(concat!("ismn/", env!("CARGO_PKG_VERSION")));
        if matches!(host, "localhost" | "127.0.0.1" | "[::1]") {
            config = config.proxy(None);
        }
        let name = if name.is_empty() { host } else { name }.to_owned();
        Ok(Self {
            name,
            address: address.into(),
            version,
            schema,
            index: index.into(),
            agent: config.build().into(),
        })
    }

    /// Differs between catalogues that might answer differently.
    pub(super) fn identity(&self) -> String {
        format!("{} {}", self.address, self.index)
    }

    pub(super) fn ask(&self, ismn: Ismn) -> Answer {
        // Catalogues do not equate the old form with the new, and some index the hyphens.
        let forms = [
            ismn.ean().to_string(),
            ismn.legacy().replace('-', ""),
            ismn.to_string(),
            ismn.legacy(),
        ];
        let query = forms.map(|form| format!("{}=\"{form}\"", self.index)).join(" or ");
        let usual = [
            ("operation", "searchRetrieve"),
            ("version", self.version),
            ("recordSchema", self.schema),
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
            Ok(Ok(body)) => response::interpret(&body, ismn),
            Ok(Err(refusal)) => refusal,
            Err(ureq::Error::Timeout(_)) => {
                Answer::failed(format!("no answer within {} seconds", TIMEOUT.as_secs()))
            }
            Err(ureq::Error::BodyExceedsLimit(_)) => Answer::failed("the answer is too large"),
            Err(error) => Answer::failed(format!("the catalogue cannot be reached ({error})")),
        }
    }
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
            format!(
                "the catalogue has moved to {}",
                header("location").unwrap_or("another address")
            ),
            Duration::ZERO,
        ),
        429 => ("the catalogue asks for fewer requests".into(), USUAL_WAIT),
        _ => (format!("the catalogue answered {}", reply.status()), Duration::ZERO),
    };
    Some(Answer::Failed { cause, wait: asked.unwrap_or(usual).min(LONGEST_WAIT) })
}

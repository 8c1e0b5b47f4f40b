//! One exchange with one site: TLS, proxies, and the limits on time and size. Enter at [`Transport`].

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustls::CertificateError;
use ureq::Agent;
use ureq::http::{Request, Response};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};

use super::{AuthScheme, CalDavError, Url};
use crate::diagnostic::{excerpt, printable};

/// A listing of 100,000 resources fits.
const MAX_REPLY_MEGABYTES: u64 = 64;
/// How many times the timeout a whole body may take, however steadily it trickles.
const BODY_TIMEOUTS: u32 = 10;

#[derive(Clone, Debug)]
pub(crate) struct Options {
    /// What worked last time. Knowing it saves the request that only fetches a challenge.
    pub(crate) auth_scheme: Option<AuthScheme>,
    /// Certificates that are trusted in place of the system's.
    pub(crate) ca_file: Option<PathBuf>,
    pub(crate) allow_http: bool,
    /// How long the server may be silent.
    pub(crate) timeout: Duration,
}

impl Options {
    pub(crate) const USUAL_TIMEOUT: Duration = Duration::from_secs(30);
}

/// Keeps its connection open between requests.
pub(super) struct Transport {
    agent: Agent,
    host: String,
    /// When every exchange must be over, however steadily the server sends.
    pub(super) deadline: Option<Instant>,
}

impl Transport {
    pub(super) fn new(site: &Url, options: &Options) -> Result<Self, CalDavError> {
        let timeout = Some(options.timeout);
        let body_timeout = Some(options.timeout.saturating_mul(BODY_TIMEOUTS));
        let mut config = Agent::config_builder()
            .user_agent(concat!(env!("CARGO_PKG_NAME"), "/", env!("CARGO_PKG_VERSION")))
            .allow_non_standard_methods(true)
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_connect(timeout)
            .timeout_per_write(timeout)
            .timeout_per_read(timeout)
            .timeout_recv_response(timeout)
            .timeout_send_body(body_timeout)
            .timeout_recv_body(body_timeout)
            .tls_config(tls_config(options.ca_file.as_deref().filter(|_| site.is_https()))?);
        if site.is_loopback() {
            config = config.proxy(None);
        }
        Ok(Self { agent: config.build().new_agent(), host: site.authority(), deadline: None })
    }

    pub(super) fn exchange(&self, mut request: Request<&str>) -> Result<Response<Vec<u8>>, CalDavError> {
        if let Some(deadline) = self.deadline {
            let left = deadline.checked_duration_since(Instant::now());
            let left = left.ok_or_else(|| CalDavError::Stalled { host: self.host.clone() })?;
            request = self.agent.configure_request(request).timeout_global(Some(left)).build();
        }
        let response = if request.body().is_empty() {
            self.agent.run(request.map(|_| ()))
        } else {
            self.agent.run(request)
        };
        let (head, body) = response.map_err(|error| explain(error, &self.host))?.into_parts();
        // ureq's own limit counts the bytes before they are decompressed.
        let limit = MAX_REPLY_MEGABYTES << 20;
        let too_large = || CalDavError::TooLarge { host: self.host.clone(), megabytes: MAX_REPLY_MEGABYTES };
        if body.content_length().is_some_and(|length| length > limit) {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        let read = body.into_reader().take(limit + 1).read_to_end(&mut bytes);
        if read.map_err(|error| explain(error.into(), &self.host))? as u64 > limit {
            return Err(too_large());
        }
        Ok(Response::from_parts(head, bytes))
    }
}

/// The system's roots, or those of `SSL_CERT_FILE`, are read only when the first TLS connection is made.
fn tls_config(ca_file: Option<&Path>) -> Result<TlsConfig, CalDavError> {
    let roots = match ca_file {
        Some(path) => read_roots(path)?,
        None => RootCerts::PlatformVerifier,
    };
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds far faster than aws-lc")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    Ok(TlsConfig::builder().root_certs(roots).unversioned_rustls_crypto_provider(provider).build())
}

fn read_roots(path: &Path) -> Result<RootCerts, CalDavError> {
    let unusable = |reason: String| CalDavError::CaFile { path: path.to_owned(), reason };
    let pem = std::fs::read(path).map_err(|error| unusable(error.kind().to_string()))?;
    let mut certificates = Vec::new();
    for item in parse_pem(&pem) {
        if let PemItem::Certificate(certificate) = item.map_err(|_| unusable("it is damaged".to_owned()))? {
            certificates.push(certificate);
        }
    }
    if certificates.is_empty() {
        return Err(unusable("it holds none".to_owned()));
    }
    Ok(RootCerts::new_with_certs(&certificates))
}

fn explain(error: ureq::Error, host: &str) -> CalDavError {
    let host = host.to_owned();
    match error {
        ureq::Error::HostNotFound => CalDavError::NoSuchHost { host },
        ureq::Error::Timeout(_) => CalDavError::Stalled { host },
        ureq::Error::Rustls(error) => explain_tls(&error, host),
        ureq::Error::Io(error) => explain_io(&error, host),
        ureq::Error::Decompress(..) => CalDavError::Truncated { host },
        ureq::Error::Protocol(_) | ureq::Error::LargeResponseHeader(..) => {
            CalDavError::Malformed { host, reason: "it is not HTTP".to_owned() }
        }
        other => CalDavError::Unreachable { host, reason: quoted(&other) },
    }
}

fn explain_io(error: &io::Error, host: String) -> CalDavError {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, TimedOut, UnexpectedEof};
    if let Some(error) = error.get_ref().and_then(|inner| inner.downcast_ref::<rustls::Error>()) {
        return explain_tls(error, host);
    }
    match error.kind() {
        TimedOut => CalDavError::Stalled { host },
        UnexpectedEof | ConnectionReset | ConnectionAborted | BrokenPipe => CalDavError::Truncated { host },
        // The standard library has no kind of error for this.
        _ if error.to_string().starts_with("failed to lookup address") => CalDavError::NoSuchHost { host },
        kind => CalDavError::Unreachable { host, reason: kind.to_string() },
    }
}

fn explain_tls(error: &rustls::Error, host: String) -> CalDavError {
    match error {
        rustls::Error::InvalidCertificate(CertificateError::UnknownIssuer) => {
            CalDavError::UnknownIssuer { host }
        }
        rustls::Error::InvalidCertificate(read_problem) => {
            CalDavError::BadCertificate { host, reason: quoted(read_problem) }
        }
        other => CalDavError::Tls { host, reason: quoted(other) },
    }
}

fn quoted(reason: &impl ToString) -> String {
    printable(&excerpt(&reason.to_string())).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sync::RemoteError;

    #[test]
    fn a_failed_lookup_names_the_host_and_counts_as_offline() {
        let lookup = io::Error::other("failed to lookup address information: Name or service not known");
        for error in [ureq::Error::HostNotFound, ureq::Error::Io(lookup)] {
            let error = RemoteError::from(explain(error, "dav.example.org"));
            assert!(matches!(error, RemoteError::Offline(_)));
            assert!(error.to_string().starts_with("cannot find the host dav.example.org; check"));
        }
    }

    #[test]
    fn a_bad_certificate_is_told_from_an_unknown_one_and_is_not_offline() {
        let explained = |read_problem| {
            let error =
                io::Error::new(io::ErrorKind::InvalidData, rustls::Error::InvalidCertificate(read_problem));
            RemoteError::from(explain(ureq::Error::Io(error), "example.org"))
        };
        let (unknown, expired) =
            (explained(CertificateError::UnknownIssuer), explained(CertificateError::Expired));
        assert!(matches!((&unknown, &expired), (RemoteError::Failed(_), RemoteError::Failed(_))));
        assert!(unknown.to_string().contains("`ca_file`"));
        assert!(expired.to_string().contains("clock"));
    }
}

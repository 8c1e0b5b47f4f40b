//! TLS for the mock. Enter at [`accept`].

use std::net::TcpStream;
use std::sync::Arc;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivatePkcs8KeyDer};
use rustls::{ServerConfig, ServerConnection, StreamOwned};

/// Self-signed, for 127.0.0.1, from 1970 to 9999. Its Ed25519 key is 32 zero bytes.
pub(crate) const CERTIFICATE: &str = include_str!("certificate.pem");

/// What comes before an Ed25519 key in PKCS #8 (RFC 8410, 7).
const KEY_PREFIX: &[u8] = b"\x30\x2e\x02\x01\x00\x30\x05\x06\x03\x2b\x65\x70\x04\x22\x04\x20";

#[allow(deprecated, reason = "it uses ring, as the program does")]
pub(super) fn accept(socket: TcpStream) -> StreamOwned<ServerConnection, TcpStream> {
    let certificate = CertificateDer::from_pem_slice(CERTIFICATE.as_bytes()).unwrap();
    let key = PrivatePkcs8KeyDer::from([KEY_PREFIX, &[0; 32]].concat());
    let config =
        ServerConfig::builder().with_no_client_auth().with_single_cert(vec![certificate], key.into());
    StreamOwned::new(ServerConnection::new(Arc::new(config.unwrap())).unwrap(), socket)
}

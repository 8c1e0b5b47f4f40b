//! The logins that the mock can demand. Enter at [`Login`].

use http_auth::basic::encode_credentials;
use http_auth::{DigestClient, PasswordParams, parse_challenges};

use super::{Request, Response};

pub(crate) const USER: &str = "me";
/// The password, and the token.
pub(crate) const SECRET: &str = "s3cret-word";

pub(crate) enum Login {
    None,
    Basic,
    /// A nonce goes stale after so many uses.
    Digest {
        lifetime: usize,
        nonce: usize,
        uses: usize,
    },
    Bearer,
}

impl Login {
    pub(crate) fn digest(lifetime: usize) -> Self {
        Self::Digest { lifetime, nonce: 0, uses: 0 }
    }

    /// `None` if the request may go on.
    pub(super) fn challenge(&mut self, request: &Request) -> Option<Response> {
        let given = request.header("authorization").unwrap_or_default();
        let challenge = match self {
            Self::None => return None,
            Self::Basic if given == encode_credentials(USER, SECRET) => return None,
            Self::Basic => "Basic realm=\"mock\"".to_owned(),
            Self::Bearer if given == format!("Bearer {SECRET}") => return None,
            Self::Bearer => "Bearer realm=\"mock\"".to_owned(),
            Self::Digest { lifetime, nonce, uses } => {
                if uses < lifetime && given == expected_digest(request, *nonce, *uses + 1) {
                    *uses += 1;
                    return None;
                }
                (*nonce, *uses) = (*nonce + 1, 0);
                digest_challenge(*nonce)
            }
        };
        Some(Response::new(401, "").header("WWW-Authenticate", &challenge))
    }
}

fn digest_challenge(nonce: usize) -> String {
    format!("Digest realm=\"mock\", qop=\"auth\", nonce=\"n{nonce}\"")
}

/// The header of a client that uses the nonce for the `count`th time.
fn expected_digest(request: &Request, nonce: usize, count: usize) -> String {
    let given = request.header("authorization").unwrap_or_default();
    let client_nonce =
        given.split("cnonce=\"").nth(1).and_then(|rest| rest.split('"').next()).unwrap_or("none");
    let challenge = digest_challenge(nonce);
    let mut client = DigestClient::try_from(&parse_challenges(&challenge).unwrap()[0]).unwrap();
    let parameters = PasswordParams {
        username: USER,
        password: SECRET,
        uri: &request.path,
        method: &request.method,
        body: None,
    };
    let mut header = String::new();
    for _ in 0..count {
        header = client.respond_with_testing_cnonce(&parameters, client_nonce).unwrap();
    }
    header
}

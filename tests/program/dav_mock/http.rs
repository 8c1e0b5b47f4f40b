//! As much HTTP/1.1 as the mock needs, with ways to break it. Enter at [`Request`] and [`Response`].

use std::collections::HashMap;
use std::io::{self, BufRead, Read, Write};

#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) method: String,
    pub(crate) path: String,
    /// By their names in lower case.
    headers: HashMap<String, String>,
    pub(crate) body: String,
}

impl Request {
    /// `None` if the client has closed the connection.
    pub(super) fn read(stream: &mut impl BufRead) -> io::Result<Option<Self>> {
        let mut lines = stream.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty());
        let first = lines.next().unwrap_or_default();
        let [method, path, _] = first.split(' ').collect::<Vec<_>>()[..] else { return Ok(None) };
        let header =
            |line: String| line.split_once(": ").map(|(name, value)| (name.to_lowercase(), value.to_owned()));
        let headers: HashMap<_, _> = lines.filter_map(header).collect();
        let length = headers.get("content-length").map_or(0, |length| length.parse().unwrap());
        let body = io::read_to_string(stream.take(length))?;
        Ok(Some(Self { method: method.to_owned(), path: path.to_owned(), headers, body }))
    }

    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(String::as_str)
    }

    pub(crate) fn is_listing(&self) -> bool {
        self.method == "PROPFIND" && self.header("depth") == Some("1")
    }
}

#[derive(Clone, Copy)]
enum Delivery {
    Whole,
    /// The connection is closed after half of the body.
    Halfway,
    /// The connection is closed without a word.
    Cut,
    /// Nothing is sent until the client gives up.
    Stall,
    /// The body comes at ten bytes a second.
    Trickle,
}

#[derive(Clone)]
pub(crate) struct Response {
    status: u16,
    headers: Vec<(&'static str, String)>,
    body: Vec<u8>,
    delivery: Delivery,
}

impl Response {
    pub(crate) fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self { status, headers: Vec::new(), body: body.into(), delivery: Delivery::Whole }
    }

    /// Names the precondition that failed, as an element such as `<d:need-privileges/>`.
    pub(crate) fn error(status: u16, element: &str) -> Self {
        Self::new(
            status,
            format!("<d:error xmlns:d='DAV:' xmlns:c='urn:ietf:params:xml:ns:caldav'>{element}</d:error>"),
        )
    }

    pub(crate) fn redirect(status: u16, location: &str) -> Self {
        Self::new(status, "").header("Location", location)
    }

    pub(crate) fn cut() -> Self {
        Self { delivery: Delivery::Cut, ..Self::new(200, "") }
    }

    pub(crate) fn stall() -> Self {
        Self { delivery: Delivery::Stall, ..Self::new(200, "") }
    }

    pub(crate) fn trickling(self) -> Self {
        Self { delivery: Delivery::Trickle, ..self }
    }

    pub(crate) fn cut_halfway(self) -> Self {
        Self { delivery: Delivery::Halfway, ..self }
    }

    /// Replaces any header of that name.
    pub(crate) fn header(self, name: &'static str, value: &str) -> Self {
        let mut response = self.without(name);
        response.headers.push((name, value.to_owned()));
        response
    }

    pub(crate) fn without(mut self, name: &str) -> Self {
        self.headers.retain(|(own, _)| *own != name);
        self
    }

    pub(crate) fn rewritten(self, rewrite: impl FnOnce(&str) -> String) -> Self {
        Self { body: rewrite(str::from_utf8(&self.body).unwrap()).into_bytes(), ..self }
    }

    /// Returns whether the connection stays open.
    pub(super) fn send(&self, stream: &mut (impl Read + Write)) -> io::Result<bool> {
        let body = match self.delivery {
            Delivery::Whole => &self.body[..],
            Delivery::Halfway => &self.body[..self.body.len() / 2],
            Delivery::Trickle => &[],
            Delivery::Cut => return Ok(false),
            Delivery::Stall => return io::copy(stream, &mut io::sink()).map(|_| false),
        };
        let mut head = format!("HTTP/1.1 {} Mock\r\nContent-Length: {}\r\n", self.status, self.body.len());
        for (name, value) in &self.headers {
            head.push_str(&format!("{name}: {value}\r\n"));
        }
        stream.write_all(&[head.as_bytes(), b"\r\n", body].concat())?;
        stream.flush()?;
        if matches!(self.delivery, Delivery::Trickle) {
            for byte in &self.body {
                std::thread::sleep(std::time::Duration::from_millis(100));
                stream.write_all(&[*byte])?;
            }
        }
        Ok(matches!(self.delivery, Delivery::Whole))
    }
}

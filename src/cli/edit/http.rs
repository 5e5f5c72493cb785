//! As much HTTP as the editor's page needs: one request to a connection, on loopback.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

const LARGEST_HEAD: u64 = 16 << 10;
pub const LARGEST_BODY: usize = 8 << 20;
const PATIENCE: Duration = Duration::from_secs(10);

/// What a request has to know to be answered.
pub struct Door {
    /// As in a `Host` header.
    pub host: String,
    pub token: String,
}

pub struct Request {
    pub method: String,
    /// What follows the token.
    pub path: String,
    pub body: Vec<u8>,
}

impl Door {
    pub fn address(&self) -> String {
        format!("http://{}/{}/", self.host, self.token)
    }

    /// The error is the status to refuse with. No body is read before the head has passed.
    pub fn admit(&self, stream: &TcpStream) -> Result<Request, &'static str> {
        const BAD: &str = "400 Bad Request";
        stream
            .set_read_timeout(Some(PATIENCE))
            .and_then(|()| stream.set_write_timeout(Some(PATIENCE)))
            .or(Err(BAD))?;
        let mut reader = BufReader::new(stream).take(LARGEST_HEAD);
        let mut head = Vec::new();
        while !head.ends_with(b"\r\n\r\n") {
            reader.read_until(b'\n', &mut head).ok().filter(|length| *length > 0).ok_or(BAD)?;
        }
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut request = httparse::Request::new(&mut headers);
        request.parse(&head).or(Err(BAD))?;
        let values = |name: &'static str| {
            let named =
                request.headers.iter().filter(move |header| header.name.eq_ignore_ascii_case(name));
            named.map(|header| String::from_utf8_lossy(header.value))
        };
        let (token, path) = request
            .path
            .and_then(|path| path.strip_prefix('/')?.split_once('/'))
            .unwrap_or_default();
        let is_ours = is_same(token, &self.token)
            && values("host").eq([self.host.as_str()])
            && values("origin").all(|origin| origin.strip_prefix("http://") == Some(&self.host));
        if !is_ours {
            return Err("403 Forbidden");
        }
        if values("transfer-encoding").next().is_some() {
            return Err("411 Length Required");
        }
        let length = values("content-length").next().map_or(Ok(0), |length| length.parse());
        let mut body = vec![
            0;
            length
                .ok()
                .filter(|length| *length <= LARGEST_BODY)
                .ok_or("413 Content Too Large")?
        ];
        reader.into_inner().read_exact(&mut body).or(Err(BAD))?;
        Ok(Request {
            method: request.method.unwrap_or_default().to_owned(),
            path: path.to_owned(),
            body,
        })
    }
}

/// In a time that does not tell how much of a guess was right.
fn is_same(guess: &str, secret: &str) -> bool {
    guess.len() == secret.len()
        && guess.bytes().zip(secret.bytes()).fold(0, |sum, (a, b)| sum | (a ^ b)) == 0
}

pub fn respond(mut stream: &TcpStream, status: &str, kind: &str, body: &[u8]) -> io::Result<()> {
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\nContent-Length: {}\r\nConnection: close\r\n\
         Cache-Control: no-store\r\nReferrer-Policy: same-origin\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\n\r\n",
        body.len()
    );
    stream.write_all(&[head.as_bytes(), body].concat())?;
    stream.shutdown(Shutdown::Write)
}

/// Waits a moment, and says whether the page has given its request up.
pub fn is_abandoned(stream: &TcpStream) -> bool {
    let _ = stream.set_read_timeout(Some(Duration::from_millis(1)));
    match stream.peek(&mut [0]) {
        Ok(length) => length == 0,
        Err(error) => !matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut),
    }
}

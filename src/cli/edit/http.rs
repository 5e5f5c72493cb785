//! As much HTTP as the editor's page needs: one request to a connection, on loopback.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

use super::door::{Caller, Door};
use super::refusal::Refusal;

const LARGEST_HEAD: u64 = 16 << 10;
pub const LARGEST_BODY: usize = 8 << 20;
const PATIENCE: Duration = Duration::from_secs(10);

pub struct Request {
    pub method: String,
    /// What follows the token.
    pub path: String,
    pub body: Vec<u8>,
}

/// No body is read before the head has passed the door.
pub fn read_request(stream: &TcpStream, door: &Door) -> Result<Request, Refusal> {
    stream
        .set_read_timeout(Some(PATIENCE))
        .and_then(|()| stream.set_write_timeout(Some(PATIENCE)))
        .or(Err(Refusal::Malformed))?;
    let mut reader = BufReader::new(stream).take(LARGEST_HEAD);
    let mut head = Vec::new();
    while !head.ends_with(b"\r\n\r\n") {
        let length = reader.read_until(b'\n', &mut head).ok();
        length.filter(|length| *length > 0).ok_or(Refusal::Malformed)?;
    }
    let mut headers = [httparse::EMPTY_HEADER; 64];
    let mut request = httparse::Request::new(&mut headers);
    request.parse(&head).or(Err(Refusal::Malformed))?;
    let values = |name: &str| {
        let named = request.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
        Vec::from_iter(named.map(|header| String::from_utf8_lossy(header.value).into_owned()))
    };
    let target = request.path.unwrap_or_default();
    let path = door.admit(&Caller { target, hosts: values("host"), origins: values("origin") })?;
    if !values("transfer-encoding").is_empty() {
        return Err(Refusal::NoLength);
    }
    let length = values("content-length").first().map_or(Ok(0), |length| length.parse()).ok();
    let length = length.filter(|length| *length <= LARGEST_BODY).ok_or(Refusal::TooLarge)?;
    let mut body = vec![0; length];
    reader.into_inner().read_exact(&mut body).or(Err(Refusal::Malformed))?;
    Ok(Request { method: request.method.unwrap_or_default().to_owned(), path, body })
}

pub fn respond(stream: &TcpStream, kind: &str, body: &[u8]) -> io::Result<()> {
    send(stream, "200 OK", &format!("Content-Type: {kind}; charset=utf-8"), body)
}

pub fn refuse(stream: &TcpStream, refusal: &Refusal) -> io::Result<()> {
    let mut headers = "Content-Type: text/plain; charset=utf-8".to_owned();
    if let Refusal::MovedTo(path) = refusal {
        headers += &format!("\r\nLocation: {path}");
    }
    send(stream, refusal.status(), &headers, format!("{}\n", refusal.reason()).as_bytes())
}

fn send(mut stream: &TcpStream, status: &str, headers: &str, body: &[u8]) -> io::Result<()> {
    let head = format!(
        "HTTP/1.1 {status}\r\n{headers}\r\nContent-Length: {}\r\nConnection: close\r\n\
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

//! Who is answered: a request with the token, by a loopback name, from the page's own origin.
//!
//! The port is not compared with ours, since ssh or a container may forward another. What keeps out
//! DNS rebinding is the name: no stranger's page can be served from a loopback one.

use std::net::{Ipv4Addr, Ipv6Addr};

use super::refusal::Refusal;

const USUAL_PORT: u16 = 80;

pub struct Door {
    pub port: u16,
    pub token: String,
}

/// What a request says of itself. A header may be missing, or be there several times.
pub struct Caller<'a> {
    pub target: &'a str,
    pub hosts: Vec<String>,
    pub origins: Vec<String>,
}

impl Door {
    pub fn address(&self) -> String {
        format!("http://{}:{}/{}/", Ipv4Addr::LOCALHOST, self.port, self.token)
    }

    /// What follows the token. That is looked at last, so no other refusal tells whether it was right.
    pub fn admit(&self, caller: &Caller) -> Result<String, Refusal> {
        let [host] = &caller.hosts[..] else { return Err(Refusal::OtherHost) };
        let host = loopback(host).ok_or(Refusal::OtherHost)?;
        let is_own = |origin: &String| {
            origin.strip_prefix("http://").and_then(loopback).is_some_and(|own| own == host)
        };
        if !caller.origins.iter().all(is_own) {
            return Err(Refusal::OtherOrigin);
        }
        let target = caller.target.strip_prefix('/').unwrap_or_default();
        let (token, path) =
            target.split_once('/').map_or((target, None), |(token, path)| (token, Some(path)));
        if !is_same(token, &self.token) {
            return Err(Refusal::NoToken);
        }
        // Without the slash, the page's own requests would leave the token out.
        path.map(str::to_owned).ok_or_else(|| Refusal::MovedTo(format!("/{token}/")))
    }
}

/// The name and the port in `name[:port]`, if the name can only mean this machine.
fn loopback(authority: &str) -> Option<(String, u16)> {
    let (name, port) = match authority.rsplit_once(':') {
        Some((name, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => {
            (name, port.parse().ok()?)
        }
        _ => (authority, USUAL_PORT),
    };
    let is_loopback = match name.strip_prefix('[').and_then(|name| name.strip_suffix(']')) {
        Some(address) => address.parse().is_ok_and(|address: Ipv6Addr| address.is_loopback()),
        None => {
            name.eq_ignore_ascii_case("localhost")
                || name.parse().is_ok_and(|address: Ipv4Addr| address.is_loopback())
        }
    };
    is_loopback.then(|| (name.to_ascii_lowercase(), port))
}

/// In a time that does not tell how much of a guess was right.
fn is_same(guess: &str, secret: &str) -> bool {
    guess.len() == secret.len()
        && guess.bytes().zip(secret.bytes()).fold(0, |sum, (a, b)| sum | (a ^ b)) == 0
}

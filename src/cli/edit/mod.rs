//! `penrose edit`

mod door;
mod draft;
mod drafts;
mod engine;
mod file;
mod http;
mod private;
mod refusal;
mod state;
mod token;
mod worker;

use std::io;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use penrose::editor::{self, Host};
use penrose::{Error, Language};
use serde_json::{Value, json};

use super::{Done, terminal};
use door::Door;
use drafts::Drafts;
use engine::Engine;
use file::File;
use refusal::Refusal;

const MOST_CONNECTIONS: usize = 64;

#[derive(Args)]
pub struct Edit {
    /// The program, which need not exist yet [default: none; start from an example]
    file: Option<PathBuf>,
    /// The port to listen on, at 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    port: u16,
    /// Only print the address
    #[arg(long)]
    no_open: bool,
    /// Answer the server's requests on standard input
    #[arg(long, hide = true, exclusive = true)]
    worker: bool,
    /// Answer one request on standard input, as a running editor of an earlier release asks
    #[arg(long, hide = true, exclusive = true)]
    answer: bool,
}

struct Server {
    door: Door,
    engine: Engine,
    file: Option<File>,
    drafts: Drafts,
}

impl Edit {
    pub fn execute(&self) -> Done {
        if self.worker {
            return terminal::print(|out| worker::work(&mut io::stdin().lock(), out)).map(|()| 0);
        }
        if self.answer {
            let request = io::read_to_string(io::stdin())
                .map_err(|error| Error::reading(Path::new("the request"), error))?;
            return terminal::print(|out| out.write_all(editor::answer(&request).as_bytes()))
                .map(|()| 0);
        }
        self.file.iter().try_for_each(|path| Language::of_path(path).map(drop))?;
        let file = self.file.clone().map(File::new);
        file.iter().try_for_each(|file| file.read().map(drop))?;
        let (listener, door) = listen(self.port).map_err(|error| {
            Error::usage(
                format!("cannot listen on port {}: {error}", self.port),
                "give another --port, or none",
            )
        })?;
        let engine = Engine::new();
        terminal::print(|out| writeln!(out, "{}", door.address()))?;
        terminal::report(&"The editor is at that address; press Ctrl-C to stop.");
        let drafts = Drafts::of(self.file.clone());
        drafts.tidy().iter().for_each(|message| terminal::report(message));
        if !self.no_open && open::that_detached(door.address()).is_err() {
            terminal::report(&"warning: no browser could be started; open the address in one");
        }
        let server = Arc::new(Server { door, engine, file, drafts });
        for stream in
            listener.incoming().flatten().filter(|_| Arc::strong_count(&server) <= MOST_CONNECTIONS)
        {
            let server = Arc::clone(&server);
            std::thread::spawn(move || server.serve(&stream));
        }
        Ok(0)
    }
}

fn listen(port: u16) -> io::Result<(TcpListener, Door)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    let port = listener.local_addr()?.port();
    let token = token::random()?;
    Ok((listener, Door { port, token }))
}

impl Server {
    fn serve(&self, stream: &TcpStream) -> io::Result<()> {
        let refuse = |refusal| http::refuse(stream, &refusal);
        let request = match http::read_request(stream, &self.door) {
            Ok(request) => request,
            Err(refusal) => return refuse(refusal),
        };
        let in_json = |result: Result<Value, Error>| {
            result.unwrap_or_else(|error| json!({"error": error.to_string()})).to_string().into()
        };
        let (kind, body) = match (&request.method[..], &request.path[..], &self.file) {
            ("GET", "", _) => ("text/html", editor::page(Host::Local)),
            ("POST", "ask", _) => {
                let answer = self.engine.answer(&request.body, || http::is_abandoned(stream))?;
                return http::respond(stream, "text/plain", &answer)
                    .map(|()| self.engine.prepare());
            }
            ("GET", "file", file) => {
                ("application/json", in_json(file.as_ref().map_or(Ok(Value::Null), File::read)))
            }
            ("POST", "save", Some(file)) => match serde_json::from_slice(&request.body) {
                Ok(save) => ("application/json", in_json(file.save(save))),
                Err(_) => return refuse(Refusal::Malformed),
            },
            ("POST", "drafts", _) => match serde_json::from_slice(&request.body) {
                Ok(request) => ("application/json", in_json(self.drafts.answer(request))),
                Err(_) => return refuse(Refusal::Malformed),
            },
            _ => return refuse(Refusal::NoSuchPage),
        };
        http::respond(stream, kind, &body)
    }
}

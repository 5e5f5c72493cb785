//! Why a request is not answered. The words are fixed, so they repeat nothing of the request, and
//! tell nothing of the token or the file.

pub enum Refusal {
    /// Only for one who has the token.
    MovedTo(String),
    Malformed,
    OtherHost,
    OtherOrigin,
    NoToken,
    NoSuchPage,
    NoLength,
    TooLarge,
}

impl Refusal {
    pub fn status(&self) -> &'static str {
        match self {
            Self::MovedTo(_) => "307 Temporary Redirect",
            Self::Malformed => "400 Bad Request",
            Self::OtherHost | Self::OtherOrigin | Self::NoToken => "403 Forbidden",
            Self::NoSuchPage => "404 Not Found",
            Self::NoLength => "411 Length Required",
            Self::TooLarge => "413 Content Too Large",
        }
    }

    pub fn reason(&self) -> &'static str {
        match self {
            Self::MovedTo(_) => "This address needs a slash at its end.",
            Self::Malformed => "This request cannot be read.",
            Self::OtherHost => {
                "This server answers only at localhost, 127.0.0.1 or [::1]. From another machine, forward its port with ssh -L."
            }
            Self::OtherOrigin => "This server answers only its own page.",
            Self::NoToken => {
                "This address is incomplete or out of date. Open the whole address that was printed when the server started."
            }
            Self::NoSuchPage => "There is no such page. Open the address as it was printed.",
            Self::NoLength => "A request has to give its Content-Length.",
            Self::TooLarge => "A request may have at most 8 MiB.",
        }
    }
}

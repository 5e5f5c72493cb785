"""Lexers for Pygments, which finds them through the entry points in `pyproject.toml`.

None of them makes an error token, whatever the text. A page may show a mistake on purpose, and an
error token would fail `sphinx-build -W`.
"""

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Text

SPACE = (r"\s+", Text.Whitespace)
SHEBANG = (r"\A#![^'\"|\n]*penrose.*", Comment.Hashbang)
LINE_COMMENT = (r"//.*", Comment.Single)
ANYTHING = (r".", Text)

# The same kinds as in a picture's legend.
GLYPHS = [
    (r"[<>|^v;]", Keyword),
    (r"[0-9πϕφe]", Number),
    (r"[-+*/!()=_SCg]", Operator),
    (r"[:#~s{}dcau\[\]]", Name.Variable),
    (r"[ilwnIWLN]", Name.Function),
]


class PenroseLexer(RegexLexer):
    """A string runs along a path and not along a line, so only one within a line is coloured."""

    name = "Penrose"
    aliases = ["pen", "penrose", "pr", "painrose"]
    filenames = ["*.pen", "*.pr"]
    tokens = {
        "root": [
            SPACE,
            (r"#.*", Comment.Single),
            (r"[^:\n]*:", Name.Label, "glyphs"),
            (".+", Text),
        ],
        "glyphs": [
            (r"\n", Text.Whitespace, "#pop"),
            (r"'.*?'|\".*?\"|`.?|['\"]", String),
            *GLYPHS,
            ANYTHING,
        ],
    }


class FlowLexer(RegexLexer):
    name = "Flow"
    aliases = ["flow"]
    filenames = ["*.flow"]
    keywords = "if elif else while do loop break continue for each def fn return end"
    tokens = {
        "root": [
            SHEBANG,
            SPACE,
            LINE_COMMENT,
            (r"'[^']*'|\"[^\"]*\"|`[\s\S]", String),
            (r"@-?[0-9]+(\.[0-9]+)?", Number),
            (words(keywords.split(), prefix="@", suffix="(?![A-Za-z0-9])"), Keyword),
            (r"@[A-Za-z0-9]+", Name.Decorator),
            (r"(\$|->)[A-Za-z][A-Za-z0-9]*|\|\[?[-A-Za-z0-9\s]*\]?\|", Name.Variable),
            *GLYPHS,
            ANYTHING,
        ]
    }


class LAngLexer(RegexLexer):
    name = "L-ang"
    aliases = ["l", "l-ang"]
    filenames = ["*.l"]
    tokens = {
        "root": [
            SHEBANG,
            (r"^[ \t]*\}(?=[ \t]*$)", Punctuation),
            (r"\n|[^\S\n]+", Text.Whitespace),
            LINE_COMMENT,
            (r"/\*[\s\S]*?(\*/|\Z)", Comment.Multiline),
            (r"(config|init|rules|operations|axiom|iterations)(?![a-z_])", Keyword),
            (r"#\w+", Number.Hex),
            (r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", Number),
            (r"[a-z_]+(?=\()", Name.Function),
            (r"[a-z_]+", Name),
            # A brace is a symbol, except where it opens or closes a block.
            (r"[(),:]|\{(?=[ \t]*$)", Punctuation),
            (r"[-A-Z+\[\]{}^<>@;=?]", String.Symbol),
            ANYTHING,
        ]
    }


class RivuletLexer(RegexLexer):
    name = "Rivulet"
    aliases = ["riv", "rivulet"]
    filenames = ["*.riv"]
    tokens = {
        "root": [
            SPACE,
            (r"[╵╶╷╴]+", Keyword),
            (r"[─│╭┌╮┐╰└╯┘]+", Number),
            (r"[^\s╵╶╷╴─│╭┌╮┐╰└╯┘]+", Comment),
        ]
    }


class RillLexer(RegexLexer):
    name = "Rill"
    aliases = ["rill"]
    filenames = ["*.rill"]
    tokens = {
        "root": [
            SPACE,
            (r"#.*", Comment.Single),
            (r"list\d+|i\b", Name.Variable),
            (r"\d+", Number),
            (r"[a-z]+", Keyword),
            (r"[-+*/%^=<>!≤≥≠]+", Operator),
            (r"[\[\](),:]", Punctuation),
            ANYTHING,
        ]
    }


class PatternizerLexer(RegexLexer):
    """Reads the 2024 revision, in which a bracket or a comment ends a word."""

    name = "Patternizer"
    aliases = ["pat", "patternizer"]
    filenames = ["*.pat"]
    inside = r"(?:(?!//|--|#\()[^\s()])"
    end = rf"(?!{inside})"
    tokens = {
        "root": [
            SHEBANG,
            SPACE,
            (r"(//|--).*", Comment.Single),
            (r"#?\(|\)", Punctuation),
            (rf"(call|[hTtpP]):{inside}*", String),
            (rf"[-+]?(0[xX][0-9a-fA-F]+|(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?){end}", Number),
            (rf"(if|else|while|for|endif|end|return|#[a-z]+){end}", Keyword),
            (rf"[$=][a-z]+{end}", Name.Variable),
            (rf"[-+*/%<>=!]+?{end}", Operator),
            (rf"{inside}+", Name.Builtin),
        ]
    }


class DiagramLexer(RegexLexer):
    """The content of a `penrose-diagram` block: a diagram's name, and perhaps a coordinate."""

    name = "Penrose diagram"
    aliases = ["penrose-diagram"]
    tokens = {"root": [SPACE, (r"[a-z]+", Keyword), (r"[A-Z]+", Name.Label), ANYTHING]}

"""The lexers, as Pygments, Sphinx and MkDocs find them."""

import random
import re
import subprocess
from pathlib import Path

import pytest
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, String, Text

from penrose_lang._command import FILE_NAME

PROJECT = Path(__file__).parents[2]
EXAMPLES = sorted(path for path in PROJECT.glob("examples/**/*") if FILE_NAME.fullmatch(path.name))

# For each name of a block: a text, and some of its tokens.
SAMPLES = {
    "pen penrose pr painrose": (
        "# a: b\nAE-e:'#1'#2+N;",
        {"# a: b": Comment, "AE-e:": Name.Label, "'#1'": String, "#": Name.Variable, ";": Keyword},
    ),
    "flow": (
        "@def iffy `' |a| @end @-2.5 @iffy 1->a '//' // it's",
        {
            "@def": Keyword,
            "@iffy": Name.Decorator,
            "@-2.5": Number,
            "->a": Name.Variable,
            "'//'": String,
            "// it's": Comment,
        },
    ),
    "l l-ang": (
        "operations {\n  F: line(-2) /* a\nb */\n}\naxiom: F+",
        {"axiom": Keyword, "+": String, "line": Name.Function, "-2": Number, "/* a\nb */": Comment},
    ),
    "riv rivulet": ("one ╵ ╰──╮", {"one": Comment, "╵": Keyword, "╰──╮": Number}),
    "rill": (
        "append 5 to list1 # a",
        {"append": Keyword, "5": Number, "list1": Name.Variable, "# a": Comment},
    ),
    "pat patternizer": (
        "-2 for $th p:_|. >= floor end// a",
        {"-2": Number, "end": Keyword, "p:_|.": String, ">=": Operator, "// a": Comment},
    ),
    "penrose-diagram": ("ribbons CAE", {"ribbons": Keyword, "CAE": Name.Label}),
}
BLOCKS = {name: sample for names, sample in SAMPLES.items() for name in names.split()}


def tokens(lexer, text):
    found = [(kind, value) for _, kind, value in lexer.get_tokens_unprocessed(text)]
    assert "".join(value for _, value in found) == text
    assert not [value for kind, value in found if kind in Error]
    return found


def test_every_language_of_the_command_has_a_lexer_and_an_extension():
    usage = subprocess.check_output(["penrose", "run", "--help"], encoding="utf-8")
    listed = re.search(r"does not say:\s+(.*?\sor\s+\w+)", usage, re.DOTALL)[1]
    extensions = set(re.findall(r"\w+", listed)) - {"or"}
    assert all(FILE_NAME.fullmatch(f"a.{extension}") for extension in extensions)
    # Pygments has its own lexer for Lua.
    assert extensions - set(BLOCKS) == {"lua"}


@pytest.mark.parametrize("name", BLOCKS)
def test_words_get_their_kinds(name):
    text, wanted = BLOCKS[name]
    kinds = {value: kind for kind, value in tokens(get_lexer_by_name(name), text)}
    for value, kind in wanted.items():
        assert kinds[value] in kind, value


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_every_character_of_an_example_is_recognised(path):
    found = tokens(get_lexer_for_filename(path.name), path.read_text(encoding="utf-8"))
    assert not [value for kind, value in found if kind is Text and value.strip()]


@pytest.mark.parametrize("names", SAMPLES)
def test_no_text_makes_an_error_token(names):
    lexer = get_lexer_by_name(names.split()[0])
    alphabet = "".join(text for text, _ in SAMPLES.values()) + '\n\n\r\t\0"é😀'
    generator = random.Random(1)
    for _ in range(300):
        tokens(lexer, "".join(generator.choices(alphabet, k=30)))


def blocks(opening):
    return "".join(f"```{opening % name}\n{text}\n```\n\n" for name, (text, _) in BLOCKS.items())


def coloured_blocks(path):
    found = re.findall(r"<pre>.*?</pre>", path.read_text(encoding="utf-8"), re.DOTALL)
    return sum('<span class="k">' in block for block in found)


def test_sphinx_colours_the_blocks_without_a_warning(tmp_path):
    includes = [
        f".. literalinclude:: {path.name}\n   :language: {path.suffix[1:]}\n\n" for path in EXAMPLES
    ]
    files = {
        "conf.py": "extensions = ['myst_parser']",
        "index.rst": "Examples\n========\n\n.. toctree::\n\n   figures\n\n" + "".join(includes),
        "figures.md": "# Figures\n\n"
        + blocks('%s figure=a.svg theme=dark alt="A b"')
        + blocks("{code-block} %s")
        + "```flow file=a.flow figure=a.svg\n```\n",
        **{path.name: path.read_text(encoding="utf-8") for path in EXAMPLES},
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    subprocess.run(["sphinx-build", "-W", "-q", ".", "out"], cwd=tmp_path, check=True)
    assert coloured_blocks(tmp_path / "out/figures.html") == 2 * len(BLOCKS)
    assert coloured_blocks(tmp_path / "out/index.html") >= len(EXAMPLES) > 20


def test_mkdocs_colours_the_blocks(tmp_path):
    settings = "site_name: a\nmarkdown_extensions: [attr_list, pymdownx.superfences]"
    (tmp_path / "mkdocs.yml").write_text(settings)
    (tmp_path / "docs").mkdir()
    page = blocks("%s") + blocks('{.%s figure=img/a.svg theme=dark alt="A b"}')
    (tmp_path / "docs/index.md").write_text(page, encoding="utf-8")
    subprocess.run(["mkdocs", "build", "--strict", "--quiet"], cwd=tmp_path, check=True)
    assert coloured_blocks(tmp_path / "site/index.html") == 2 * len(BLOCKS)

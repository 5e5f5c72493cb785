"""The module and the command, as the wheel installs them."""

import json
import os
import pickle
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import pytest

import penrose_lang
from penrose_lang import PenroseError, PenroseWarning, layout, render, run, tiles, tiling

EXAMPLES = Path(__file__).parents[2] / "examples"
SUM = ":nn+N;"


def command(*arguments, text=""):
    done = subprocess.run(["penrose", *arguments], input=text.encode(), capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_wheel_works_without_rust():
    assert not shutil.which("cargo") and not shutil.which("rustc")
    assert Path(penrose_lang.__file__).is_relative_to(sys.prefix)
    assert Path(penrose_lang.__file__).with_name("py.typed").exists()
    assert command("run", "-", "--lang=pen", "--input=2 3", text=SUM) == b"5"


def test_the_command_is_found_without_a_path():
    python = [sys.executable, "-m", "penrose_lang", "--version"]
    assert subprocess.check_output(python, env={**os.environ, "PATH": ""}) == command("--version")


def test_a_program_is_text_or_a_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("-a sum π.pen").write_text(SUM, encoding="utf-16")
    Path("no extension").write_text("nn+N")
    for source, options in [
        (SUM, {}),
        ("nn+N // like a.flow\n", {"lang": "flow"}),
        ("-a sum π.pen", {}),
        (Path("no extension"), {"lang": "flow"}),
    ]:
        assert run(source, input="2 3", **options)["output"] == "5"


@pytest.mark.parametrize("name", ["rivulet/fibonacci.rill", "l-ang/hilbert.l", "countdown.pen"])
def test_a_run_is_the_commands_json(name):
    assert run(EXAMPLES / name) == json.loads(command("run", EXAMPLES / name, "--json"))


def test_input_arrives_whole():
    text = "-π\0" * 50_000
    assert run(":lW;", input=text)["output"] == text
    assert run(":nN;", input=0)["output"] == "0"
    assert run(":nN;", input=b"7")["output"] == "7"
    assert run(":iN;")["output"] == "-1"
    with pytest.raises(TypeError, match="input_file"):
        run(SUM, input=[2, 3])


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        (
            {"theme": "dark", "width": 300, "matching_rules": True},
            "--theme dark --width 300 --matching-rules",
        ),
        ({"caption": False, "listing": False, "title": None}, "--no-caption"),
        ({"steps": [1, 3]}, "--steps 1,3"),
        (
            {"highlight": ["line:4=a", "steps:1..2=b"]},
            "--highlight line:4=a --highlight steps:1..2=b",
        ),
        ({"color": {"ink": "#f00", "paper": "#ff0"}}, "--color ink=#f00 --color paper=#ff0"),
        ({"title": "--help", "format": "png"}, "--title=--help --format png"),
    ],
)
def test_keywords_are_the_commands_options(options, flags):
    path = EXAMPLES / "countdown.pen"
    assert render(path, **options).data == command("render", path, "-o-", *flags.split())


def test_a_poster_has_its_size_and_colours():
    poster = tiling(scale="20mm", size=(210, "297mm"), fill=["#123456", "#abcdef"], editable=True)
    flags = "--scale 20mm --size 210x297mm --fill #123456,#abcdef --editable"
    assert poster.data == command("tiling", "-o-", *flags.split())


def test_a_picture_is_saved_in_the_format_of_its_name(tmp_path):
    picture = tiling(size=(60, 40))
    picture.save(tmp_path / "a.svg")
    picture.save(str(tmp_path / "a.png"))
    assert (tmp_path / "a.svg").read_bytes() == picture.data
    assert struct.unpack(">II", (tmp_path / "a.png").read_bytes()[16:24]) == (60, 40)
    with pytest.raises(PenroseError, match="txt"):
        picture.save(tmp_path / "a.txt")
    assert not (tmp_path / "a.txt").exists()


def test_a_layout_runs_and_can_be_kept():
    flow = "3 @while : @do :N 1- @end"
    first = layout(flow, layout="page")
    assert run(first)["output"] == "321"

    def glyph_lines(text):
        return sorted(line for line in text.splitlines() if not line.startswith("#"))

    assert glyph_lines(layout(flow, like=first)) == glyph_lines(first) != glyph_lines(layout(flow))


def test_tiles_of_a_program_and_of_the_bare_tiling():
    glyphs = {tile["column"]: tile for tile in tiles(":23+N;") if "glyph" in tile}
    assert [glyphs[column]["glyph"] for column in range(2, 7)] == list("23+N;")
    assert set(glyphs[2]) == set(penrose_lang.Tile.__annotations__)
    tile = tiles(size="200x100")[-1]
    assert tile == json.loads(command("tile", tile["coordinate"], "--json"))
    with pytest.raises(PenroseError, match="not on tiles"):
        tiles(EXAMPLES / "l-ang/hilbert.l")


def test_an_error_has_its_place(tmp_path):
    path = tmp_path / "a: b.flow"
    path.write_text("1 2+\n  @whlie")
    with pytest.raises(PenroseError) as caught:
        render(path)
    for error in [caught.value, pickle.loads(pickle.dumps(caught.value))]:
        assert (error.file, error.line, error.column, error.status) == (str(path), 2, 3, 2)
        assert "@whlie" in error.message and "\n" not in error.message
        assert "^^^^^^" in str(error) and "help: " in str(error)


@pytest.mark.parametrize(
    ("source", "options", "wanted"),
    [
        (SUM, {"them": "dark"}, "--theme"),
        (SUM, {"theme": "drak"}, "drak"),
        (SUM, {"watch": True}, "--watch"),
        ("missing.flow", {}, "missing.flow"),
        ("1 2+N", {}, "lang="),
    ],
)
def test_a_bad_request_says_what_is_wrong(source, options, wanted):
    with pytest.raises(PenroseError, match=wanted) as caught:
        render(source, **options)
    assert caught.value.status == 2 and "Usage" not in str(caught.value)


def test_a_fault_or_a_limit_keeps_what_was_done():
    with pytest.raises(PenroseError) as fault:
        run(":7N12[;")
    assert (fault.value.status, fault.value.column, fault.value.result["output"]) == (1, 6, "7")
    with pytest.raises(PenroseError) as fault:
        render(":7N12[;")
    assert b"<svg" in fault.value.result.data
    with pytest.raises(PenroseError) as limit:
        run(":123N;", max_steps=2)
    assert (limit.value.status, limit.value.result["stack"]) == (3, [1, 2])


def test_a_warning_names_the_callers_line():
    with pytest.warns(PenroseWarning, match="1:4: warning: `s`") as caught:
        assert run(":12sN;", lang="pr")["output"] == "1 "
    assert [warning.filename for warning in caught] == [__file__]

"""Run spatial programs and draw them, by calling the `penrose` command.

A program is its text, or the path of its file. A string counts as a path if it is one line that
ends in one of the languages' extensions. Text is read as `.pen` unless `lang` says otherwise.

Any other keyword is an option of the command, with `_` for `-`: `max_steps=100` is
`--max-steps 100`.
"""

import json
from typing import Any, TypedDict

from ._command import Call, Option, Source
from ._messages import PenroseError, PenroseWarning
from ._picture import Picture

__all__ = [
    "PenroseError",
    "PenroseWarning",
    "Picture",
    "Tile",
    "layout",
    "render",
    "run",
    "tiles",
    "tiling",
]


class _BlankTile(TypedDict):
    coordinate: str
    shape: str
    corners: list[list[float]]
    exact: list[list[int]]
    neighbors: dict[str, str]


class Tile(_BlankTile, total=False):
    """The fields of `penrose tile --json`. Only a tile with a glyph has the four below."""

    glyph: str
    line: int
    column: int
    visits: int


def render(source: Source, *, format: str = "svg", **options: Option) -> Picture:
    """Run a program and draw it, as `penrose render` does."""
    return _draw(Call("render", source, options), format)


def tiling(*, format: str = "svg", **options: Option) -> Picture:
    """Draw the bare tiling, as `penrose tiling` does."""
    return _draw(Call("tiling", None, options), format)


def run(source: Source, **options: Option) -> dict[str, Any]:
    """Run a program, and return what `penrose run --json` prints.

    For Penrose and flow, the keys are `status`, `steps`, `output` and `stack`.
    """
    result: dict[str, Any] = Call("run", source, options).result(["--json"], json.loads)
    return result


def layout(source: Source, **options: Option) -> str:
    """Lay flow out as `.pen` text, or `.rill` as `.riv` text. Here text is flow by default."""
    return Call("layout", source, options).result([], bytes.decode)


def tiles(source: Source | None = None, **options: Option) -> list[Tile]:
    """The tiles in the picture of a program, or without a program those of the bare tiling."""
    call = Call("tiling" if source is None else "render", source, options)
    found: list[Tile] | None = call.result(
        _printing("json"), lambda it: json.loads(it).get("tiles")
    )
    if found is None:
        advice = 'for the lines of L-ang, give format="json" to render'
        raise PenroseError(f"error: this program is not on tiles\n  help: {advice}", 2)
    return found


def _printing(format: str) -> list[str]:
    return ["--output=-", f"--format={format}"]


def _draw(call: Call, format: str) -> Picture:
    return call.result(_printing(format), lambda data: Picture(data, format.lower(), call))

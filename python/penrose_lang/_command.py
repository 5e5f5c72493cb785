"""Finding the command, turning keywords into its arguments, and running it."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TypeVar

from ._messages import PenroseError, report

Source = str | os.PathLike[str]
Option = Source | float | Iterable[str | float] | Mapping[str, str | float] | None
Result = TypeVar("Result")

FILE_NAME = re.compile(r".*\.(pen|pr|flow|l|riv|rill|pat|lua)", re.IGNORECASE)


@cache
def executable() -> str:
    """The command that came with this module. A notebook often lacks its folder on the PATH."""
    name = "penrose.exe" if os.name == "nt" else "penrose"
    packages = Path(__file__).parent.parent
    wheels = metadata.distributions(name="penrose-lang", path=[str(packages)])
    recorded = [packages / it for wheel in wheels for it in wheel.files or [] if it.name == name]
    # `pip install --target` moves the command after recording its place, and a clone has no record.
    for path in [packages / "bin" / name, *recorded, shutil.which(name)]:
        if path and os.path.isfile(path):
            return os.path.normpath(path)
    raise FileNotFoundError("the `penrose` command is missing; install penrose-lang again")


def _execute(arguments: list[str], stdin: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    # Jupyter asks for colour even in a pipe, and that would hide the places in the messages.
    environment = {**os.environ, "NO_COLOR": "1"}
    command = [executable(), *arguments]
    return subprocess.run(command, input=stdin, capture_output=True, env=environment, check=False)


@cache
def _flags_of(command: str) -> dict[str, str]:
    """Each flag in a command's help with the form of its value, such as `WxH`."""
    text = _execute([command, "--help"]).stdout.decode()
    return dict(re.findall(r"^ {2,6}(?:-\w, )?(--[\w-]+)(?: <(.*?)>)?", text, re.MULTILINE))


def _arguments(command: str, keyword: str, value: Option) -> list[str]:
    name = keyword.replace("_", "-")
    if value is None:
        return []
    if value is True:
        return [f"--{name}"]
    if value is False:
        return [f"--no-{name}"] if f"--no-{name}" in _flags_of(command) else []
    if isinstance(value, os.PathLike):
        values = [os.fspath(value)]
    elif isinstance(value, Mapping):
        values = [f"{key}={item}" for key, item in value.items()]
    elif isinstance(value, Iterable) and not isinstance(value, str):
        values = [str(item) for item in value]
        form = _flags_of(command).get(f"--{name}", "")
        if values and ("," in form or "WxH" in form):
            values = [("," if "," in form else "x").join(values)]
    else:
        values = [str(value)]
    return [f"--{name}={item}" for item in values]


def _is_text(source: object) -> bool:
    return isinstance(source, str) and not FILE_NAME.fullmatch(source)


@dataclass(frozen=True)
class Call:
    """A command with its program, if it takes one, and its options."""

    command: str
    source: Source | None
    options: Mapping[str, Option]

    def result(self, flags: list[str], read: Callable[[bytes], Result]) -> Result:
        """Runs the command with these further flags, and gives what it prints to `read`."""
        with tempfile.TemporaryDirectory(prefix="penrose-") as folder:
            options = self._options_with_files(Path(folder))
            file, text = [], ""
            if _is_text(self.source):
                file, text = ["-"], str(self.source)
                default = "flow" if self.command == "layout" else "pen"
                options["lang"] = options.get("lang") or default
                if self.command == "render":
                    # The caption would otherwise say `<stdin>`.
                    options.setdefault("title", "Program")
            elif self.source is not None:
                file = ["--", os.fspath(self.source)]
            words = [word for it in options.items() for word in _arguments(self.command, *it)]
            done = _execute([self.command, *flags, *words, *file], text.encode())
        error = report(done.stderr.decode(errors="replace"))
        if done.returncode == 0:
            return read(done.stdout)
        is_guessed = options.get("lang") != self.options.get("lang")
        if is_guessed and done.returncode == 2 and error.startswith("<stdin>"):
            error += f"\n  note: this was read as .{options['lang']}; give lang= if it is not"
            error += ', as in lang="flow"' if options["lang"] == "pen" else ""
        try:
            result = read(done.stdout) if done.stdout else None
        except ValueError:
            result = None
        raise PenroseError(error, done.returncode, result)

    def _options_with_files(self, folder: Path) -> dict[str, Option]:
        """Moves long texts into files, because the system limits the length of an argument."""
        options = dict(self.options)
        given = options.pop("input", None)
        if given is not None and options.get("input_file") is not None:
            raise TypeError("give either input or input_file")
        if isinstance(given, str | bytes | int | float):
            options["input_file"] = path = folder / "input"
            path.write_bytes(given if isinstance(given, bytes) else str(given).encode())
        elif given is not None:
            raise TypeError("input is text, bytes or a number; name a file with input_file")
        if _is_text(like := options.get("like")):
            options["like"] = path = folder / "like.pen"
            path.write_bytes(str(like).encode())
        return options

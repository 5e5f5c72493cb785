"""A drawn picture, in a notebook and on disk."""

import base64
import html
import os
from pathlib import Path

from ._command import Call


class Picture:
    """What `render` and `tiling` return. As the last value of a cell, it shows itself in Jupyter.

    Attributes:
        data: The bytes of its file.
        format: That file's extension, such as `svg`.
    """

    def __init__(self, data: bytes, format: str, call: Call) -> None:
        self.data = data
        self.format = format
        self._call = call

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to a file. If the extension names another format, it is drawn again in that."""
        if Path(path).suffix.lower() == f".{self.format}":
            Path(path).write_bytes(self.data)
        else:
            self._call.result([f"--output={os.fspath(path)}"], bytes)

    def __repr__(self) -> str:
        return f"<Picture: {self.format}, {len(self.data):,} bytes>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        match self.format:
            case "svg":
                return {"image/svg+xml": self.data.decode()}
            case "png":
                return {"image/png": self._base64()}
            case "pdf":
                return {"application/pdf": self._base64()}
            case "gif":
                # nbconvert leaves out an `image/gif`.
                source = f"data:image/gif;base64,{self._base64()}"
                return {"text/html": f'<img alt="An animation of the run" src="{source}">'}
            case "html":
                # The player is a whole page, whose styles and keys must not reach the notebook.
                page = html.escape(self.data.decode())
                size = 'style="width: 100%; height: 640px; border: 0"'
                frame = f'title="Player" sandbox="allow-scripts" {size}'
                return {"text/html": f'<iframe {frame} srcdoc="{page}"></iframe>'}
            case _:
                return {}

    def _base64(self) -> str:
        return base64.b64encode(self.data).decode()

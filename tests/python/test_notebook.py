"""Pictures and errors in a notebook that a real kernel runs."""

import base64
import html
import re
from xml.etree import ElementTree

import nbformat
from nbclient import NotebookClient

CELLS = {
    "import": "import penrose_lang as penrose",
    "svg": "picture = penrose.render('nn+N', lang='flow', input='2 3')\npicture",
    "png": "penrose.tiling(size=(60, 40), format='png')",
    "gif": "penrose.render(':1N;', format='gif', width=200)",
    "player": "penrose.render(':1N;', format='html')",
    "save": "picture.save('sum.pdf')",
    "error": "penrose.run('1 @whlie', lang='flow')",
}


def test_a_notebook_shows_pictures_and_errors(tmp_path, monkeypatch):
    for folder in ["IPYTHONDIR", "JUPYTER_DATA_DIR"]:
        monkeypatch.setenv(folder, str(tmp_path / folder))
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS.values())))
    NotebookClient(notebook, allow_errors=True).execute(cwd=tmp_path)
    nbformat.validate(notebook)
    outputs = dict(zip(CELLS, (cell.outputs for cell in notebook.cells), strict=True))
    assert outputs["import"] == outputs["save"] == []

    def shown(name, kind):
        [output] = outputs[name]
        return output.data[kind]

    assert "output: 5" in "".join(ElementTree.fromstring(shown("svg", "image/svg+xml")).itertext())
    assert base64.b64decode(shown("png", "image/png")).startswith(b"\x89PNG")
    assert base64.b64decode(re.search('base64,(.*?)"', shown("gif", "text/html"))[1])[:3] == b"GIF"
    player = re.fullmatch(
        '<iframe [^<>]* srcdoc="([^"<]*)"></iframe>', shown("player", "text/html")
    )
    assert "</script>" in html.unescape(player[1])
    assert (tmp_path / "sum.pdf").read_bytes().startswith(b"%PDF")
    [error] = outputs["error"]
    assert error.ename == "PenroseError" and error.evalue.startswith("<stdin>:1:3: error: ")

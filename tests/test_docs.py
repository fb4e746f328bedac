import doctest
import re
import runpy
import shutil

import pytest
from support import ROOT

import nx_fuzzy as nf

PAGES = [
    page
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    if "```pycon" in page.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page.name, None, None)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(examples)
    assert attempted > 0 == failed


def test_quickstart(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "docs/examples/quickstart.py"))
    lines = capsys.readouterr().out.splitlines()
    assert lines[1:4] == lines[5:8]
    assert [line.split()[0] for line in lines[10:13]] == ["2", "8", "30"]
    assert (tmp_path / "quickstart.png").read_bytes().startswith(b"\x89PNG")


def test_no_example_escapes_the_tests():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        assert "```python" not in page.read_text(encoding="utf-8"), page.name


def test_the_reference_lists_every_public_name():
    listed = re.findall(r"`(\w+)`", (ROOT / "docs/api.md").read_text(encoding="utf-8"))
    assert set(nf.__all__) <= set(listed)

"""Every Python block of the README and the docs runs: a page in one namespace, in a new folder."""

import re
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^( *)```python[^\n]*\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


def blocks(text):
    """The code of each block, after as many blank lines as make tracebacks point into the page."""
    for match in BLOCK.finditer(text):
        yield "\n" * text.count("\n", 0, match.start(2)) + textwrap.dedent(match[2])


def test_blocks_are_found_with_their_line_numbers():
    page = "# Title\n```python\na = 1\n```\n```sh\nls\n```\n- item\n  ```python\n  b = 2\n  ```\n"
    assert list(blocks(page)) == ["\n" * 2 + "a = 1\n", "\n" * 9 + "b = 2\n"]


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if "```python" in page.read_text(encoding="utf-8")],
    ids=lambda page: page.relative_to(ROOT).as_posix(),
)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch, restore_threads):
    text = page.read_text(encoding="utf-8")
    examples = list(blocks(text))
    assert len(examples) == text.count("```python"), "a block is not closed"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    # Without a display, `plt.show()` only warns.
    if "matplotlib" in text:
        monkeypatch.setattr("matplotlib.pyplot.show", lambda *args, **kwargs: None)
    namespace = {"__name__": "__main__"}
    for code in examples:
        exec(compile(code, page, "exec"), namespace)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")

"""Every block of the README and the docs is run or checked, and every link leads somewhere.

The blocks of a page run in order, in one namespace and one new folder with a copy of examples/.
`Page` has a method for each language that it knows, and any other fails.
"""

import contextlib
import json
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

import pytest

import orthobar as ob
from orthobar._cli import main

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
FENCED = re.compile(r"^( *)```([^\n]*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)

#: Programs that install, build or test. They take minutes, so their lines are only checked.
TOOLS = {"bash", "cc", "cibuildwheel", "cmake", "gfortran", "pip", "pytest", "python"}
#: Where the code of compiled languages comes from. Other tests compile these files.
SOURCES = [*(ROOT / "examples").rglob("*.*"), *(ROOT / "include").glob("*.*")]
SUFFIXES = {"c": (".c", ".h"), "cpp": (".cpp",), "fortran": (".f90",), "cmake": (".txt",)}
#: Blocks that a test of their own takes from the page.
COMPILED_FROM_THE_PAGE = {("adding-a-model.md", "cpp"): "models/test_adding_a_model.py"}


class Block(NamedTuple):
    language: str
    title: str | None  # the name of a file, from ```toml title="job.toml"
    line: int
    code: str


def blocks(text):
    prose = FENCED.sub("", text)
    assert not re.search(r"```|~~~", prose), "a block is not closed"
    assert not re.search(r"(?m)^ {4,}(orthobar|pip|import) ", prose), "only formulas are indented"
    for match in FENCED.finditer(text):
        title = re.search(r'title="(.+)"', match[2])
        line = text.count("\n", 0, match.start(3))
        yield Block(match[2].partition(" ")[0], title and title[1], line, textwrap.dedent(match[3]))


def commands(script):
    for line in re.split(r"\n|&&", script.replace("\\\n", " ")):
        if words := shlex.split(line, comments=True):
            yield words


def code_lines(text):
    return "".join(f"\n{line.strip()}" for line in text.splitlines() if line.strip()) + "\n"


@contextlib.contextmanager
def own_scheduler(words):
    """The command, with a scheduler of this process in place of the one that it names."""
    if "--scheduler" not in words:
        yield words
        return
    distributed = pytest.importorskip("distributed")
    local = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, processes=False, **local) as cluster:
        at = words.index("--scheduler") + 1
        yield [*words[:at], cluster.scheduler_address, *words[at + 1 :]]


class Page:
    def __init__(self, path, text):
        self.path, self.text = path, text
        self.namespace = {"__name__": "__main__"}

    def run(self):
        found = list(blocks(self.text))
        for index, block in enumerate(found):
            place = f"{self.path.name}, line {block.line}"
            if block.title:
                used = any(block.title in later.code for later in found[index + 1 :])
                assert used, f"{place}: no later block reads {block.title}"
                Path(block.title).write_text(block.code, encoding="utf-8")
            elif block.language in SUFFIXES:
                self.check_excerpt(block, place)
            else:
                run = getattr(self, f"run_{block.language}", None)
                assert run, f"{place}: cannot run a {block.language!r} block that has no title"
                run(block, place)

    def run_python(self, block, place):
        # The blank lines make a traceback point into the page.
        exec(compile("\n" * block.line + block.code, self.path, "exec"), self.namespace)

    def run_json(self, block, place):
        assert json.loads(block.code)["format"] == "orthobar-model", place
        ob.from_json(block.code)

    def run_sh(self, block, place):
        subprocess.run(["sh", "-n"], input=block.code.encode(), check=True)
        for words in commands(block.code):
            where = f"{place}: {shlex.join(words)}"
            if words[0] == "orthobar":
                with own_scheduler(words) as command:
                    assert main(command[1:]) == 0, where
            else:
                assert words[0] in TOOLS or words[0].startswith("./"), f"{where}: unknown program"
                self.check_tool(words, where)

    def check_tool(self, words, where):
        """Its files, extras and requirements are those of this project."""
        required = PROJECT["build-system"]["requires"]
        installable = {re.match(r"[\w-]+", each)[0] for each in required} | TOOLS | {"ninja"}
        for word in words[1:]:
            if extras := re.fullmatch(r"\.\[(.+)\]", word):
                known = PROJECT["project"]["optional-dependencies"]
                assert set(extras[1].split(",")) <= set(known), f"{where}: unknown extra"
            elif re.match(r"(\.ci|bench|cpp|examples|include|tests|tools)/", word):
                assert (ROOT / word).exists(), f"{where}: no such file"
            elif words[:2] == ["pip", "install"] and word[0].isalpha() and word != "install":
                assert word in installable, f"{where}: unknown requirement"
        for inner in re.findall(r"\$\(orthobar ([^)]*)\)", " ".join(words)):
            assert main(inner.split()) == 0, where

    def check_excerpt(self, block, place):
        if test := COMPILED_FROM_THE_PAGE.get((self.path.name, block.language)):
            assert self.path.name in (ROOT / "tests" / test).read_text(encoding="utf-8")
            return
        files = [each for each in SOURCES if each.suffix in SUFFIXES[block.language]]
        texts = [code_lines(each.read_text(encoding="utf-8")) for each in files]
        assert any(code_lines(block.code) in each for each in texts), f"{place}: in no example"


def every_page(condition=lambda text: True):
    chosen = [page for page in PAGES if condition(page.read_text(encoding="utf-8"))]
    return pytest.mark.parametrize("page", chosen, ids=lambda page: str(page.relative_to(ROOT)))


@every_page(lambda text: "```" in text or "\n    " in text)
def test_the_blocks_of_a_page_run(page, tmp_path, monkeypatch, restore_threads):
    text = page.read_text(encoding="utf-8")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    # Without a display, `plt.show()` only warns.
    if "matplotlib" in text:
        monkeypatch.setattr("matplotlib.pyplot.show", lambda *args, **kwargs: None)
    Page(page, text).run()
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("```python\nassert 1 == 2, 'ran'\n```", "ran"),
        ("- item\n  ```python\n  assert 1 == 2, 'ran'\n  ```", "ran"),
        ("```python\n", "not closed"),
        ("Type\n\n    orthobar models\n", "only formulas"),
        ("\n```rust\nfn main() {}\n```", "line 2: cannot run a 'rust' block"),
        ("```\nls\n```", "cannot run a '' block"),
        ("```toml\na = 1\n```", "cannot run a 'toml' block"),
        ('```toml title="a.toml"\na = 1\n```', "no later block reads a.toml"),
        ("```sh\npytest && orthobar saturation unobtainium\n```", "saturation unobtainium"),
        ("```sh\nmake\n```", "unknown program"),
        ("```sh\npip install '.[tests]'\n```", "unknown extra"),
        ("```sh\npython bench/absent.py\n```", "no such file"),
        ("```c\nint absent;\n```", "in no example"),
    ],
)
def test_a_faulty_page_fails(text, fault, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(AssertionError, match=fault):
        Page(tmp_path / "page.md", text).run()


def links(page):
    """The file and the anchor of each link within the project."""
    prose = FENCED.sub("", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", FENCED.sub("", page.read_text(encoding="utf-8")))
    return [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@every_page()
def test_the_links_of_a_page_lead_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{target.name}#{anchor}"


def test_every_page_is_linked_from_another():
    linked = {target for page in PAGES for target, _ in links(page) if target != page}
    assert [page.name for page in PAGES[1:] if page.resolve() not in linked] == []


def test_the_citation_is_of_this_version():
    assert f"\nversion: {ob.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")

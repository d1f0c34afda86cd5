"""A report as one HTML page, which needs no other file."""

import base64
import io
import math
import re
from collections.abc import Iterable, Iterator
from html import escape

import matplotlib

from orthobar._papers.report import Beside, Cell, Chapter, Plot, Report, Section, Table

_TITLE = "The papers behind orthobar, recomputed"
_PIXELS_PER_INCH = 90
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 68rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 3.5rem; padding-top: 1rem; border-top: 2px solid #222; }
h3 { margin-top: 2.5rem; }
p, li, figcaption { max-width: 52rem; }
a { color: #0072b2; }
figure { margin: 1.5rem 0 2rem; overflow-x: auto; break-inside: avoid; }
figcaption { font-size: 0.9rem; color: #444; margin: 0.5rem 0; }
img { max-width: 100%; height: auto; }
table { border-collapse: collapse; font-size: 0.875rem; font-variant-numeric: tabular-nums;
        border-top: 1.5px solid #222; border-bottom: 1.5px solid #222; }
thead { border-bottom: 1px solid #222; vertical-align: bottom; }
th, td { padding: 0.2rem 0.6rem; text-align: right; }
td { white-space: nowrap; }
th[colspan] { text-align: center; }
thead tr + tr th { font-weight: normal; color: #555; }
tbody tr:nth-child(even) { background: #f5f7f9; }
.words { text-align: left; }
.printed, th[colspan] { border-left: 1px solid #ccc; }
mark { background: #ffe2c2; font-weight: 600; padding: 0 0.2rem; }
aside { border-left: 4px solid #d55e00; background: #fdf6f0; padding: 0.1rem 1rem; }
.remarks { font-size: 0.85rem; color: #8a3d00; }
"""


def render(report: Report) -> str:
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{_TITLE}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
            f"<h1>{_TITLE}</h1>",
            _tag("p", " ".join(report.method)),
            "<p>A difference is our value less the printed one. It is <mark>marked</mark> where it "
            "exceeds one unit of the last printed digit, plus three standard errors for a "
            "simulation.</p>",
            *_contents(report),
            *(line for chapter in report.chapters for line in _chapter(chapter)),
            "</body>\n</html>\n",
        ]
    )


def _tag(name: str, text: str, attributes: str = "") -> str:
    """An element with plain text, in which a symbol such as ε_ab gets its subscript."""
    content = re.sub(r"(?<=\b\w)_(\w+)", r"<sub>\1</sub>", escape(text))
    return f"<{name}{attributes and ' '}{attributes}>{content}</{name}>"


def _list(items: Iterable[str], attributes: str = "") -> str:
    return f"<ul{attributes and ' '}{attributes}>{''.join(_tag('li', i) for i in items)}</ul>"


def _contents(report: Report) -> Iterator[str]:
    yield '<figure><table><thead><tr><th class="words">Paper</th><th class="words">Subject</th>'
    yield "<th>Numbers compared</th><th>Marked</th></tr></thead><tbody>"
    for chapter in report.chapters:
        link = _tag("a", chapter.paper.citation, f'href="#{escape(chapter.name)}"')
        compared = chapter.comparisons()
        yield f'<tr><td class="words">{link}</td>'
        yield _tag("td", chapter.paper.subject, 'class="words"')
        yield f"<td>{len(compared)}</td><td>{sum(each.differs for each in compared)}</td></tr>"
    yield "</tbody></table></figure>"


def _chapter(chapter: Chapter) -> Iterator[str]:
    paper = chapter.paper
    yield _tag("h2", f"{paper.citation}: {paper.subject}", f'id="{escape(chapter.name)}"')
    yield f"<aside><h4>What is not reproduced, and why</h4>{_list(paper.not_reproduced)}</aside>"
    for section in chapter.sections:
        yield from _section(section)


def _section(section: Section) -> Iterator[str]:
    yield _tag("h3", section.title)
    for exhibit in section.exhibits:
        caption = _tag("figcaption", exhibit.caption)
        if isinstance(exhibit, Plot):
            yield from ("<figure>", _image(exhibit), caption, "</figure>")
        else:
            yield from ("<figure>", caption, *_table(exhibit), "</figure>")
    if section.remarks:
        yield _list(section.remarks, 'class="remarks"')


def _image(plot: Plot) -> str:
    drawing = io.BytesIO()
    # Without a date and random identifiers, the same numbers give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "orthobar", "svg.fonttype": "path"}):
        plot.figure.savefig(drawing, format="svg", metadata={"Date": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(drawing.getvalue()).decode()
    width = round(plot.figure.get_figwidth() * _PIXELS_PER_INCH)
    return f'<img alt="{escape(plot.caption)}" width="{width}" src="{source}">'


def _table(table: Table) -> Iterator[str]:
    columns = list(zip(*table.rows, strict=True))
    triple = [isinstance(column[0], Beside) for column in columns]
    alignments = ['class="words"' * any(map(_is_words, column)) for column in columns]
    yield "<table><thead><tr>"
    for heading, is_triple, alignment in zip(table.headings, triple, alignments, strict=True):
        span = 'colspan="3"' if is_triple else f'rowspan="{1 + any(triple)}" {alignment}'
        yield _tag("th", heading, span.strip())
    if any(triple):
        yield "</tr><tr>"
        yield '<th class="printed">printed</th><th>ours</th><th>difference</th>' * sum(triple)
    yield "</tr></thead><tbody>"
    for row in table.rows:
        yield f"<tr>{''.join(map(_cells, row, alignments))}</tr>"
    yield "</tbody></table>"


def _is_words(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:1].isalpha()


def _cells(cell: Cell, alignment: str) -> str:
    if isinstance(cell, str):
        return _tag("td", _with_minus(cell), alignment)
    printed = _tag("td", _with_minus(cell.printed), 'class="printed"')
    if cell.ours is None:
        return printed + '<td colspan="2">not computed</td>'
    place = cell.last_digit - 1
    if 0 < cell.error < math.inf:
        place = math.floor(math.log10(cell.error)) - 1
    decimals = max(-place, 0)
    ours = f"{cell.ours:.{decimals}f}" + f" ± {cell.error:.{decimals}f}" * bool(cell.error)
    rounded = round(cell.difference, decimals)
    difference = _with_minus(f"{rounded:+.{decimals}f}" if rounded else f"{0:.{decimals}f}")
    shown = _tag("mark", difference) if cell.differs else difference
    return f"{printed}{_tag('td', _with_minus(ours))}<td>{shown}</td>"


def _with_minus(text: str) -> str:
    return re.sub(r"^-(?=\d)", "−", text)

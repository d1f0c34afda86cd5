"""The names of the papers. Their modules load Matplotlib, so they are imported when needed."""

import importlib
import re
import unicodedata

from orthobar._errors import unknown
from orthobar._papers.report import Paper

#: By the name of its module, the words that also select a paper.
PAPERS = {
    "benavides2003": "benavides guevara 2003",
    "bryan1987": "bryan prausnitz 1987",
    "robles": "robles lopez haro",
    "desouza1999": "desouza souza deiters 1999",
    "trejos2018": "trejos pizio sokolowski 2018",
}
_FILLERS = {"and", "de", "et", "al"}


def resolve(text: str) -> str:
    """The name of a paper, from any of its authors or its year."""
    plain = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    words = set(re.findall(r"[a-z]+|\d+", plain.encode("ascii", "ignore").decode())) - _FILLERS
    for name, known in PAPERS.items():
        if words and words <= set(known.split()):
            return name
    raise unknown("paper", text, PAPERS)


def load(name: str) -> Paper:
    paper: Paper = importlib.import_module(f"{__package__}.{name}").PAPER
    return paper

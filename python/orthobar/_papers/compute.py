"""From the names of papers to a report."""

import functools
import warnings
from collections.abc import Callable, Sequence

import orthobar as ob
from orthobar._papers import catalog, simulations
from orthobar._papers.report import Chapter, Exhibits, Report, Section
from orthobar._papers.simulations import Effort, Simulator

#: Takes the present section's title, the sections done (with a fraction) and the sections in all.
Progress = Callable[[str, float, int], object]


def compute(names: Sequence[str], effort: Effort, progress: Progress) -> Report:
    papers = {name: catalog.load(name) for name in names}
    total = sum(len(paper.sections) for paper in papers.values())

    def advance(title: str, finished: int, cycles: int, all_cycles: int) -> None:
        progress(title, finished + cycles / all_cycles, total)

    chapters, finished = [], 0
    for name, paper in papers.items():
        sections = []
        for title, make in paper.sections.items():
            report = functools.partial(advance, f"{name}: {title}", finished)
            report(0, 1)
            sections.append(_section(title, make(Simulator(effort, report))))
            report(1, 1)
            finished += 1
        chapters.append(Chapter(name, paper, sections))
    return Report(chapters, _method(effort))


def _section(title: str, exhibits: Exhibits) -> Section:
    section = Section(title)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ob.ValidityWarning)
        section.exhibits.extend(exhibits)
    section.remarks += dict.fromkeys(f"Warning: {each.message}" for each in caught)
    return section


def _method(effort: Effort) -> list[str]:
    return [
        f"Computed by orthobar {ob.__version__}.",
        "Real fluids are the reference equations of orthobar.Reference.",
        f"A typical simulation has {effort.particles} particles and {effort.cycles} cycles, after "
        f"half as many of equilibration, from seed {simulations.SEED}. Error bars and ± are one "
        "standard error.",
        *(
            ["This is a quick report: its simulations are short, and some have not settled."]
            if effort.cycles < simulations.FULL.cycles
            else []
        ),
    ]

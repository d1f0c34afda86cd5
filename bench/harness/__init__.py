"""What a benchmark suite is written with.

A suite is a module of ``suites`` with a docstring (a title, a blank line, then its method in
Markdown), ``PEERS`` (the distributions it is timed against) and ``run(quick)``, which yields rows.
"""

from harness.child import in_child, peak_memory
from harness.rows import Count, Listed, Ratio, Row, format_time
from harness.timing import Contender, Timing, check_agreement, each, race, speedup, threads

__all__ = [
    "Contender",
    "Count",
    "Listed",
    "Ratio",
    "Row",
    "Timing",
    "check_agreement",
    "each",
    "format_time",
    "in_child",
    "peak_memory",
    "race",
    "speedup",
    "threads",
]

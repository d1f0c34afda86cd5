"""What a benchmark suite is written with.

A suite is a module of ``suites`` with a docstring (a title, a blank line, then its method in
Markdown), ``PEERS`` (the distributions it is timed against) and ``run(quick)``, which yields rows.
"""

from harness.child import in_child, peak_memory
from harness.rows import Count, Listed, Ratio, Row, format_time
from harness.timing import Contender, Timing, check_agreement, each, race, speedup, threads
from harness.trial import Entry, array_entry, scalar_entry, trial

__all__ = [
    "Contender",
    "Count",
    "Entry",
    "Listed",
    "Ratio",
    "Row",
    "Timing",
    "array_entry",
    "check_agreement",
    "each",
    "format_time",
    "in_child",
    "peak_memory",
    "race",
    "scalar_entry",
    "speedup",
    "threads",
    "trial",
]

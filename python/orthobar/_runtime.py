"""Threads and vector instructions."""

import operator
from typing import Any

from orthobar import _core
from orthobar._errors import InputError


def set_num_threads(count: int) -> None:
    """Set how many threads an array call may use. Results do not depend on it.

    Parameters
    ----------
    count : int
        From 1 to 1024. Until this is called, the count is ``ORTHOBAR_NUM_THREADS`` or else the
        number of processors this process may use.
    """
    try:
        wanted = operator.index(count)
    except TypeError:
        wanted = 0
    if not 1 <= wanted <= _core.MOST_THREADS:
        raise InputError(
            f"the thread count must be a whole number from 1 to {_core.MOST_THREADS}, not {count!r}"
        )
    _core.set_thread_count(wanted)


def get_num_threads() -> int:
    """How many threads an array call may use.

    Returns
    -------
    int
    """
    return _core.thread_count()


def build_info() -> dict[str, Any]:
    """What is running.

    Returns
    -------
    dict
        ``version``, ``compiler``, ``threads``, ``simd`` ("avx2" or "baseline") and
        ``instructions``, the vector instructions behind that name on this machine.
    """
    return {
        "version": _core.VERSION,
        "compiler": _core.COMPILER,
        "simd": _core.simd_name(),
        "instructions": _core.simd_instructions(),
        "threads": get_num_threads(),
    }

"""Many runs at once, on threads or on a Dask cluster."""

import concurrent.futures
import contextlib
import dataclasses
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from orthobar import _core
from orthobar._errors import InputError, OrthobarError, unknown
from orthobar._files import FileError, FilePath
from orthobar._runtime import get_num_threads
from orthobar.mc import _driver
from orthobar.mc._job import ARGUMENTS, Job, checked_path, checked_seed, make_job
from orthobar.mc._potential import Potential
from orthobar.mc._progress import Progress, Report, reporting
from orthobar.mc._runs import GibbsRun, Run
from orthobar.mc._values import whole

_MOST_RUNS = 100_000
_Outcome: TypeAlias = Run | GibbsRun | BaseException


def sweep(
    ensemble: str | Callable[..., Any],
    potential: Potential,
    states: Iterable[Mapping[str, Any]] | None = None,
    *,
    replicas: int = 1,
    seed: int | None = None,
    threads: int | None = None,
    client: Any = None,
    checkpoint: FilePath | None = None,
    progress: Progress = None,
    **common: Any,
) -> list[Any]:
    """Run many states, or replicas of them, each with a random stream of its own.

    The results do not depend on the number of threads or workers, nor on which did what.

    Parameters
    ----------
    ensemble : function or str
        `nvt`, `npt`, `gibbs` or `reaction`, or its name.
    potential : Potential
    states : list of dict, optional
        The arguments that differ between runs, such as ``[{"T": 300.0}, {"T": 350.0}]``. A state
        may have a ``potential`` of its own. By default there is one state.
    replicas : int
        The runs of each state.
    seed : int, optional
        The seed of each run comes from this one, the place of its state and its replica number.
    threads : int, optional
        For a local sweep; `orthobar.get_num_threads` by default.
    client : distributed.Client or str, optional
        A Dask client, or the address of a scheduler, whose workers make the runs.
    checkpoint : path, optional
        A folder with one checkpoint per run, from which the same call resumes.
    progress, **common
        As for the ensemble.

    Returns
    -------
    list
        The results in the order of `states`, with the replicas of a state next to each other.

    Raises
    ------
    OrthobarError
        Before any run if an argument is wrong. If a run fails, the others finish first, and the
        error has them as ``runs``, with None for each failure.
    """
    if client is not None and threads is not None:
        raise InputError("give threads or client, not both")
    jobs = make_jobs(ensemble, potential, states, replicas, seed, checkpoint, common)
    with reporting(progress, "sweep") as report:
        runs = execute_all(jobs, threads, client, report)
    for index, run in enumerate(runs):
        run._announce(f"run {index} of the sweep: ")
    return runs


def execute_all(jobs: list[Job], threads: int | None, client: Any, report: Report) -> list[Any]:
    if client is None:
        count = get_num_threads() if threads is None else threads
        outcomes = _on_threads(jobs, whole(count, "threads", 1, _core.MOST_THREADS), report)
    else:
        outcomes = _on_cluster(jobs, client, report)
    for index, outcome in enumerate(outcomes):
        if isinstance(outcome, BaseException):
            kind = type(outcome) if isinstance(outcome, OrthobarError) else OrthobarError
            error = kind(f"run {index} of the sweep failed: {outcome}")
            vars(error)["runs"] = [None if isinstance(e, BaseException) else e for e in outcomes]
            raise error from outcome
    return outcomes


def make_jobs(
    ensemble: Any,
    potential: Potential,
    states: Any,
    replicas: int,
    seed: int | None,
    checkpoint: FilePath | None,
    common: dict[str, Any],
) -> list[Job]:
    name = str(getattr(ensemble, "__name__", ensemble))
    if name not in ARGUMENTS:
        raise unknown("ensemble", name, ARGUMENTS)
    states = [{}] if states is None else states
    if isinstance(states, Iterable) and not isinstance(states, Mapping):
        states = [each for each, _ in zip(states, range(_MOST_RUNS + 1), strict=False)]
    if not isinstance(states, list) or not all(isinstance(each, Mapping) for each in states):
        raise InputError(f"states must be a list of dicts of arguments, not {states!r:.60}")
    replicas = whole(replicas, "replicas", 1, _MOST_RUNS)
    whole(len(states) * replicas, "the number of runs", 0, _MOST_RUNS)
    root = checked_seed(seed)
    folder = None if checkpoint is None else checked_path(checkpoint)

    jobs = []
    for index, state in enumerate(states):
        arguments = common | dict(state)
        try:
            if own := {"seed", "checkpoint"} & set(state):
                raise InputError(f"{own.pop()} belongs to the whole sweep")
            job = make_job(name, arguments.pop("potential", potential), arguments)
        except InputError as error:
            raise InputError(f"state {index} of the sweep: {error}") from None
        for replica in range(replicas):
            stream = np.random.SeedSequence(root, spawn_key=(index, replica))
            settings = job.settings | {"seed": int(stream.generate_state(1, np.uint64)[0]) >> 1}
            path = folder and os.path.join(folder, f"state{index}-replica{replica}.checkpoint")
            jobs.append(
                dataclasses.replace(job, settings=settings, any_seed=seed is None, checkpoint=path)
            )
    return jobs


def _execute(
    job: Job, report: Report | None = None, check: Callable[[], None] | None = None
) -> Run | GibbsRun:
    if job.checkpoint is not None:  # here, because a worker may be on another machine
        folder = os.path.dirname(job.checkpoint)
        try:
            os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise FileError(f"cannot make the folder {folder}: {error.strerror}") from None
    return _driver.execute(job, report, check)


def _on_threads(jobs: list[Job], threads: int, report: Report) -> list[_Outcome]:
    done = [0] * len(jobs)
    total = sum(job.total_cycles for job in jobs)
    stopping = threading.Event()

    def check() -> None:
        if stopping.is_set():
            raise concurrent.futures.CancelledError

    def work(index: int) -> Run | GibbsRun:
        return _execute(jobs[index], lambda cycles, _: done.__setitem__(index, cycles), check)

    pool = concurrent.futures.ThreadPoolExecutor(threads, thread_name_prefix="orthobar-mc")
    try:
        futures = [pool.submit(work, index) for index in range(len(jobs))]
        pending = set(futures)
        while pending:
            pending = concurrent.futures.wait(pending, timeout=0.1).not_done
            report(sum(done), total)
    finally:  # after Ctrl-C, each running job writes its checkpoint before this returns
        stopping.set()
        pool.shutdown(cancel_futures=True)
    return [future.exception() or future.result() for future in futures]


@contextlib.contextmanager
def _connected(client: Any) -> Iterator[Any]:
    try:
        import distributed
    except ModuleNotFoundError as error:
        if error.name != "distributed":
            raise
        raise InputError('a cluster needs Dask: pip install "orthobar[dask]"') from None
    if isinstance(client, distributed.Client):
        yield client
        return
    if not isinstance(client, str):
        raise InputError(f"client must be a Dask client or an address, not {client!r:.60}")
    try:
        own = distributed.Client(client, timeout=10, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {client}: {error}") from None
    with own:
        yield own


def _on_cluster(jobs: list[Job], client: Any, report: Report) -> list[_Outcome]:
    """Dask runs again what a lost worker had; a result is fetched as soon as it exists."""
    outcomes: dict[int, _Outcome] = {}
    done, total = 0, sum(job.total_cycles for job in jobs)
    with _connected(client) as cluster:
        from distributed import as_completed

        futures = [cluster.submit(_execute, job, pure=False) for job in jobs]
        indices = {future.key: index for index, future in enumerate(futures)}
        try:
            report(done, total)
            for future in as_completed(futures, loop=cluster.loop):  # type: ignore[no-untyped-call]
                index = indices[future.key]
                try:
                    outcomes[index] = future.result()
                except Exception as error:
                    outcomes[index] = error
                future.release()
                done += jobs[index].total_cycles
                report(done, total)
        finally:
            if unfinished := [each for k, each in enumerate(futures) if k not in outcomes]:
                cluster.cancel(unfinished)
    return [outcomes[index] for index in range(len(jobs))]

"""Sweeps on threads and on a Dask cluster, and job files through the command line."""

import json
import os
import signal
import threading
import time
from pathlib import Path

import pytest

import orthobar as ob
from mc_fluids import LJ, RHO, WELL, P, fingerprint, mc, short_runs
from orthobar._cli import main
from orthobar.mc._job_file import read_jobs

STATES = [{"T": 1.5}, {"T": 2.0, "potential": WELL}]
COMMON = {"n": 64, "p": 0.5 * P, "equilibration": 20, "cycles": 50, "replicas": 2, "seed": 5}

JOB = """\
# Ammonia at 50 °C
ensemble = "npt"
potential = "exp6"
components = ["NH3"]
n = 100
T = "49.85 °C"
p = "9500 bar"
rho = "0.8 g/cm3"
cutoff = "0.7 nm"
equilibration = 20
cycles = 30
seed = 1
"""


@pytest.fixture(autouse=True)
def unwarned():
    with short_runs():
        yield


def sweep(**changes):
    return [fingerprint(run) for run in mc.sweep(mc.npt, LJ, STATES, **COMMON | changes)]


def test_results_do_not_depend_on_the_threads():
    assert sweep(threads=1) == sweep(threads=3)


def test_each_run_has_a_stream_and_a_seed_of_its_own():
    runs = mc.sweep("npt", LJ, STATES, **COMMON)
    assert [run.T for run in runs] == [1.5, 1.5, 2.0, 2.0]
    assert len({run.rho.mean for run in runs}) == len({run.seed for run in runs}) == 4
    alone = mc.npt(WELL, 64, 2.0, 0.5 * P, equilibration=20, cycles=50, seed=runs[3].seed)
    assert fingerprint(alone) == fingerprint(runs[3])
    assert sweep(replicas=1) == [fingerprint(run) for run in runs[::2]]


def test_an_interrupted_sweep_resumes(tmp_path):
    def interrupt(done, total):
        if done > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep(cycles=10**9, checkpoint=tmp_path / "runs", threads=2, progress=interrupt)
    assert not [each for each in threading.enumerate() if each.name.startswith("orthobar-mc")]
    stored = [mc._checkpoint.read(path) for path in (tmp_path / "runs").iterdir()]
    cycles = int(max(each.arrays["cycles"][0] for each in stored))
    assert cycles > 0
    assert sweep(cycles=cycles, checkpoint=tmp_path / "runs") == sweep(cycles=cycles)


def test_a_failed_run_does_not_lose_the_others():
    states = [{"rho": 0.5 * RHO}, {"rho": 5 * RHO}, {"rho": 0.6 * RHO}]
    with pytest.raises(ob.InputError, match=r"run 1 .* too high") as caught:
        mc.sweep("nvt", LJ, states, n=200, T=2.0, equilibration=0, cycles=20)
    assert [run and round(run.rho.mean / RHO, 9) for run in caught.value.runs] == [0.5, None, 0.6]


def test_wrong_arguments_are_refused_before_any_run():
    with pytest.raises(ob.InputError, match="state 1 of the sweep: T must be"):
        mc.sweep("npt", LJ, [{"T": 1.0}, {"T": -1.0}], n=64, p=P, cycles=10**9)
    with pytest.raises(ob.InputError, match="list of dicts"):
        mc.sweep("npt", LJ, [300.0])


def test_warnings_name_their_run():
    with pytest.warns(mc.SimulationWarning, match="run 3 of the sweep: 2 cycles"):
        sweep(cycles=2)


@pytest.fixture
def simulate(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def simulate(job, *options, status=0):
        (tmp_path / "job.toml").write_bytes(job.encode() if isinstance(job, str) else job)
        found = main(["simulate", "job.toml", *options])
        captured = capsys.readouterr()
        assert found == status, captured.err
        return captured

    return simulate


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_cluster_gives_the_same_results_though_a_worker_is_killed(simulate, tmp_path):
    distributed = pytest.importorskip("distributed")
    longer = {"cycles": 3000, "replicas": 3}
    folder = tmp_path / "runs"
    killed = []

    def kill_a_busy_worker(done, total):
        while not killed and len(list(folder.glob("*.checkpoint"))) < 2:  # both are at work
            assert time.monotonic() < deadline
            time.sleep(0.005)
        if not killed:
            killed.append(processes.popitem()[1])
            os.kill(killed[0], signal.SIGKILL)

    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        processes, deadline = client.run(os.getpid), time.monotonic() + 120
        found = sweep(client=client, checkpoint=folder, progress=kill_a_busy_worker, **longer)
        assert killed[0] not in client.run(os.getpid).values()
        remote = simulate(JOB, "--scheduler", cluster.scheduler_address, "-f", "json").out
    assert found == sweep(**longer)
    assert remote == simulate(JOB, "-f", "json").out


@pytest.mark.parametrize(
    "saved",
    [
        JOB,
        JOB.replace("\n", "\r\n").encode("utf-8-sig"),
        JOB.replace("\n", "\r"),
        JOB.encode("utf-16"),
        JOB.encode("utf-16-be"),
    ],
    ids=["plain", "windows", "carriage returns", "utf-16", "utf-16 unmarked"],
)
def test_a_job_file_is_the_same_as_the_call(simulate, saved):
    rho = float(f"{800 / mc.Exp6('NH3').parameters['molar_mass']:.15g}")
    run = mc.npt(
        mc.Exp6("NH3"), 100, 323.0, 9.5e8, rho=rho, cutoff=7.0, equilibration=20, cycles=30, seed=1
    )
    (row,) = json.loads(simulate(saved, "--format", "json").out)["averages"]
    assert (row["rho"], row["rho_error"]) == (run.rho.mean, run.rho.error)


def test_a_sweep_of_mixtures_with_its_plot_and_configurations(simulate, tmp_path):
    job = """
        ensemble = "gibbs"
        potential = "Lennard-Jones"
        components = [
            {name = "$a_$", sigma = 3, epsilon_k = 100}, {name = "[b]", sigma = 3, epsilon_k = 80},
        ]
        n = 120
        x = [0.5, 0.5]
        equilibration = 10
        cycles = 10
        rdf_bins = 10
        insertions = 5
        checkpoint = "runs"
        [[states]]
        T = 90
        [[states]]
        T = "-173.15 C"
    """
    out, err = simulate(job, "--plot", "traces.png", "--xyz", "last.xyz")
    assert "ln_phi([b])" in out
    assert "warning: run 1: 10 cycles are too few" in err
    assert (tmp_path / "traces.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "last.xyz").read_text().count("Lattice=") == 4
    assert simulate(job).out == out  # from the checkpoints, since the file has no seed
    rows = json.loads(simulate(job, "-f", "json").out)["averages"]
    assert [(row["phase"], row["T"]) for row in rows[1:3]] == [("vapor", 90), ("liquid", 100)]


@pytest.mark.parametrize(
    ("job", "options", "message"),
    [
        (JOB.replace('"9500 bar"', "9500 bar"), [], "line 7"),
        (JOB.replace("9500 bar", "9500 K"), [], "not a unit of pressure"),
        (JOB.replace("cycles", "cylces"), [], "job.toml: unknown npt argument 'cylces'"),
        (JOB.replace('potential = "exp6"', ""), [], "'potential' is missing"),
        (JOB + "version = 2", [], "version 1"),
        (JOB + "states = 3", [], "[[states]]"),
        (JOB.encode("cp1252"), [], "line 1"),
        (JOB.replace("30", "1e9"), ["--plot", "traces.doc"], "end its name"),
        (JOB.replace("30", "1e9"), ["--xyz", "absent/last.xyz"], "no such folder"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_bad_jobs_are_refused_in_a_line(simulate, job, options, message):
    out, err = simulate(job, *options, status=1)
    assert out == ""
    assert message in err
    assert len(err.splitlines()) == 1


@pytest.mark.parametrize(("name", "runs"), [("ammonia_dense", 1), ("ammonia_synthesis", 3)])
def test_the_example_jobs_are_valid(name, runs):
    path = Path(__file__).parents[2] / "examples" / f"{name}.toml"
    assert len(read_jobs(path, {})) == runs

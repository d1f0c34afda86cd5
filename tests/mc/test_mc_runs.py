"""Seeds, checkpoints, interruptions, warnings, refusals and export."""

import hashlib
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

import orthobar as ob
from mc_fluids import (
    HARD,
    LJ,
    RHO,
    SITES,
    STICKY,
    UNIT,
    WELL,
    P,
    fingerprint,
    ideal,
    mc,
    short_runs,
)
from orthobar.mc import _checkpoint

SYNTHESIS = mc.Exp6(["H2", "N2", "NH3"])
BRIEF = {"equilibration": 20, "cycles": 40, "seed": 7}
RUNS = {
    "cells": lambda **more: mc.npt(LJ, 500, 1.5, P, cutoff=2.0, rdf_bins=8, **BRIEF | more),
    "bonds": lambda **more: mc.gibbs(
        mc.AssociatingSquareWell([SITES, {**UNIT, "well_range": 1.4}]),
        80,
        1.5,
        x=[0.7, 0.3],
        insertions=3,
        **BRIEF | more,
    ),
    "reaction": lambda **more: mc.reaction(SYNTHESIS, [45, 15, 0], 700.0, 3e7, **BRIEF | more),
}


@pytest.fixture
def unwarned():
    with short_runs():
        yield


def stop_at(cycle):
    def progress(done, total):
        if done >= cycle:
            raise KeyboardInterrupt

    return {"progress": progress, "checkpoint_every": 0.0}


@pytest.mark.usefixtures("unwarned")
@pytest.mark.parametrize("simulate", RUNS.values(), ids=RUNS)
class TestRepeating:
    def test_a_seed_gives_the_same_run(self, simulate):
        drawn = simulate(seed=None)
        assert fingerprint(simulate(seed=drawn.seed)) == fingerprint(drawn)
        assert fingerprint(simulate()) != fingerprint(drawn)
        assert fingerprint(pickle.loads(pickle.dumps(drawn))) == fingerprint(drawn)

    def test_a_broken_run_equals_an_unbroken_one(self, simulate, tmp_path):
        path = tmp_path / "run.checkpoint"
        for cycle in (0, 7, 20, 33):
            with pytest.raises(KeyboardInterrupt):
                simulate(checkpoint=path, **stop_at(cycle))
            assert _checkpoint.read(path).arrays["cycles"] == cycle
        assert fingerprint(simulate(checkpoint=path, seed=None)) == fingerprint(simulate())
        assert fingerprint(mc.resume(path, cycles=70)) == fingerprint(simulate(cycles=70))


@pytest.mark.usefixtures("unwarned")
def test_steps_are_tuned_in_equilibration_only():
    def steps(**length):
        arrays = mc.npt(LJ, 64, 1.5, P, seed=1, **length)._arrays
        return arrays["moves/displacement"][0], arrays["moves/volume"][0]

    assert steps(equilibration=50, cycles=1) == steps(equilibration=50, cycles=100)
    assert np.all(
        np.not_equal(steps(equilibration=0, cycles=51), steps(equilibration=50, cycles=1))
    )


def test_samples_take_no_more_room_in_a_longer_run():
    runs = [
        mc.npt(ideal(), 2, 1.0, P, cycles=cycles, rdf_bins=2, seed=1) for cycles in (1024, 16384)
    ]
    assert len({sum(map(len, fingerprint(run).values())) for run in runs}) == 1
    traces = runs[1].traces()
    assert traces["cycle"][-1] == 17384
    assert traces["rho"][1000:].mean() == pytest.approx(runs[1].rho.mean)


CHILD = """
import sys, warnings, orthobar as ob
warnings.simplefilter("ignore")
lj = ob.mc.LennardJones({"sigma": 1.0, "epsilon_k": 1.0})
ob.mc.npt(lj, 100, 1.5, 1e7, equilibration=100, cycles=int(sys.argv[2]), seed=3,
          checkpoint=sys.argv[1], checkpoint_every=0.0)
"""


def cycles_in(path):
    return int(_checkpoint.read(path).arrays["cycles"][0]) if path.exists() else 0


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.usefixtures("unwarned")
def test_a_killed_process_resumes_to_the_same_result(tmp_path):
    path = tmp_path / "run.checkpoint"
    for ending in (signal.SIGKILL, signal.SIGINT, signal.SIGKILL):
        wanted, deadline = cycles_in(path) + 40, time.monotonic() + 60
        command = [sys.executable, "-c", CHILD, path, "1000000"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as child:
            try:
                while cycles_in(path) < wanted and time.monotonic() < deadline:
                    time.sleep(0.01)
                child.send_signal(ending)
                assert child.wait(60) == -ending
            finally:
                child.kill()
    cycles = cycles_in(path)
    assert cycles >= 120
    unbroken = mc.npt(LJ, 100, 1.5, 1e7, equilibration=100, cycles=cycles, seed=3)
    assert fingerprint(mc.resume(path, cycles=cycles)) == fingerprint(unbroken)


@pytest.mark.usefixtures("unwarned")
def test_ctrl_c_is_answered_inside_a_long_cycle(tmp_path):
    path = tmp_path / "run.checkpoint"
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        mc.nvt(
            LJ,
            500,
            1.5,
            0.5 * RHO,
            equilibration=0,
            insertions=10**8,
            seed=1,
            checkpoint=path,
            progress=lambda done, total: timer.start(),
        )
    stored = _checkpoint.read(path).arrays
    assert stored["cycles"] == 0
    assert stored["moves/displacement"][1] == 0


@pytest.mark.skipif(ob.build_info()["simd"] == "baseline", reason="needs two instruction sets")
def test_another_instruction_set_agrees_to_rounding_and_is_reported(tmp_path):
    path = tmp_path / "run.checkpoint"
    environment = os.environ | {"ORTHOBAR_SIMD": "baseline"}
    subprocess.run([sys.executable, "-c", CHILD, path, "20"], env=environment, check=True)
    with short_runs():
        unbroken = mc.npt(LJ, 100, 1.5, 1e7, equilibration=100, cycles=40, seed=3)
    with pytest.warns(mc.SimulationWarning) as caught:
        resumed = mc.resume(path, cycles=40)
    assert any("on baseline, then" in str(each.message) for each in caught)
    assert resumed.residual_energy.mean == pytest.approx(unbroken.residual_energy.mean, rel=1e-11)


class TestBadCheckpoints:
    @pytest.fixture
    def path(self, tmp_path, unwarned):
        RUNS["bonds"](checkpoint=tmp_path / "mine.checkpoint", cycles=5)
        return tmp_path / "mine.checkpoint"

    def test_damage_is_refused_by_name_and_the_file_kept(self, path):
        data = path.read_bytes()
        places = [*range(0, 100, 3), *range(100, len(data), len(data) // 20)]
        flipped = [data[:k] + bytes([data[k] ^ 1]) + data[k + 1 :] for k in places]
        for damaged in (b"", data[:50], data[:-2], data + b"x", bytes(len(data)), *flipped):
            path.write_bytes(damaged)
            with pytest.raises(ob.InputError, match=r"mine\.checkpoint"):
                RUNS["bonds"](checkpoint=path)
            assert path.read_bytes() == damaged

    def test_contents_that_pass_the_checksum_are_still_checked(self, path):
        good = _checkpoint.read(path)
        for name, values in good.arrays.items():
            longer = [] if "/box" in name else [np.append(values, 0.0)]
            for wrong in (*longer, np.full(max(len(values), 1), np.nan)):
                _checkpoint.write(path, good._replace(arrays=good.arrays | {name: wrong}))
                with pytest.raises(ob.InputError, match=r"mine\.checkpoint is damaged"):
                    mc.resume(path, cycles=6)

    @pytest.mark.parametrize(
        "change",
        [
            {"T": None},
            {"cycles": "9"},
            {"transfers": 0},
            {"ensemble": "x"},
            {"displacements": -1},
            {"reaction_moves": 3},
            {"reactions": [{"coefficients": [-1, 0, 1], "ln_K": 0}]},
        ],
    )
    def test_so_are_its_settings(self, path, change):
        document = json.loads(path.read_bytes().partition(b"\n")[2])
        document["settings"] |= change
        body = json.dumps(document).encode()
        head = f"orthobar-checkpoint 1 sha256:{hashlib.sha256(body).hexdigest()}\n"
        path.write_bytes(head.encode() + body)
        with pytest.raises(ob.InputError, match=r"mine\.checkpoint is damaged"):
            mc.resume(path)

    def test_a_later_format_asks_for_an_upgrade(self, path):
        path.write_bytes(path.read_bytes().replace(b"checkpoint 1", b"checkpoint 2", 1))
        with pytest.raises(ob.InputError, match=r"format 2.*upgrade"):
            mc.resume(path)

    def test_another_run_does_not_take_it(self, path):
        data = path.read_bytes()
        for simulate, change, cause in (
            (RUNS["bonds"], {"seed": 8}, "another 'seed': 7, not 8"),
            (RUNS["bonds"], {"cycles": 2}, "more than the 2"),
            (RUNS["cells"], {}, "another 'potential'"),
        ):
            with pytest.raises(ob.InputError, match=cause):
                simulate(checkpoint=path, **change)
        assert path.read_bytes() == data

    def test_a_place_that_cannot_be_written_shows_at_once(self, tmp_path):
        with pytest.raises(ob.InputError, match="cannot write"):
            RUNS["cells"](checkpoint=tmp_path / "absent" / "file", cycles=10**9)


@pytest.mark.parametrize(
    ("simulate", "message"),
    [
        (
            lambda: mc.npt(
                LJ, 200, 2.0, 5 * P, rho=0.05 * RHO, equilibration=0, cycles=200, seed=1
            ),
            "drifting",
        ),
        (lambda: mc.gibbs(HARD, 250, 1.0, 0.9 * RHO, **BRIEF), "transfer .* hardly ever"),
        (
            lambda: synthesis([-3, -1, 2], ln_K=-60, **BRIEF),
            "reaction .* hardly ever",
        ),
        (lambda: mc.nvt(HARD, 125, 1.0, 0.95 * RHO, insertions=1, **BRIEF), "hardly any insertion"),
        (lambda: mc.npt(LJ, 100, 1.0, 5 * P, cutoff=2.55, **BRIEF), "less than twice the cutoff"),
        (lambda: mc.nvt(LJ, 100, 1.0, 0.5 * RHO, equilibration=0, cycles=1), "too few"),
    ],
)
def test_doubtful_runs_warn(simulate, message):
    with short_runs(), pytest.warns(mc.SimulationWarning, match=message) as caught:
        run = simulate()
    assert run.warnings == tuple(str(each.message) for each in caught)


def two_at(distance):
    return mc.Configuration([[0, 0, 0], [distance, 0, 0]], 20.0)


def synthesis(reactions, n=(30, 10, 0), **more):
    return mc.reaction(SYNTHESIS, n, 700.0, 1e7, reactions=reactions, **more)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mc.nvt(HARD, T=1.0, start=two_at(19.1)), "0.9 Å apart, within their hard core"),
        (lambda: mc.nvt(LJ, T=1.0, start=two_at(0.4)), "overlap.* kT"),
        (lambda: mc.nvt(LJ, T=1.0, start=two_at(0.0)), "overlap"),
        (lambda: mc.nvt(mc.Exp6("NH3"), T=300.0, start=two_at(1.0)), "hard core of 1.5302"),
        (lambda: mc.nvt(HARD, 500, 1.0, 1.5 * RHO), "impossible"),
        (lambda: mc.nvt(LJ, 500, 1.0, 800 * RHO), "impossible"),
        (lambda: mc.nvt(LJ, 500, 1.0, 5 * RHO), "density is too high"),
        (
            lambda: mc.nvt(
                mc.HardSphere([{"sigma": 1}, {"sigma": 2}]), [200, 200], 1.0, 0.35 * RHO
            ),
            "too high",
        ),
        (
            lambda: mc.nvt(LJ, 100, 1.0, 0.8 * RHO, cutoff=3.0),
            "cutoff, 3 Å, is beyond half the box, 2.5 Å",
        ),
        (lambda: mc.nvt(WELL, 8, 1.0, 0.8 * RHO), "range of the potential"),
        (lambda: mc.nvt(WELL, 100, 1.0, 0.1 * RHO, cutoff=1.2), "at least 1.5 Å"),
        (lambda: mc.nvt(LJ, 10**9, 1.0, RHO), "limit of 1,000,000"),
        (lambda: mc.nvt(LJ, 10**5, 1.0, RHO), "limit is 50,000"),
        (lambda: mc.nvt(LJ, 100, 1.0, RHO, rdf_bins=10**9), "limit of 1,000"),
        (lambda: mc.nvt(LJ, 100, 1.0, RHO, cycles=0), "cycles must be"),
        (lambda: mc.nvt(LJ, 10.5, 1.0, RHO), "whole number"),
        (lambda: mc.nvt(LJ, 100, np.nan, RHO), "T must be"),
        (lambda: mc.nvt(LJ, 100, 1.0), "give the density"),
        (lambda: mc.nvt(LJ, 100, 1.0, RHO, cylces=5), "did you mean 'cycles'"),
        (lambda: mc.nvt(STICKY, 100, 0.01, 0.1 * RHO), "150 kT"),
        (lambda: mc.nvt("argon", 100, 1.0, RHO), "expected a potential"),
        (lambda: mc.nvt(SYNTHESIS, 100, 300.0, 100.0), "needs x"),
        (
            lambda: mc.nvt(SYNTHESIS, 100, 300.0, 100.0, x=[0.999, 0.001, 0]),
            "no particle of nitrogen",
        ),
        (lambda: mc.npt(LJ, 100, 1.0, -1.0), "p must be"),
        (lambda: mc.gibbs(LJ, 100, 1.0, p=1e5), "pure fluid"),
        (lambda: synthesis("2 H2 + N2 = 2 NH3"), "unbalanced: 4 H on the left, 6 on the right"),
        (lambda: synthesis({"H2": -3, "N2": -1}), "one side"),
        (lambda: synthesis("1.5 H2 + 0.5 N2 = NH3"), "whole number"),
        (lambda: synthesis("3 H2 + O2 = 2 NH3"), "unknown component 'O2'"),
        (lambda: synthesis([[-3, -1, 2], [3, 1, -2]]), "not independent"),
        (lambda: synthesis(None, n=[30, 0, 1]), "lack a reactant"),
        (lambda: synthesis("3H2 + N2 -> 2NH3", ln_K=[1, 2]), "one finite number"),
        (lambda: mc.reaction(ideal(2), [5, 5], 1.0, P, reactions=[-1, 1]), "give ln_K"),
        (
            lambda: mc.reaction(
                mc.LennardJones([{**UNIT, "molar_mass": 0.02}] * 2),
                [50, 50],
                1.0,
                P,
                reactions=[-1, 2],
                ln_K=0,
            ),
            "0.02 kg on the left",
        ),
        (lambda: mc.Exp6("water"), "unknown exp6 fluid"),
        (lambda: mc.Exp6(["He"] * 9), "1 to 8"),
        (lambda: mc.Exp6({"r_min": 3, "epsilon_k": 1, "alpha": 7}), "alpha"),
        (lambda: mc.LennardJones({"sigma": 1}), "lacks .* 'epsilon_k'"),
        (lambda: mc.LennardJones([UNIT] * 2, kij=[[0, 0.1], [0.2, 0]]), "symmetric"),
        (lambda: mc.AssociatingSquareWell(SITES | {"site_range": 0.4}), "site_range"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ob.InputError, match=message):
        call()


@pytest.mark.usefixtures("unwarned")
@pytest.mark.parametrize(("n", "rho"), [(256, 1.41), (260, 1.0), (1, 0.01)])
def test_hard_spheres_are_placed_wherever_a_lattice_fits(n, rho):
    assert len(mc.nvt(HARD, n, 1.0, rho * RHO, **BRIEF).configuration) == n


@pytest.mark.usefixtures("unwarned")
def test_a_run_starts_from_the_end_of_another():
    first = mc.nvt(LJ, 200, 1.0, 0.8 * RHO, equilibration=300, cycles=1, seed=1)
    assert LJ.energy(first.configuration) * P / RHO / 200 == pytest.approx(
        first.residual_energy.mean
    )
    second = mc.nvt(LJ, T=1.0, start=first.configuration, equilibration=0, cycles=1, seed=1)
    assert second.residual_energy.mean == pytest.approx(first.residual_energy.mean, rel=0.02)


def test_ase_reads_the_extended_xyz(tmp_path):
    read = pytest.importorskip("ase.io").read
    names = ["helium", 'odd "name" = 1']
    box = mc.Configuration([[0.1, 2, 3], [4, 5, 1 / 3]], 7.5, [1, 0], np.eye(4)[:2], names)
    box.save(tmp_path / "box.xyz")
    atoms = read(tmp_path / "box.xyz")
    assert np.array_equal(atoms.positions, box.positions)
    assert np.array_equal(atoms.cell[:], 7.5 * np.eye(3))
    assert atoms.get_chemical_symbols() == ["X", "He"]
    assert list(atoms.arrays["name"]) == ["odd_name_1", "helium"]
    assert atoms.arrays["orientation"].tolist() == [[0, 0, 0, 1], [1, 0, 0, 0]]


@pytest.mark.usefixtures("unwarned")
def test_progress_bar_goes_to_standard_error_on_request(capsys):
    RUNS["reaction"]()
    assert capsys.readouterr() == ("", "")
    RUNS["reaction"](progress=True)
    out, err = capsys.readouterr()
    assert out == ""
    assert "60/60" in err

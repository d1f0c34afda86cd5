"""A package that is installed but fails to import is reported as that."""

import sys

import pytest

import orthobar as ob
from orthobar import _units
from orthobar._cli import main


@pytest.fixture
def break_package(tmp_path, monkeypatch):
    def break_package(name, code):
        (tmp_path / f"{name}.py").write_text(code)
        monkeypatch.syspath_prepend(tmp_path)
        for loaded in [each for each in sys.modules if each.partition(".")[0] == name]:
            monkeypatch.delitem(sys.modules, loaded)

    _units._registry.cache_clear()
    return break_package


def test_a_rare_unit_is_read_by_pint(capsys):
    assert main(["state", "propane", "-T", "25C", "-p", "0.01kbar", "-f", "csv"]) == 0
    assert capsys.readouterr().out.splitlines()[1].startswith("298.15,1000000.0,")


def test_a_broken_pint_is_not_blamed_on_the_unit(break_package, capsys, tmp_path):
    break_package("pint", "import numpy\nnumpy.no_such_function")
    assert main(["state", "propane", "-T", "25C", "-p", "0.01kbar"]) == 1
    assert "Pint, which failed to import: module 'numpy'" in capsys.readouterr().err
    (path := tmp_path / "data.csv").write_text("T (K),p_sat (kbar)\n300,0.01\n")
    with pytest.raises(ImportError, match="no_such_function"):
        ob.read_data(path, "propane")

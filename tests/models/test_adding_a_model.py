"""The example of docs/adding-a-model.md compiles, and is the equation that it claims to be."""

import importlib.util
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import orthobar as ob

ROOT = Path(__file__).parents[2]
DRIVER = """
#include <cstdio>
#include <memory>

int main() {
  using namespace orthobar;
  ParameterSet set(2);
  set.add("a", {0.25, 1.0});
  set.add("covolume", {4e-5, 8e-5});
  set.add("kij", {0.0, 0.1, 0.1, 0.0});
  const Schema& schema = van_der_waals;
  const std::unique_ptr<const Model> model(schema.factories.model(
      set, {schema.packing, {schema.traits(set, 0), schema.traits(set, 1)}}));
  model->with_isotherm(300.0, std::array{0.5, 0.5}, [](const Isotherms& isotherm) {
    DensitySeries<2> a;
    isotherm.slopes(LaneSet::only(0), all_lanes(5000.0), a);
    std::printf("%.17g", 1.0 + 5000.0 * a[1][0]);
  });
}
"""
LINKED = ("math/pack.cpp", "thermo/model.cpp", "thermo/parameter_set.cpp", "runtime/text.cpp")
LINKED += ("models/chain_rule_kernels.cpp",)


def test_the_example_compiles_and_gives_the_pressure_of_van_der_waals(tmp_path):
    page = (ROOT / "docs/adding-a-model.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```cpp\n(.*?)```", page, re.DOTALL)
    assert example.count("\n") < 80

    compiler = shutil.which(os.environ.get("CXX", "c++"))
    xsimd = importlib.util.find_spec("pythran")
    if not compiler or not xsimd:
        pytest.skip("needs a C++ compiler, and pythran for the xsimd headers")
    source = example + DRIVER + "".join(f'#include "{name}"\n' for name in LINKED)
    (tmp_path / "example.cpp").write_text(source, encoding="utf-8")
    flags = ["-std=c++20", "-Wall", "-Wextra", "-I", ROOT / "cpp"]
    flags += ["-isystem", Path(xsimd.origin).parent]
    subprocess.run([compiler, *flags, "example.cpp", "-o", "example"], cwd=tmp_path, check=True)

    a, b, R = (0.25 + 1.0 + 2 * 0.9 * 0.5) / 4, 6e-5, 8.31446261815324
    expected = 1 / (1 - b * 5000) - a * 5000 / (R * 300)
    assert float(subprocess.check_output(tmp_path / "example")) == pytest.approx(expected, 1e-14)


@pytest.mark.parametrize("name", ob.models())
def test_every_model_has_its_page(name):
    assert f"`{name}`" in (ROOT / f"docs/models/{name}.md").read_text(encoding="utf-8")

"""Run benchmark suites, and rewrite docs/performance.md from the stored results of all."""

import argparse
import importlib
import inspect
import os
import sys
import traceback
from pathlib import Path

# Thread pools read these as they load, here and in child processes.
for _pool in ("ORTHOBAR_NUM", "RAYON_NUM", "FEOS_MAX", "OMP_NUM", "OPENBLAS_NUM", "MKL_NUM"):
    os.environ[f"{_pool}_THREADS"] = "1"

from harness import report, threads  # noqa: E402
from harness.results import Results  # noqa: E402

BENCH = Path(__file__).resolve().parent
# The page opens with the pure-fluid calls, on which the other suites build.
SUITES = sorted(
    (path.stem for path in (BENCH / "suites").glob("[!_]*.py")),
    key=lambda name: (name != "pure", name),
)
# These take up to a quarter of an hour each, and run only when named.
LONG_SUITES = ("flash_sweep", "monte_carlo_accuracy")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="suite", help=f"of {', '.join(SUITES)}")
    parser.add_argument("--quick", action="store_true", help="fewer states and rounds")
    parser.add_argument("--no-save", action="store_true", help="print only, and write no file")
    parser.add_argument("--check", action="store_true", help="fail if a target is missed")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no suite {', '.join(sorted(unknown))}: choose from {', '.join(SUITES)}")
    return arguments


def run_suite(name: str, quick: bool) -> Results:
    print(f"\n{name}", flush=True)
    suite = importlib.import_module(f"suites.{name}")
    rows = []
    with threads(1):
        for row in suite.run(quick):
            figures = f"{row.measured:>13}  {row.target:<13} {report.verdict(row):<6}"
            print(f"  {row.task:<54} {figures}  {row.detail}", flush=True)
            rows.append(row)
    return Results.of_this_run(name, inspect.getdoc(suite) or name, suite.PEERS, quick, rows)


def main() -> int:
    arguments = parse_arguments()
    paths = {name: BENCH / "results" / f"{name}.json" for name in SUITES}
    failed = []
    for name in arguments.suites or [each for each in SUITES if each not in LONG_SUITES]:
        try:
            results = run_suite(name, arguments.quick)
        except Exception:  # the other suites still run, and this one keeps its stored results
            traceback.print_exc()
            failed.append(name)
            continue
        if arguments.check and any(row.met is False for row in results.rows):
            failed.append(name)
        if not arguments.no_save:
            results.save(paths[name])
    stored = [path for path in paths.values() if path.exists()]
    if stored and not arguments.no_save:
        report.write([Results.load(path) for path in stored], BENCH.parent / "docs")
    if failed:
        print(f"failed: {', '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())

"""Checks on a finished CMake build: `check_cpp.py BUILD_DIRECTORY [FILE...]`.

clang-tidy runs on the given files, or on all.
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

Command = dict[str, Any]

CONFIG = Path(__file__).parents[1] / ".clang-tidy"
JOBS = 2


def is_avx2(command: Command) -> bool:
    return "-mavx2" in command["command"].split()


def stray_functions(command: Command) -> list[str]:
    """What an AVX2 object defines under a name that a baseline object could also define.

    The linker keeps either copy of such a function, and the AVX2 one crashes an older processor.
    """
    target = Path(command["directory"], command["command"].partition(" -o ")[2].split()[0])
    symbols = subprocess.check_output(["nm", "--demangle", "--defined-only", target], text=True)
    weak = re.findall(r"^\w+ W (.*)$", symbols, re.MULTILINE)
    # nm leaves the most intricate names mangled.
    own = re.compile(r"orthobar::avx2::|xsimd::avx2\b|N8orthobar4avx2")
    return [name for name in weak if not own.search(name)]


def tidy(file: str, database: str, analyze: bool) -> bool:
    start = time.monotonic()
    arguments = ["clang-tidy", "--quiet", f"--config-file={CONFIG}", "-p", database, file]
    if not analyze:
        arguments.append("--checks=-clang-analyzer-*")
    result = subprocess.run(arguments, capture_output=True, text=True, check=False)
    findings = result.stdout + result.stderr if result.returncode else ""
    print(f"{time.monotonic() - start:5.1f} s  {file}\n{findings}", end="", flush=True)
    return result.returncode == 0


def main(build: str, *chosen: str) -> int:
    commands = json.loads(Path(build, "compile_commands.json").read_text())
    stray = [(c["file"], name) for c in filter(is_avx2, commands) for name in stray_functions(c)]
    for file, name in stray:
        print(f"{file}: its AVX2 copy defines a weak function outside namespace avx2: {name}")

    baseline = [command for command in commands if not is_avx2(command)]
    files = [str(Path(file).resolve()) for file in chosen] or [c["file"] for c in baseline]
    # The static analyzer would spend minutes inside the templates of kernels and of pybind11.
    kernels = re.compile(r"/cpp/(models|terms|bindings)/|_kernels\.cpp$")
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(JOBS) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(baseline))
        passed = list(pool.map(lambda f: tidy(f, database, not kernels.search(f)), files))
    return 0 if all(passed) and not stray else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

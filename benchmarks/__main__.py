"""Print the tables of docs/performance.md. Each instance's times go to standard error on the way."""

import argparse
import os
import platform
import sys
from importlib.metadata import version
from importlib.util import find_spec
from time import perf_counter


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="fewer instances: about a minute")
    quick = parser.parse_args().quick
    if not find_spec("pyscipopt"):
        parser.error('SCIP is one of the peers. Install it with: pip install -e ".[benchmark]"')
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[name] = "1"  # NumPy reads these when it is first imported
    from .tables import rows, size_table, target_table

    sys.stdout.reconfigure(encoding="utf-8")
    started = perf_counter()
    print(target_table(list(rows(quick))), end="\n\n", flush=True)
    if not quick:
        print(size_table(), end="\n\n")
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "highspy", "pyscipopt"))
    print(f"{platform.system()} {platform.machine()}, Python {platform.python_version()}, {packages}.")
    print(f"The run took {(perf_counter() - started) / 60:.1f} minutes.")


if __name__ == "__main__":
    main()

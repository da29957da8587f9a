"""Speed and memory of whole processes, side by side in one run. Run it with `tox -e bench`."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).parent
FOSSILSHARE = Path(sys.executable).with_name("fossilshare")
ROWS = 100_000
BASELINE_ROWS = 1000


def measure(*command):
    """Seconds and peak MB of one process, on one BLAS thread."""
    start = time.perf_counter()
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def best(commands, repeats):
    """The quickest run of each command. They take turns, so that a busy moment hits all alike."""
    rounds = [[measure(*command) for command in commands] for _ in range(repeats)]
    return [min(runs) for runs in zip(*rounds, strict=True)]


def prepare(folder):
    """In a process of its own: a child's peak memory starts at its parent's."""
    sys.path.insert(0, str(HERE.parent))
    from balance_year import write_year

    from synthetic import blends, write_rows

    rows = blends(ROWS, seed=1)[0]
    batches = [row | {"date": f"2025-{1 + n % 12:02}-15", "mass [t]": 20} for n, row in enumerate(rows)]
    for count in (1, BASELINE_ROWS, ROWS // 10, ROWS):
        write_rows(folder / f"blends{count}.csv", rows[:count])
        write_rows(folder / f"batches{count}.csv", batches[:count])
    write_year(folder / "hours.csv")


def throughput(folder):
    sizes, output = (ROWS // 10, ROWS), ("--format", "csv", "-o", folder / "out.csv")
    baselines = [(sys.executable, HERE / "baseline.py", folder / f"blends{n}.csv") for n in (1, BASELINE_ROWS)]
    compares = [
        (FOSSILSHARE, "compare", folder / f"blends{n}.csv", "--quantity", "fossil_carbon_share", *output) for n in sizes
    ]
    reports = [(FOSSILSHARE, "report", folder / f"batches{n}.csv", *output) for n in sizes]
    one, many, tenth, whole, report_tenth, report = best([*baselines, *compares, *reports], 3)
    # The baseline is spared its start-up; compare is not.
    baseline = (many[0] - one[0]) / (BASELINE_ROWS - 1)
    times = f"{1e6 * whole[0] / ROWS:.0f} µs against {1e3 * baseline:.1f} ms"
    yield "compare: times faster per sample than the baseline", baseline * ROWS / whole[0], ">=", 100, times
    yield "compare: peak MB", whole[1], "<=", 1000, ""
    yield "compare: time for ten times the rows", whole[0] / tenth[0], "<=", 11, f"{whole[0]:.1f} s"
    yield (
        "report: time for ten times the rows",
        report[0] / report_tenth[0],
        "<=",
        11,
        f"{report[0]:.1f} s, {report[1]:.0f} MB",
    )


def start_up():
    commands = [
        (sys.executable, "-c", "import numpy, pint, click"),
        (FOSSILSHARE, "compare", "--example"),
        (FOSSILSHARE, "--help"),
    ]
    imports, example, help_ = (seconds for seconds, _ in best(commands, 15))
    yield (
        "compare --example: times the imports",
        example / imports,
        "<=",
        2.5,
        f"{example:.2f} s against {imports:.2f} s",
    )
    yield "--help: times the imports", help_ / imports, "<=", 1, f"{help_:.2f} s"


def plugins(folder):
    import mrf_evaluation

    yield (
        "balance: seconds for a year of hours",
        best([(FOSSILSHARE, "balance", folder / "hours.csv")], 3)[0][0],
        "<=",
        5,
        "",
    )
    yield "mrf: ms for one evaluation", 1e3 * mrf_evaluation.measure(), "<=", 0.5, ""


def main():
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, __file__, folder], check=True)
        for figures in (start_up(), throughput(Path(folder)), plugins(Path(folder))):
            for name, value, relation, target, detail in figures:
                met = value >= target if relation == ">=" else value <= target
                missed += not met
                print(
                    f"{name:52}{value:8.2f}  {relation} {target:<5}{'met' if met else 'MISSED':7}{detail}", flush=True
                )
    return missed


if __name__ == "__main__":
    sys.exit(prepare(Path(sys.argv[1])) if sys.argv[1:] else main())

"""What is measured, and the Markdown tables that report it."""

import json
import math
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

import twostage as ts
from twostage.files import load

from .timing import Timing, every_peer, highs_on_p, ours, steady

HERE = Path(__file__).resolve().parent
ORLIB = HERE.parent.parent / "shared" / "orlib"
PATIENCE = 60  # seconds, after which one of our methods counts as having no proof
SIZES = [(5, 6, 7), (6, 9, 20), (8, 14, 30), (8, 25, 60), (10, 50, 200), (30, 50, 100), (15, 80, 400)]
COLUMNS = [
    "Method",
    "Instances",
    "Against",
    "Our time",
    "Peer's time",
    "Times faster",
    "Worst",
    "Our nodes",
    "Peer's nodes",
    "Peak memory",
    "Target",
    "Met",
]


class Case(NamedTuple):
    """An instance, with its optimum if that is on record."""

    name: str
    instance: ts.Instance
    optimum: float | None = None


class Row(NamedTuple):
    """One line of the table, and its target: a mean ratio, a least ratio, and megabytes."""

    method: str
    label: str
    cases: Sequence[Case]
    peers: Callable[[ts.Instance], list[Timing]]
    mean: float = 0
    worst: float = 0
    memory: float = math.inf


def stored(size: str) -> list[Case]:
    """The instances of instances.jsonl whose size is, say, "5x6x7"."""
    lines = map(json.loads, (HERE / "instances.jsonl").read_text(encoding="utf-8").splitlines())
    return [
        Case(line["name"], ts.Instance(**line["instance"]), line["optimum"])
        for line in lines
        if line["name"].startswith(f"{size}-")
    ]


def orlib() -> list[Case]:
    """J. E. Beasley's files, with their published optima."""
    lines = (line.split(",") for line in (ORLIB / "optima.csv").read_text(encoding="utf-8").split()[1:])
    return [Case(name, load(ORLIB / f"{name}.txt"), float(optimum)) for name, optimum in lines]


def rows(quick: bool) -> Iterator[Row]:
    """The quick table has fewer instances at 8 × 25 × 60, nothing larger, and only rows with a target."""
    for size in ("5x6x7", "5x6x20", "6x9x20"):
        yield Row("paper", size.replace("x", " × "), stored(size), highs_on_p, mean=4)
    yield Row("lagrangian", "8 × 25 × 60", stored("8x25x60")[: 3 if quick else None], every_peer, mean=10)
    if not quick:
        yield Row("lagrangian", "10 × 50 × 200", stored("10x50x200"), every_peer, mean=20, memory=300)
    if ORLIB.is_dir():
        yield Row("lagrangian", "OR-Library", orlib(), every_peer, mean=2, worst=1 / 3)
    else:
        print("Skipping the OR-Library row: its files are not in ../shared/orlib.", file=sys.stderr)
    if not quick:
        yield Row("paper", "6 × 9 × 20", stored("6x9x20"), every_peer)
        generated = [
            Case(f"seed {seed}", ts.generate(8, 25, 60, seed=seed, capacity_ratio=ratio))
            for seed, ratio in enumerate((1.2, 1.5, 2, 3, 5), 11)
        ]
        yield Row("lagrangian", "8 × 25 × 60, generated", generated, every_peer)


def measure(row: Row, case: Case) -> tuple[Timing | None, Timing]:
    """Our timing and the fastest peer's. Every optimum found must agree with the others and the record."""
    mine, peers = steady(partial(ours, case.instance, row.method, PATIENCE)), row.peers(case.instance)
    optimum = peers[0].cost if case.optimum is None else case.optimum
    for timing in filter(None, (mine, *peers)):
        if not math.isclose(timing.cost, optimum, rel_tol=1e-8, abs_tol=1e-3):  # published to 3 decimals
            raise SystemExit(f"{case.name}: {timing.solver} found {timing.cost}, not {optimum}.")
    peer = min(peers, key=lambda timing: timing.seconds)
    took = duration(mine.seconds) if mine else "no proof"
    print(f"{case.name}: {row.method} {took}, {peer.solver} {duration(peer.seconds)}", file=sys.stderr)
    return mine, peer


def summary(row: Row, timings: Sequence[tuple[Timing | None, Timing]], megabytes: float) -> list[str]:
    """A row's cells. Times and ratios are geometric means, and nodes are medians."""
    mine, peers = zip(*timings, strict=True)
    winners = Counter(peer.solver for peer in peers).most_common()
    target = [f"{row.mean:g}×"] if row.mean else []
    target += [f"worst {row.worst:.2f}×"] * bool(row.worst)
    target += [f"{row.memory:g} MB"] * (row.memory < math.inf)
    if unproved := mine.count(None):
        met, (time, mean, worst, nodes) = False, (f"{unproved} unproved", "–", "–", "–")
    else:
        ratios = [peer.seconds / timing.seconds for timing, peer in timings]
        met = geometric_mean(ratios) >= row.mean and min(ratios) >= row.worst and megabytes < row.memory
        time, nodes = duration(geometric_mean(t.seconds for t in mine)), f"{median(t.nodes for t in mine):g}"
        mean, worst = f"**{geometric_mean(ratios):.1f}**", f"{min(ratios):.1f}"
    return [
        row.method,
        f"{row.label} ({len(timings)})",
        ", ".join(f"{solver} ({wins})" for solver, wins in winners),
        time,
        duration(geometric_mean(peer.seconds for peer in peers)),
        mean,
        worst,
        nodes,
        f"{median(peer.nodes for peer in peers):g}",
        f"{megabytes:.0f} MB",
        ", ".join(target) or "none",
        ("yes" if met else "**no**") if target else "–",
    ]


def target_table(chosen: Sequence[Row]) -> str:
    """Our methods against general solvers."""
    # Memory goes first, while this process is small: a child's peak can start from its parent's.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        memory = [pool.submit(peak_memory, row).result() for row in chosen]
    lines = [
        summary(row, [measure(row, case) for case in row.cases], megabytes)
        for row, megabytes in zip(chosen, memory, strict=True)
    ]
    return markdown(COLUMNS, lines)


def size_table(sizes: Sequence[tuple[int, int, int]] = SIZES, limit: float = 20) -> str:
    """Each method's median time on three generated instances. One that runs out of time goes no further."""
    columns = []
    for method in ("paper", "lagrangian", "highs"):
        cells: list[str] = []
        for size in sizes:
            runs = [steady(partial(ours, ts.generate(*size, seed=seed), method, limit)) for seed in range(3)]
            seconds = median(run.seconds if run else math.inf for run in runs)
            cells.append(duration(seconds) if seconds < math.inf else f"over {limit:g} s")
            print(f"{size}: {method} {cells[-1]}", file=sys.stderr)
            if seconds == math.inf:
                break
        columns.append(cells + ["not run"] * (len(sizes) - len(cells)))
    labels = [" × ".join(map(str, size)) for size in sizes]
    return markdown(["Size", "paper", "lagrangian", "highs"], zip(labels, *columns, strict=True))


def peak_memory(row: Row) -> float:
    """The most megabytes that this whole process has held, after solving the row's instances."""
    for case in row.cases:
        ours(case.instance, row.method, PATIENCE)
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return (
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )


def duration(seconds: float) -> str:
    """Three figures, in milliseconds or seconds."""
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def markdown(header: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    """A table."""
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *lines))

"""What is measured, and the Markdown tables that report it."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context
from statistics import geometric_mean, median
from typing import NamedTuple

import twostage as ts
from twostage.methods.model import FORMULATIONS
from twostage.solving import METHODS
from twostage_course.today.stopwatch import Timing

from .cases import Case, capa, orlib, peak_memory, stored, widened
from .timing import (
    EVERY_PEER,
    HIGHS_ON_P,
    Solver,
    duration,
    markdown,
    ours,
    race,
    report,
    time_bare_loop,
    timed,
)

PATIENCE = 60  # seconds, after which one of our methods counts as having no proof
PAPERS_SIZES = "5x6x7", "5x6x20", "6x9x20"
SIZES = [(5, 6, 7), (6, 9, 20), (8, 14, 30), (8, 25, 60), (10, 50, 200), (30, 50, 100), (15, 80, 400)]
CHOICES = {
    "paper": ours("paper"),
    "lp, strong": ours("lp", formulation="strong"),
    "lagrangian": ours("lagrangian"),
    "highs": ours("highs"),
}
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


class Row(NamedTuple):
    """One line of the table, and its target: a mean ratio, a least ratio, and megabytes."""

    method: str
    label: str
    cases: Sequence[Case]
    peers: Mapping[str, Solver]
    mean: float = 0
    worst: float = 0
    memory: float = math.inf


def rows(quick: bool) -> Iterator[Row]:
    """The quick table has fewer instances at 8 × 25 × 60, nothing larger, and only rows with a target."""
    for size in PAPERS_SIZES:
        yield Row("paper", spaced(size), stored(size), HIGHS_ON_P, mean=4)
    yield Row("lagrangian", "8 × 25 × 60", stored("8x25x60")[: 3 if quick else None], EVERY_PEER, mean=10)
    if not quick:
        yield Row("lagrangian", "10 × 50 × 200", stored("10x50x200"), EVERY_PEER, mean=20, memory=300)
    if cases := orlib():
        yield Row("lagrangian", "OR-Library", cases, EVERY_PEER, mean=2, worst=1 / 3)
    if not quick:
        yield Row("paper", "6 × 9 × 20", stored("6x9x20"), EVERY_PEER)
        generated = [
            Case(f"seed {seed}", ts.generate(8, 25, 60, seed=seed, capacity_ratio=ratio))
            for seed, ratio in enumerate((1.2, 1.5, 2, 3, 5), 11)
        ]
        yield Row("lagrangian", "8 × 25 × 60, generated", generated, EVERY_PEER)


def measure(row: Row, case: Case) -> tuple[Timing | None, str, Timing]:
    """Our timing, and the fastest peer's name and timing."""
    mine, peers = timed(ours(row.method), case.instance, PATIENCE), race(row.peers, case.instance)
    report(case, {row.method: mine, **peers})
    return mine, *fastest(peers)


def summary(row: Row, timings: Sequence[tuple[Timing | None, str, Timing]], megabytes: float) -> list[str]:
    """A row's cells. Times and ratios are geometric means, and nodes are medians."""
    mine, winners, peers = zip(*timings, strict=True)
    target = [f"{row.mean:g}×"] if row.mean else []
    target += [f"worst {row.worst:.2f}×"] * bool(row.worst)
    target += [f"{row.memory:g} MB"] * (row.memory < math.inf)
    if unproved := mine.count(None):
        met, (time, mean, worst, nodes) = False, (f"{unproved} unproved", "–", "–", "–")
    else:
        ratios = [peer.seconds / timing.seconds for timing, _, peer in timings]
        met = geometric_mean(ratios) >= row.mean and min(ratios) >= row.worst and megabytes < row.memory
        time, nodes = mean_time(mine), median_nodes(mine)
        mean, worst = f"**{geometric_mean(ratios):.1f}**", f"{min(ratios):.1f}"
    return [
        row.method,
        f"{row.label} ({len(timings)})",
        tally(winners),
        time,
        mean_time(peers),
        mean,
        worst,
        nodes,
        median_nodes(peers),
        f"{megabytes:.0f} MB",
        ", ".join(target) or "none",
        verdict(met) if target else "–",
    ]


def target_table(chosen: Sequence[Row]) -> str:
    """Our methods against general solvers."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        memory = [pool.submit(peak_memory, row.method, row.cases, PATIENCE).result() for row in chosen]
    lines = [
        summary(row, [measure(row, case) for case in row.cases], megabytes)
        for row, megabytes in zip(chosen, memory, strict=True)
    ]
    return markdown(COLUMNS, lines)


def size_table(sizes: Sequence[tuple[int, int, int]] = SIZES, limit: float = 20) -> str:
    """Each method's median time on three generated instances. One that runs out of time goes no further."""
    columns = []
    for name, solver in CHOICES.items():
        cells: list[str] = []
        for size in sizes:
            runs: list[Timing | None] = []
            for instance in (ts.generate(*size, seed=seed) for seed in range(3)):
                runs.append(timed(solver, instance, limit) if runs.count(None) < 2 else None)
                report(Case(instance.name, instance), {name: runs[-1]})
            seconds = median(run.seconds if run else math.inf for run in runs)
            cells.append(duration(seconds) if seconds < math.inf else f"over {limit:g} s")
            if seconds == math.inf:
                break
        columns.append(cells + ["not run"] * (len(sizes) - len(cells)))
    labels = [" × ".join(map(str, size)) for size in sizes]
    return markdown(["Size", *CHOICES], zip(labels, *columns, strict=True))


def large_table(limit: float = 20) -> str:
    """The Lagrangian method on OR-Library's capa. Once HiGHS has run out of time it goes no further."""
    lines, peer = [], ""
    for case in capa():
        mine, gave_up = timed(ours("lagrangian"), case.instance, PATIENCE), peer.startswith(("over", "not"))
        highs = None if gave_up else timed(EVERY_PEER["HiGHS flow"], case.instance, limit)
        report(case, {"lagrangian": mine, "HiGHS flow": highs})
        peer = "not run" if gave_up else duration(highs.seconds) if highs else f"over {limit:g} s"
        cells = [duration(mine.seconds), f"{mine.nodes:,}"] if mine else ["no proof", "–"]
        lines.append([case.name, f"{case.optimum:,.3f}", *cells, peer])
    return markdown(["Capacity", "Optimum", "lagrangian", "Nodes", "HiGHS flow"], lines) if lines else ""


def lp_table(groups: Mapping[str, Sequence[Case]]) -> str:
    """Method "lp" against the same method written as a bare loop. It should take at most twice as long."""
    lines = []
    for (label, cases), formulation in product(groups.items(), FORMULATIONS):
        pairs = []
        for case in cases:
            solvers = ours("lp", formulation=formulation), (time_bare_loop, formulation)
            pairs.append([timed(solver, case.instance) for solver in solvers])
            report(case, dict(zip(("lp", "bare loop"), pairs[-1], strict=True)))
        mine, bare = zip(*pairs, strict=True)
        work = [mean_time(mine), mean_time(bare), median_nodes(mine), median_nodes(bare)]
        lines.append([f"{label} ({len(cases)})", formulation, *work, *within_twice(pairs)])
    header = ["Instances", "Formulation", "lp", "Bare loop", "lp's nodes", "Its nodes"]
    return markdown([*header, "Times as long", "Worst", "Within 2×"], lines)


def auto_groups(quick: bool) -> dict[str, list[Case]]:
    """Every stored size, OR-Library, and some of the wider model."""
    sizes = (*PAPERS_SIZES, "8x25x60", "10x50x200")[: 3 if quick else None]
    groups = {spaced(size): stored(size) for size in sizes} | {"OR-Library": orlib()}
    groups |= {
        f"{spaced(size)}, wider": widened(size, 3) for size in sizes if size not in ("5x6x20", "10x50x200")
    }
    return {label: cases for label, cases in groups.items() if cases}


def auto_table(groups: Mapping[str, Sequence[Case]]) -> str:
    """The method that "auto" picks, against the fastest on each instance. It should be within twice."""
    lines = []
    for label, cases in groups.items():
        picked, winners, pairs = [], [], []
        for case in cases:
            wider = set(case.instance.wider)
            able = {name: each for name, each in CHOICES.items() if wider <= set(METHODS[each[1]].honours)}
            timings = race({"auto": ours("auto")} | able, case.instance)
            report(case, timings)
            picked.append(ts.pick_method(case.instance))
            winner, best = fastest(timings)
            winners.append(picked[-1] if winner == "auto" else CHOICES[winner][1])
            pairs.append((timings["auto"], best))
        auto, best = map(mean_time, zip(*pairs, strict=True))
        lines.append(
            [f"{label} ({len(cases)})", tally(picked), tally(winners), auto, best, *within_twice(pairs)]
        )
    header = ["Instances", "auto picks", "Fastest", "auto's time", "Best time"]
    return markdown([*header, "Times as long", "Worst", "Within 2×"], lines)


def within_twice(pairs: Sequence[Sequence[Timing]]) -> list[str]:
    """The mean and the greatest ratio of each pair's times, and whether the mean is at most 2."""
    ratios = [mine.seconds / other.seconds for mine, other in pairs]
    return [f"**{geometric_mean(ratios):.1f}**", f"{max(ratios):.1f}", verdict(geometric_mean(ratios) <= 2)]


def fastest(timings: Mapping[str, Timing]) -> tuple[str, Timing]:
    return min(timings.items(), key=lambda item: item[1].seconds)


def mean_time(timings: Sequence[Timing]) -> str:
    return duration(geometric_mean(timing.seconds for timing in timings))


def median_nodes(timings: Sequence[Timing]) -> str:
    return f"{median(timing.nodes for timing in timings):g}"


def tally(names: Sequence[str]) -> str:
    return ", ".join(f"{name} ({times})" for name, times in Counter(names).most_common())


def verdict(met: bool) -> str:
    return "yes" if met else "**no**"


def spaced(size: str) -> str:
    return size.replace("x", " × ")

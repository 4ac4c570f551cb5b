"""Memories, retiming and power."""
import re
from pathlib import Path

from .lab import CANOPY, Failure, Lab, Refusal, Run, mean, row, said
from .netlist import Netlist
from .switching import power as simulated

# That of configs/memories/flex10k.yaml, in LUT levels.
ARRAY_DELAY = 3


def embed(lab: Lab) -> None:
    """Logic in FLEX 10K's arrays (8 minutes)"""
    for count in (1, 16):
        for options in ([], ["--keep-depth"]):
            removed, deeper = 0, []
            for circuit in lab.suite("mcnc20"):
                given = Netlist.read(circuit)
                run = lab.canopy("embed", circuit, "--memory", "flex10k", "--count", count, *options, seconds=10)
                removed += given.placed_luts() - run.netlist.placed_luts()
                deeper += [run.name] * (run.netlist.delay(ARRAY_DELAY) > given.delay())
            row(count, *options, f"{removed} LUTs removed", f"deeper: {', '.join(deeper) or 'none'}")


def zeroed(lab: Lab, circuit: Path) -> Path:
    """The circuit with latches that start at 0."""
    copy = lab.folder("zeroed") / circuit.name
    copy.write_text(re.sub(r"(?m)^(\.latch.*\s)[23] *$", r"\g<1>0", circuit.read_text()))
    return copy


def retiming(lab: Lab) -> None:
    """--retime against mapping first (3 minutes)"""
    row("circuit", "together", "mapping first")
    for circuit in lab.suite("mcnc20", "tseng diffeq frisc s38417"):
        runs = [lab.canopy("map", zeroed(lab, circuit), "-k", 4, "--retime", *options, seconds=20)
                for options in ([], ["--set", "logic.without=together"])]
        for run in runs:
            lab.once(f"{run.output.relative_to(lab.work)}.verify", lambda: said(CANOPY, "verify", run.source, run.output))
        row(circuit.stem, *(f"{run.depth} / {run.luts} / {len(run.netlist.latches)}" for run in runs))


def power(lab: Lab) -> None:
    """The objective power against depth, and against ABC (10 minutes)"""
    def estimate(run: Run) -> float:
        return lab.once(f"{run.output.relative_to(lab.work)}.power", lambda: simulated(run.netlist))

    row("circuit", "over depth", "its LUTs over those", "over dch; if -p", "dch; if -p over dch; if")
    tables: dict[str, list[list[float]]] = {"itc99": [], "mcnc20": []}
    for suite, table in tables.items():
        for circuit in lab.suite(suite):
            fast = lab.canopy("map", circuit, "-k", 4, "--objective", "depth", seconds=10)
            try:
                quiet = lab.canopy("map", circuit, "-k", 4, "--objective", "power", "--depth", fast.depth, seconds=10)
            except Refusal as refusal:
                row(circuit.stem, refusal)
                continue
            if quiet.depth > fast.depth:
                raise Failure(f"{quiet.output} is deeper than its limit")
            theirs, plain = (lab.abc(circuit, f"dch; if -K 4{option}") for option in (" -p", ""))
            table.append([estimate(quiet) / estimate(fast), quiet.luts / fast.luts,
                          estimate(quiet) / estimate(theirs), estimate(theirs) / estimate(plain)])
            row(circuit.stem, *(f"{ratio:.3f}" for ratio in table[-1]))
    for suite, table in {**tables, "both": sum(tables.values(), [])}.items():
        row(suite, *map(mean, zip(*table)))


PARTS = [embed, retiming, power]

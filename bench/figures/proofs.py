"""What proofs cost, and ABC's verdict on every netlist."""
import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import fmean

from .lab import CANOPY, Failure, Lab, Run, row
from .quality import SUITES, one_minute, ten_seconds

# Seconds for one proof. Over clock cycles ABC answers soon or not at all.
PATIENCE, SEQUENTIAL_PATIENCE = 600, 100


def judged(command: list[object], yes: str, no: str, patience: int = PATIENCE) -> tuple[str, float]:
    """A checker's verdict, by the words that it prints, and its time."""
    began = time.monotonic()
    try:
        answer = subprocess.run([*map(str, command)], capture_output=True, text=True, timeout=patience).stdout
    except subprocess.TimeoutExpired:
        answer = ""
    return "different" if no in answer else "equivalent" if yes in answer else "undecided", time.monotonic() - began


def by_abc(run: Run) -> tuple[str, float]:
    netlist = run.output
    if run.netlist.blocks:
        netlist = run.output.with_suffix(".flat.blif")
        run.netlist.write_flat(netlist)
    command = "dsec" if "flipFlops" in run.report else "cec -n" if run.source.suffix == ".aig" else "cec"
    return judged(["berkeley-abc", "-q", f'{command} -T {PATIENCE} "{run.source}" "{netlist}"'],
                  "Networks are equivalent", "NOT EQUIVALENT", SEQUENTIAL_PATIENCE if command == "dsec" else PATIENCE)


def check(lab: Lab) -> None:
    """Checks all netlists that this call has used. It comes last, since it takes every core."""
    runs = {str(run.output.relative_to(lab.work)): run for run in lab.runs}
    if not runs:
        return
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = dict(zip(runs, pool.map(lambda name: lab.once(f"{name}.abc", lambda: by_abc(runs[name])), runs)))
    for name, (verdict, seconds) in verdicts.items():
        if verdict != "equivalent":
            print(f"{name}: {verdict} after {seconds:.0f} s")
    proved = [seconds for verdict, seconds in verdicts.values() if verdict == "equivalent"]
    print(f"ABC proved {len(proved)} of {len(runs)} netlists, each within {max(proved, default=0):.0f} s.")
    if any(verdict == "different" for verdict, _ in verdicts.values()):
        raise Failure("a netlist differs from its source")


def proof_share(lab: Lab) -> None:
    """The time that proofs take in the runs of `quality`, and on s298"""
    def share(run: Run) -> float:
        return run.report["proofs"]["seconds"] / run.report["seconds"] / int(run.report["config"]["threads"])

    for suite, objective in SUITES:
        shares = {run.name: share(run) for run in ten_seconds(lab, suite, objective)}
        if shares:
            row(suite, objective, f"mean {fmean(shares.values()):.1%}",
                *(f"{name} {shares[name]:.1%}" for name in sorted(shares, key=shares.get, reverse=True)[:2]))
    for circuit in lab.suite("mcnc20", "s298"):
        row(circuit.stem, *(f"{share(lab.canopy('map', circuit, '-k', 4, '--seed', seed, seconds=10)):.1%}"
                            for seed in (1, 2, 3)))


def verify(lab: Lab) -> None:
    """`verify` on the netlists of the records and of `large` (7 minutes)"""
    for run in [*one_minute(lab, "area"), *one_minute(lab, "depth"),
                *(lab.map(circuit, "depth", 120) for circuit in lab.suite("large", "leon3mp"))]:
        verdict, seconds = lab.once(f"{run.output.relative_to(lab.work)}.verify", lambda: judged(
            [CANOPY, "verify", run.source, run.output], "equivalent", "different"))
        row(run.name, run.report["config"]["objective"], verdict, f"{seconds:.0f} s")


PARTS = [proof_share, verify]

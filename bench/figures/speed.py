"""Time, memory, threads and clusters."""
import os
import re
import signal
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from .lab import CANOPY, CONFIGS, Failure, Lab, mean, row, said, timed


def chain(size: int) -> Iterator[str]:
    yield from ("INPUT(n0)", "INPUT(a)", "INPUT(b)", "INPUT(c)", f"OUTPUT(n{size})")
    yield from (f"n{at + 1} = {('AND', 'OR')[at % 2]}(n{at}, {'abc'[at % 3]})" for at in range(size))


def gate(size: int) -> Iterator[str]:
    yield from (f"INPUT(x{at})" for at in range(size))
    yield from ("OUTPUT(y)", f"y = AND({', '.join(f'x{at}' for at in range(size))})")


def net(size: int) -> Iterator[str]:
    yield from ("INPUT(a)", "INPUT(b)", "n = AND(a, b)")
    yield from (f"INPUT(x{at})\nOUTPUT(y{at})\ny{at} = OR(n, x{at})" for at in range(size))


def first_cover(lab: Lab) -> None:
    """The first cover of large and of extreme circuits (1 minute)"""
    row("circuit", "LUTs, depth", "time", "resident", "ABC's LUTs, depth", "ABC's time")
    for circuit in lab.suite("large"):
        own, other = lab.map(circuit, "depth", None, "--rollouts", 0), lab.abc(circuit, "if -K 6")
        row(own.name, own, f"{own.seconds:.1f} s", f"{own.megabytes} MB", other, f"{other.seconds:.1f} s")
    for shape, full in ((chain, 1_000_000), (gate, 5000), (net, 200_000)):
        for size in (lab.rollouts(full), lab.rollouts(full) // 4):
            file = lab.folder("shapes") / f"{shape.__name__}-{size}.bench"
            file.write_text("\n".join(shape(size)) + "\n")
            row(file.stem, f"{lab.canopy('map', file, '--rollouts', 0).seconds:.1f} s")
    for circuit in lab.suite("itc99", "b14"):
        paper = lab.map(circuit, "area", None, "--config", CONFIGS / "paper.yaml")
        row("paper.yaml on b14", f"{paper.seconds:.1f} s", paper.luts,
            f"area flow {lab.map(circuit, 'area', None, '--algorithm', 'areaflow').luts}")


def large(lab: Lab) -> None:
    """Two minutes on leon3mp (2 minutes)"""
    for circuit in lab.suite("large", "leon3mp"):
        run = lab.map(circuit, "depth", 120)
        best = max((gain for gain in run.report["gains"] if gain["name"] != gain["stage"]),
                   key=lambda gain: gain["gain"], default={"name": "none"})
        row(run.name, run, f"{run.megabytes} MB", f"best tactic: {best['name']}")


def memory(lab: Lab) -> None:
    """The memory of a long run on b17 (20 minutes)"""
    def watch(process: subprocess.Popen) -> list[str]:
        began, seen = time.monotonic(), []
        for minute in (4, 19):
            time.sleep(max(0, began + 60 * minute * lab.scale - time.monotonic()))
            resident = re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[0]
            live = said("jcmd", process.pid, "GC.class_histogram").split()[-1]
            seen.append(f"minute {minute}: {int(resident) >> 10} MB resident, {int(live) >> 20} MB live")
        return seen

    for circuit in lab.suite("itc99", "b17"):
        output = lab.folder("memory") / "b17.blif"
        row(*lab.once("memory/b17", lambda: timed([CANOPY, "map", circuit, "-o", output, "-k", 4, "--time", lab.time(1200)],
                                                  output.with_suffix(".log"), watch))["seen"])


def signals(lab: Lab) -> None:
    """How soon SIGINT ends a run on b17 (1 minute)"""
    def delay(circuit: Path, moment: float) -> float:
        process = subprocess.Popen([CANOPY, "map", circuit, "-o", lab.folder("signals") / "b17.blif", "-k", "4",
                                    "--time", "1m", "--quiet"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        time.sleep(moment)
        sent = time.monotonic()
        process.send_signal(signal.SIGINT)
        if process.wait() != 130:
            raise Failure(f"SIGINT after {moment} s gave exit {process.returncode}")
        return time.monotonic() - sent

    for circuit in lab.suite("itc99", "b17"):
        delays = lab.once("signals/b17", lambda: [delay(circuit, 1 + step * lab.scale) for step in (0, .5, 1, 2, 4, 7, 10, 14)])
        row(f"{min(delays):.1f} to {max(delays):.1f} s")


def threads(lab: Lab) -> None:
    """Two threads against one (24 minutes)"""
    def run(circuit: Path, seconds: int, count: int, seed: int, *options: str):
        return lab.map(circuit, "area", seconds, "--threads", count, "--seed", seed, *options)

    for circuit in lab.suite("itc99", "b17"):
        gains = [run(circuit, 10, 2, seed, "--no-restructure").report["rollouts"]
                 / run(circuit, 10, 1, seed, "--no-restructure").report["rollouts"] for seed in range(1, 9)]
        row("rollouts on b17", mean(gains), f"{min(gains):.2f} to {max(gains):.2f}")
    circuits = lab.suite("epfl", "max mem_ctrl sin voter") + lab.suite("itc99", "b14 b15 b17 b21")
    for seed in (1, 2):
        row(f"2 x 30 s over 1 x 50 s, seed {seed}",
            mean(run(circuit, 30, 2, seed).luts / run(circuit, 50, 1, seed).luts for circuit in circuits))


def cluster(lab: Lab) -> None:
    """Slurm tasks against threads; start .ci/slurm, or use your own (57 minutes)"""
    said("sinfo")
    for label, suite, name, seeds, seconds, options in [
        ("large", "large", "leon3mp", 2, 120, []),
        ("control", "itc99", "b17", 20, 60, ["-k", 4]),
        ("regions", "itc99", "b17", 3, 60, ["-k", 4, "--set", "logic.without=whole"]),
    ]:
        for circuit in lab.suite(suite, name):
            print(name, *options)
            lab.script(f"cluster/{label}", "cluster", lab.folder(f"cluster/{label}"), circuit, "--seeds", seeds,
                       "--", "--time", lab.time(seconds), *options)
    for circuit in lab.suite("large", "leon3mp"):
        print("two copies of leon3mp, planned for 256 cores")
        twice = lab.folder("cluster/many") / "twice.aig"
        said("berkeley-abc", "-q", f'read "{circuit}"; logic; double; strash; write_aiger "{twice}"')
        lab.script("cluster/many", "cluster", twice.parent, twice, "--seeds", 1, "--runs", "slurm", "--",
                   "--time", lab.time(180), "--set", "slurm.planFor=256")


def components(lab: Lab) -> None:
    """JMH on rollouts, the solver and top-down cuts; needs a checkout (3 minutes)"""
    for name, suite, circuits, ks in [("Rollout", "itc99", "b14 b17", "4"), ("Rollout", "large", "leon3mp", "4"),
                                      ("Sat", "itc99", "b14", "6"), ("TopDown", "mcnc", "C1355 C6288", "6,7,8")]:
        for circuit in lab.suite(suite, circuits):
            lab.script(f"components/{name}-{circuit.stem}", "jmh", name, "-p", f"circuit={circuit}", "-p", f"k={ks}",
                       "-o", os.devnull, "-rf", "text", "-rff", "/dev/stdout")


PARTS = [first_cover, large, memory, signals, threads, cluster, components]

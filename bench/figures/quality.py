"""LUTs and depth on the public suites."""
from .lab import CONFIGS, Lab, Run, mean, row
from .rivals import rivals

SUITES = [(suite, objective) for suite in ("epfl", "itc99") for objective in ("area", "depth")]
LEAST_DEPTH = ("--set", "logic.levelPrice=1000")


def over(runs: list[Run], objective: str, rival: str, figure: str = "luts") -> str:
    return mean(getattr(run, figure) / getattr(rivals(run.name, objective)[rival], figure)
                for run in runs if rival in rivals(run.name, objective))


def ten_seconds(lab: Lab, suite: str, objective: str, *options: str) -> list[Run]:
    return [lab.map(circuit, objective, 10, *options) for circuit in lab.suite(suite)]


def one_minute(lab: Lab, objective: str) -> list[Run]:
    """EPFL, for the size or the depth records."""
    return [lab.map(circuit, objective, 60, *LEAST_DEPTH * (objective == "depth")) for circuit in lab.suite("epfl")]


def quality(lab: Lab) -> None:
    """EPFL and ITC'99 at 10 s (11 minutes)"""
    row("suite", "objective", "if", "flow", "depth over flow", "records", "depth over records", "deepsyn", "paper")
    times = []
    for suite, objective in SUITES:
        runs = ten_seconds(lab, suite, objective)
        times += [run.seconds for run in runs]
        row(suite, objective, *(over(runs, objective, *rival.split()) for rival in (
            "if", "flow", "flow depth", "record", "record depth", "deepsyn", "paper")))
    print(f"The runs ended after {min(times):.1f} to {max(times):.1f} s.")


def structural(lab: Lab) -> None:
    """The same under --no-restructure, and LEKO (12 minutes)"""
    row("suite", "objective", "if", "best mapper", "where restructuring takes more LUTs")
    for suite, objective in SUITES:
        runs = ten_seconds(lab, suite, objective, "--no-restructure")
        row(suite, objective, over(runs, objective, "if"), over(runs, objective, "best"),
            "; ".join(f"{run.name} {default} against {run}"
                      for run, default in zip(runs, ten_seconds(lab, suite, objective)) if default.luts > run.luts))
    row("satlut", over([lab.map(circuit, "area", 3, "--no-restructure") for circuit in lab.suite("epfl")
                        if "satlut" in rivals(circuit.stem, "area")], "area", "satlut"))
    for circuit in lab.suite("leko"):
        for objective in ("area", "depth"):
            optimum = rivals(circuit.stem, objective)["optimum"].luts
            run = lab.map(circuit, objective, 10, "--no-restructure", "--set", f"stop.target={optimum}")
            row(run.name, objective, f"{run.luts} of {optimum}", f"{run.seconds:.1f} s")


def by_circuit(lab: Lab) -> None:
    """Six of ITC'99 beside the other mappers (3 minutes)"""
    row("circuit", "Canopy", "--no-restructure", "paper", "daomap", "if", "dch; if; mfs2")
    table = []
    for circuit in lab.suite("itc99", "b14 b15 b17 b20 b21 b22"):
        table.append([lab.map(circuit, "depth", 10), lab.map(circuit, "depth", 10, "--no-restructure"),
                      lab.map(circuit, "depth", None, "--config", CONFIGS / "paper.yaml"),
                      lab.map(circuit, "depth", None, "--algorithm", "daomap"),
                      lab.abc(circuit, "if -K 4"), lab.abc(circuit, "dch; if -K 4; mfs2")])
        row(circuit.stem, *table[-1])
    row("mean ratio", *(mean(runs[at].luts / runs[3].luts for runs in table) + ", "
                        + mean(runs[at].depth / runs[3].depth for runs in table) for at in range(6)))


def beside(runs: list[Run], objective: str, rival: str) -> None:
    row("circuit", "LUTs, depth", rival)
    for run in runs:
        row(run.name, run, "{}, {}".format(*rivals(run.name, objective)[rival]))
    row("mean ratio", f"{over(runs, objective, rival)}, {over(runs, objective, rival, 'depth')}")


def size_records(lab: Lab) -> None:
    """EPFL under area at 60 s (19 minutes)"""
    beside(one_minute(lab, "area"), "area", "record")


def depth_records(lab: Lab) -> None:
    """EPFL for least depth at 60 s (19 minutes)"""
    beside(one_minute(lab, "depth"), "depth", "record")


def itc_minute(lab: Lab) -> None:
    """ITC'99 at 60 s (13 minutes)"""
    beside([lab.map(circuit, "depth", 60) for circuit in lab.suite("itc99")], "depth", "flow")


def ten_minutes(lab: Lab) -> None:
    """Two of EPFL at ten minutes (20 minutes)"""
    beside([lab.map(circuit, "area", 600) for circuit in lab.suite("epfl", "mem_ctrl sin")], "area", "record")


def moves(lab: Lab) -> None:
    """Runs with and without each move (10 minutes)"""
    row("move", "circuit", "with it", "without")
    for move, suite, names, objective, seconds in [
        ("whole", "epfl", "mem_ctrl", "area", 20), ("helpers", "epfl", "router i2c cavlc max priority sin voter", "area", 20),
        ("persist", "epfl", "priority voter", "area", 20), ("sums", "epfl", "div", "area", 60),
        ("collapse", "epfl", "cavlc", "area", 20), ("collapse", "leku", "cd-output-15", "area", 5),
        ("shortcuts", "epfl", "adder max", "depth", 20), ("speculation", "epfl", "max", "depth", 20),
    ]:
        # A rebuilt divider would need no functional cuts.
        flags = LEAST_DEPTH if objective == "depth" else ("--set", "logic.plainCec=true") * (move == "sums")
        for circuit in lab.suite(suite, names):
            row(move, circuit.stem, *(lab.map(circuit, objective, seconds, *flags, *without)
                                      for without in ([], ["--set", f"logic.without={move}"])))


def policy(lab: Lab) -> None:
    """UCT against uniform choice, as configs/suites/policy.yaml has it (9 minutes)"""
    row("circuit", "LUTs over the control's", "time over the control's")
    table = {circuit.stem: [[lab.canopy("map", circuit, "-k", 5, "--objective", "area", "--threads", 1, "--seed", seed,
                                        "--effort", 5.5 * lab.scale, "--set", "plan.lanes=1",
                                        "--set", f"search.policy={choice}")
                             for choice in ("uct", "uniform")] for seed in range(1, 6)]
             for circuit in lab.suite("epfl", "max sin square voter") + lab.suite("itc99", "b14 b15 b20_opt b21")}
    for name, pairs in {**table, "all": sum(table.values(), [])}.items():
        row(name, mean(uct.luts / uniform.luts for uct, uniform in pairs),
            mean(uct.seconds / uniform.seconds for uct, uniform in pairs))


PARTS = [quality, structural, by_circuit, size_records, depth_records, itc_minute, ten_minutes, moves, policy]

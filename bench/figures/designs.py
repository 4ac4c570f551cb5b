"""Real designs under Yosys and nextpnr."""
import shutil
from pathlib import Path

from .ice40 import NEXTPNR, Design, Synthesis, logic_cells
from .lab import CANOPY, ROOT, Lab, mean, row, said

MEMORIES_OF_HX8K = 32


def over_abc(lab: Lab, route: str, seconds: int, is_routed: bool) -> None:
    row("design", "abc", "abc9", f"Canopy as {route}, {seconds} s")
    ratios: list[list[float]] = [[], [], []]
    for design in Design.all(lab):
        design.is_routed &= is_routed
        netlists = [Synthesis(lab, design, "abc"), Synthesis(lab, design, "abc9"), Synthesis(lab, design, route, seconds)]
        netlists[2].require_alike(netlists[0])
        figures = [netlist.figures() for netlist in netlists]
        row(design.name, *(" / ".join(map(str, own)) for own in figures))
        for found, better, (*theirs, ours) in zip(ratios, (min, min, max), zip(*figures)):
            found.append(ours / better(theirs))
    row("over the better ABC route", " / ".join(map(mean, ratios)))


def abc9(lab: Lab) -> None:
    """Canopy as abc9 at 30 s, routed (12 minutes)"""
    over_abc(lab, "abc9", 30, True)


def abc9_short(lab: Lab) -> None:
    """The same at 10 s, in LUTs (2 minutes)"""
    over_abc(lab, "abc9", 10, False)


def abc(lab: Lab) -> None:
    """Canopy as abc at 10 s, routed (5 minutes)"""
    over_abc(lab, "abc", 10, True)


def loop_rule(lab: Lab) -> None:
    """What the abc route's rule against loops costs (4 minutes)"""
    ratios = []
    for design in Design.all(lab):
        logic = lab.folder("logic") / f"{design.name}.blif"
        shutil.copy(max(Synthesis(lab, design, "abc").folder.glob("_tmp_yosys-abc-*/input.blif"),
                        key=lambda file: file.stat().st_size), logic)
        pairs = [[lab.canopy("map", logic, "-k", 4, "--tie-undriven", "--seed", seed, *rule, seconds=10).luts
                  for rule in (["--outside-paths"], [])] for seed in (1, 2)]
        ratios += [kept / free for kept, free in pairs]
        row(design.name, *(f"{kept} against {free}" for kept, free in pairs))
    row("with the rule, over without", mean(ratios))


def families(lab: Lab) -> None:
    """ECP5 and Xilinx, at two prices of delay (16 minutes)"""
    names = [design.name for design in Design.all(lab)]
    for price in (1, 0.5):
        config = lab.folder("families") / f"price-{price}.yaml"
        config.write_text(f"logic.levelPrice: {price}\n")
        for family in ("ecp5", "xilinx"):
            print(f"{family} at a price of {price}")
            lab.script(f"families/{family}-{price}", "families", family, lab.designs, config.parent, *names,
                       settings={"CANOPY_TIME": lab.time(30), "CANOPY_CONFIG": str(config)})


def embed_ice40(lab: Lab) -> None:
    """Logic in the spare memories of an HX8K (3 minutes)"""
    def cells(netlist: Path) -> int:
        return logic_cells(said(*NEXTPNR, "--json", netlist, "--pack-only"))

    def measure(given: Synthesis, *options: str) -> list[int]:
        roms = given.folder / "roms.json"
        said(CANOPY, "embed", given.json, "-o", roms, "--memory", "ice40", "--time", lab.time(10), *options,
             "--count", MEMORIES_OF_HX8K - given.count("SB_RAM40_4K"))
        added = roms.read_text().count('"type": "SB_RAM40_4K') - given.json.read_text().count('"type": "SB_RAM40_4K')
        return [cells(given.json), cells(roms), added]

    row("design", "before", "after", "memories used")
    tables = Design("tables", "tables", "clk", False, f'read_verilog "{ROOT}/examples/memory/tables.v"')
    for design in [tables, *Design.all(lab)]:
        given = Synthesis(lab, design, "abc9")
        options = ["--starts-in-reset", "--synchronous-ports", *["--keep-depth"] * (design != tables)]
        row(design.name, *lab.once(f"{given.label}/embed", lambda: measure(given, *options)))


def refined(lab: Lab, seconds: int, runs: str) -> None:
    netlists = [Synthesis(lab, design, "abc9", seconds).registered() for design in Design.all(lab) if design.is_routed]
    lab.script(f"refine/{seconds}", "refine", lab.folder(f"refine/{seconds}"), *netlists, "--runs", runs,
               "--time", max(1, round(60 * lab.scale)))


def refine(lab: Lab) -> None:
    """refine on Yosys's netlists, with its two controls (70 minutes)"""
    refined(lab, 0, "refine,move,reseed")


def refine_own(lab: Lab) -> None:
    """refine on Canopy's netlists (25 minutes)"""
    refined(lab, 30, "refine")


PARTS = [abc9, abc9_short, abc, loop_rule, families, embed_ice40, refine, refine_own]

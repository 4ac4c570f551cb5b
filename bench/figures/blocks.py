"""Logic blocks and clusters."""
from .lab import Lab, Run, mean, row

# Table 1 of Matsunaga's paper on Boolean matching.
MATSUNAGA = "9symml C1355 C1908 C2670 C3540 C432 C499 C5315 C6288 C7552 C880 apex6 apex7 b9 des f51m rot z4ml"

# Those of configs/blocks/cascade4.yaml.
ROUTED, LINKED = 6.8, 0.9


def count(run: Run) -> int:
    return len(run.netlist.blocks) + run.luts


def compare(label: str, pairs: list[tuple[Run, Run]]) -> None:
    for own, other in pairs:
        row(label, own.name, f"{count(own)}, {own.depth}", f"{count(other)}, {other.depth}")
    row(label, f"blocks {mean(count(own) / count(other) for own, other in pairs)}",
        f"without s298 {mean(count(own) / count(other) for own, other in pairs if own.name != 's298')}",
        f"depth {mean(own.depth / other.depth for own, other in pairs)}")


def xc4000(lab: Lab) -> None:
    """Levels of XC4000 blocks (6 minutes)"""
    runs = [lab.canopy("map", circuit, "--block", "xc4000", seconds=20) for circuit in lab.suite("mcnc", MATSUNAGA)]
    row(f"{sum(run.depth for run in runs)} levels", f"{sum(map(count, runs))} blocks")


def cascade(lab: Lab) -> None:
    """Chains of 4-LUTs against FlowMap (7 minutes)"""
    for label, options in (("the same graph", ["--no-restructure"]), ("restructured", [])):
        pairs = [(lab.canopy("map", circuit, "--block", "cascade4", *options, seconds=5),
                  lab.canopy("map", circuit, "-k", 4, "--algorithm", "flowmap")) for circuit in lab.suite("mcnc")]
        delays = [(own.netlist.delay(ROUTED, LINKED), ROUTED * plain.depth) for own, plain in pairs]
        row(label, f"delay {mean(own / plain for own, plain in delays)}",
            f"summed as in the paper {sum(own for own, _ in delays) / sum(plain for _, plain in delays):.3f}",
            f"LUTs {mean(sum(chain.luts() for chain in own.netlist.blocks) / plain.luts for own, plain in pairs)}")


def pairs(lab: Lab) -> None:
    """lut6_2 and xc3000 against pairing afterwards (15 minutes)"""
    for objective in ("area", "depth"):
        for block in ("lut6_2", "xc3000"):
            compare(f"{block}, {objective}", [
                tuple(lab.canopy("map", circuit, "--block", block, "--objective", objective, *options, seconds=10)
                      for options in ([], ["--set", "logic.without=blocks"])) for circuit in lab.suite("mcnc20")])


def pla(lab: Lab) -> None:
    """Macrocells against PLAmap (2 minutes)"""
    compare("pla", [(lab.canopy("map", circuit, "--block", "pla", seconds=10),
                     lab.canopy("map", circuit, "--block", "pla", "--algorithm", "plamap")) for circuit in lab.suite("mcnc20")])


def pack(lab: Lab) -> None:
    """Clusters for depth against T-VPack (2 minutes)"""
    runs = [tuple(lab.canopy("pack", circuit, "--size", 4, "--inputs", 10, "--method", method, seconds=10)
                  for method in ("depth", "tvpack")) for circuit in lab.suite("mcnc20")]
    compare("clusters", runs)
    row("tvpack's utilisation", *sorted(baseline.report["utilisation"] for _, baseline in runs))


PARTS = [xc4000, cascade, pairs, pla, pack]

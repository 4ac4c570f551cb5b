"""LUT libraries."""
from collections.abc import Iterable
from pathlib import Path

from .lab import CONFIGS, Lab, Run, mean, row

FOLDER = CONFIGS / "libraries"

# The circuits of Table 1 in Cong and Xu's BinaryHM paper that the MCNC folder has too.
IN_THE_PAPER = "alu2 apex4 C5315 C7552 9symml clip des".split()


def read(library: Path) -> dict[int, list[float]]:
    """The area and the pins' delays of each width, from a file in ABC's format."""
    return {int(words[0]): [*map(float, words[1:])]
            for line in library.read_text().splitlines() if (words := line.partition("#")[0].split())}


def priced(run: Run, library: Path) -> tuple[float, float]:
    """Area and delay, with the latest signals on the fastest pins."""
    sizes = read(library)
    return (sum(sizes[width][0] for width in run.netlist.widths()),
            run.netlist.delay(pins=lambda width: (sizes[width][1:] * width)[:width]))


def compare(label: str, library: Path, pairs: Iterable[tuple[Run, Run]]) -> None:
    ratios = {own.name: [ours / theirs for ours, theirs in zip(priced(own, library), priced(other, library))]
              for own, other in pairs}
    row(label, *(f"{figure} {mean(own[at] for own in ratios.values())}; above 1: "
                 + (", ".join(f"{name} {own[at]:.3f}" for name, own in ratios.items() if own[at] > 1 + 1e-9) or "none")
                 for at, figure in enumerate(("area", "delay"))))


def libraries(lab: Lab) -> None:
    """The files of configs/libraries (11 minutes)"""
    def structural(circuit: Path, rollouts: int, *options: object) -> Run:
        return lab.canopy("map", circuit, "--no-restructure", "--threads", 1, "--rollouts", lab.rollouts(rollouts), *options)

    sizes, fast = FOLDER / "sizes.lut", FOLDER / "fast-pin.lut"
    compare("sizes.lut, over --no-restructure", sizes, (
        [lab.canopy("map", circuit, "--lut-library", sizes, *options, seconds=10) for options in ([], ["--no-restructure"])]
        for circuit in lab.suite("epfl")))
    for library in (sizes, fast):
        compare(f"{library.name}, over ABC", library, (
            (structural(circuit, 50_000, "--lut-library", library), lab.abc(circuit, f'read_lut "{library}"; if'))
            for circuit in lab.suite("epfl")))

    mcnc = lab.suite("mcnc")
    flowmap = [lab.canopy("map", circuit, "-k", 4, "--algorithm", "flowmap") for circuit in mcnc]
    pairs = [(structural(plain.source, 20_000, "--lut-library", fast), plain) for plain in flowmap]
    slow_pin = max(read(fast)[4][1:])
    row("a fast pin, over FlowMap on slow pins",
        f"delay {mean(priced(own, fast)[1] / (slow_pin * plain.depth) for own, plain in pairs)}")
    compare("a fast pin, over FlowMap with pins assigned", fast, pairs)
    delays = {plain.name: structural(plain.source, 20_000, "--lut-library", FOLDER / "memories.yaml").netlist.delay(
        pins=lambda width: [1 if width <= 4 else 4] * width) / plain.depth for plain in flowmap}
    row("memories, over FlowMap", f"delay {mean(delays.values())}",
        f"on the paper's circuits {mean(delay for name, delay in delays.items() if name in IN_THE_PAPER)}")

    def supertiles(circuit: Path, *options: object) -> int:
        widths = structural(circuit, 20_000, "--objective", "area", *options).netlist.widths()
        return max(sum(width > 2 for width in widths), -(-len(widths) // 2))

    row("supertiles, over those of 4-LUT mapping", mean(
        supertiles(circuit, "--lut-library", FOLDER / "supertile.yaml") / supertiles(circuit, "-k", 4) for circuit in mcnc))


PARTS = [libraries]

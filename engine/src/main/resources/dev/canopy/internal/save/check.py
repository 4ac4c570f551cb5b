#!/usr/bin/env python3
"""Checks the proof in this folder. It needs ABC, and nothing of Canopy.

usage: check.py [ORIGINAL RESULT]

The netlists 001.blif, 002.blif and so on lead from a design to its result. ABC's cec proves each link, and those to the two files if
they are given. The variable ABC may name the program. Where a netlist has a certificate, the link after it is proved by algebra.
LUTs that lemmas have put in place are matched by their structure in later links, which leaves cec the rest.
A huge netlist on few inputs is compared by its truth tables.

Each line of a certificate is about one word: "given" and "made" list the bits of two words, the lowest first, with "!" for a complement.
Their difference is a polynomial modulo 2^width. "rewrite" puts the function of each LUT that it names in the place of its variable.
"never" names a LUT that is never 1, as cec must confirm, so that products of its inputs are 0. "end" needs the polynomial to be 0.
"lemma" has cec prove the two words equal instead, on the LUTs above the nets of "cut". It may "assume" bits that an earlier lemma made "!n0", which is 1.
The next netlist must be this one, with each given bit a copy of the one that was made.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from functools import cache
from graphlib import TopologicalSorter
from itertools import pairwise
from pathlib import Path

Lut = tuple[tuple[str, ...], frozenset[int]]  # the inputs, and the minterms for which it is 1
Cover = tuple[list[str], list[list[str]]]  # the inputs, and the rows
Term = frozenset[str]
MOST_TERMS = 5_000_000
FIRST_SECONDS = 5.0
TABLE_INPUTS = 26
TABLE_BYTES = 500_000
TABLE_GROWTH = 8
ZERO = "lut=0"
DIRECTIVES = (".model", ".inputs", ".outputs", ".clock", ".latch", ".attr", ".cname", ".end")


def parse(file: Path) -> tuple[list[list[str]], dict[str, Cover]]:
    """All other lines, and the LUTs by their outputs."""
    others: list[list[str]] = []
    covers: dict[str, Cover] = {}
    rows: list[list[str]] = []
    for line in file.read_text(encoding="latin-1").replace("\\\n", " ").split("\n"):
        words = re.findall(r"[^ \t\r]+", line.partition("#")[0])
        need(not words or others[-1:] != [[".end"]], f"{file.name} goes on after its end")
        if words and words[0] == ".names":
            need(words[-1] not in covers, f"{file.name} defines {words[-1]} twice")
            rows = []
            covers[words[-1]] = (words[1:-1], rows)
        elif words:
            (others if words[0].startswith(".") else rows).append(words)
    driven = [*sources(others), *covers]
    need(len(set(driven)) == len(driven) and set(driven).issuperset(pin for inputs, _ in covers.values() for pin in inputs),
         f"{file.name} has a net with two drivers or none")
    need(all(line[0] in DIRECTIVES for line in others), f"{file.name} has more than LUTs and latches")
    for name, (inputs, own) in covers.items():
        need(all(row[-1] in ("0", "1") and row[-1] == own[0][-1] and len(row) == 1 + bool(inputs) and
                 len("".join(row[:-1])) == len(inputs) and not row[0].strip("01-") for row in own), f"{file.name} has a bad row for {name}")
    return others, covers


def read(file: Path) -> tuple[list[list[str]], dict[str, Lut]]:
    others, covers = parse(file)
    luts = {name: (tuple(inputs), minterms(len(inputs), tuple(map(tuple, own)))) for name, (inputs, own) in covers.items()}
    TopologicalSorter({name: lut[0] for name, lut in luts.items()}).prepare()
    return others, luts


@cache
def minterms(width: int, rows: tuple[tuple[str, ...], ...]) -> frozenset[int]:
    every = frozenset(range(1 << width))
    listed = frozenset(minterm for minterm in every for row in rows
                       if all(row[0][pin] in ("-", str(minterm >> pin & 1)) for pin in range(width)))
    return every - listed if rows and rows[0][-1] == "0" else listed


def expanded(inputs: tuple[str, ...], ones: frozenset[int]) -> list[tuple[Term, int]]:
    """A function as a polynomial."""
    values = [int(minterm in ones) for minterm in range(1 << len(inputs))]
    for pin in range(len(inputs)):
        values = [value - values[subset ^ 1 << pin] if subset >> pin & 1 else value for subset, value in enumerate(values)]
    return [(frozenset(name for pin, name in enumerate(inputs) if subset >> pin & 1), value)
            for subset, value in enumerate(values) if value]


def copy_of(bit: str) -> Lut:
    return (bit.removeprefix("!"),), frozenset({int(not bit.startswith("!"))})


class Polynomial:
    def __init__(self, width: int) -> None:
        self.modulus = 1 << width
        self.terms: dict[Term, int] = {}
        self.uses: dict[str, set[Term]] = defaultdict(set)

    def add(self, term: Term, factor: int, parts: list[tuple[Term, int]]) -> None:
        for part, value in parts:
            product = term | part
            if total := (self.terms.pop(product, 0) + factor * value) % self.modulus:
                self.terms[product] = total
                for name in product:
                    self.uses[name].add(product)
        need(len(self.terms) < MOST_TERMS, "the polynomial grows too large")

    def rewrite(self, name: str, lut: Lut) -> None:
        parts = expanded(*lut)
        for term in self.uses.pop(name, set()) & self.terms.keys():
            self.add(term - {name}, self.terms.pop(term), parts)

    def exclude(self, lut: Lut) -> None:
        inputs = frozenset(lut[0])
        for minterm in sorted(lut[1]):
            zero = expanded(lut[0], frozenset({minterm}))
            for term in [term for term in self.uses[lut[0][0]] if term >= inputs and term in self.terms]:
                self.add(term - inputs, -self.terms[term] * zero[-1][1], zero)


def window(luts: dict[str, Lut], words: dict[str, list[str]], side: str) -> str:
    """One side of a lemma as BLIF. Its outputs are 0 unless all assumptions hold."""
    cut = {bit.removeprefix("!") for bit in words["cut"]}
    seen = {bit.removeprefix("!") for kind in ("assume", "given", "made") for bit in words[kind]}
    free, lines, open_names = [], [], sorted(seen)
    while open_names:
        name = open_names.pop()
        if name not in luts or (name in cut and luts[name][0]):
            free.append(name)
            continue
        inputs, ones = luts[name]
        lines.append(" ".join([".names", *inputs, name]))
        lines += ["".join(str(minterm >> pin & 1) for pin in range(len(inputs))) + " 1" for minterm in sorted(ones)]
        open_names += sorted(set(inputs) - seen)
        seen.update(inputs)

    def conjunction(bits: list[str], name: str) -> list[str]:
        return [line for place, bit in enumerate(bits) for line in (
            f".names {bit.removeprefix('!')} {name}.{place}", f"{int(not bit.startswith('!'))} 1")] + [
            " ".join([".names", *(f"{name}.{place}" for place in range(len(bits))), name]), "1" * len(bits) + " 1"]

    outputs = [f"claim={place}" for place in range(len(words[side]))]
    lines += conjunction(words["assume"], "assumed=")
    for bit, name in zip(words[side], outputs, strict=True):
        lines += conjunction(["assumed=", bit], name)
    return "\n".join([".model window", " ".join([".inputs", "spare=", *free]), " ".join([".outputs", "spare=", *outputs]), *lines, ".end\n"])


def by_window(luts: dict[str, Lut], words: dict[str, list[str]], scratch: Path) -> str:
    """Returns the fault, if there is one."""
    for side in ("given", "made"):
        (scratch / f"{side}.blif").write_text(window(luts, words, side), encoding="latin-1")
    return cec(scratch / "given.blif", scratch / "made.blif", scratch)


@cache
def reduced(ones: frozenset[int], pins: tuple[tuple[int, bool], ...]) -> tuple[tuple[int, ...], frozenset[int], bool]:
    """A function whose pins are numbered signals or their complements, with -1 for 0: the signals that matter, a table that is 0 at 0, and its sign."""
    def value(signals: int) -> bool:
        return sum((number >= 0 and signals >> number & 1 == 1) != inverted and 1 << pin
                   for pin, (number, inverted) in enumerate(pins)) in ones

    count = 1 + max((number for number, _ in pins), default=-1)
    used = tuple(number for number in range(count) if any(value(signals) != value(signals ^ 1 << number) for signals in range(1 << count)))
    return used, frozenset(minterm for minterm in range(1 << len(used))
                           if value(sum((minterm >> place & 1) << number for place, number in enumerate(used))) != value(0)), value(0)


class Structures:
    """Gives the same name to LUTs that compute the same function of the same signals, in any file."""

    def __init__(self) -> None:
        self.names: dict[Lut, str] = {((), frozenset()): ZERO}
        self.kept: list[str] = []

    def add(self, luts: dict[str, Lut]) -> dict[str, str]:
        """The bit that each net is."""
        bits: dict[str, str] = {}
        for name in filter(luts.__contains__, TopologicalSorter({name: lut[0] for name, lut in luts.items()}).static_order()):
            pins = [bits.get(pin, pin) for pin in luts[name][0]]
            signals = sorted({pin.removeprefix("!") for pin in pins} - {ZERO})
            used, ones, inverted = reduced(luts[name][1], tuple(
                (-1 if pin.removeprefix("!") == ZERO else signals.index(pin.removeprefix("!")), pin.startswith("!")) for pin in pins))
            inputs = tuple(signals[number] for number in used)
            bits[name] = "!" * inverted + (inputs[0] if len(used) == 1 else self.names.setdefault((inputs, ones), f"lut={len(self.names)}"))
        return bits

    def proves(self, first: Path, second: Path, scratch: Path) -> bool:
        """Only for files whose ports have names that none of these can be taken for."""
        sides, shells = [], []
        for others, luts in map(read, (first, second)):
            if any(name.startswith("!") or "=" in name for name in sources(others)):
                return False
            bits = self.add(luts)
            shells.append((set(sources(others)), sinks(others).keys()))
            sides.append({sink: bits.get(name, name) for sink, name in sinks(others).items()})
        return shells[0] == shells[1] and not by_window({name: lut for lut, name in self.names.items()}, {
            "cut": self.kept, "assume": [], "given": list(sides[0].values()), "made": [sides[1][sink] for sink in sides[0]]}, scratch)


def by_algebra(before: Path, after: Path, structures: Structures, scratch: Path) -> None:
    others, luts = read(before)
    wanted, never = dict(luts), []
    facts: set[str] = set()
    placed: list[str] = []
    words: dict[str, list[str]] = {}
    difference = Polynomial(0)
    for line in before.with_suffix(".certificate").read_text().splitlines():
        kind, *names = line.split()
        if kind in ("cut", "assume"):
            words[kind] = names
        elif kind in ("given", "made"):
            words[kind] = names
            difference = Polynomial(len(names))
            for side, sign in (("given", 1), ("made", -1)):
                for place, bit in enumerate(words.get(side, [])):
                    difference.add(frozenset(), sign << place, expanded(*copy_of(bit)))
        elif kind == "rewrite":
            for name in names:
                difference.rewrite(name, luts[name])
        elif kind == "never":
            difference.exclude(luts[names[0]])
            never.append(names[0])
        else:
            if kind == "lemma":
                need(facts.issuperset(words["assume"]), f"a lemma of {before.name} assumes what is not proved")
                fault = by_window(luts, words, scratch)
                need(not fault, f"a lemma of {before.name} fails: {fault}")
                placed += [bit.removeprefix("!") for bit in words["given"]]
            else:
                need(not difference.terms, f"two words of {before.name} are not proved equal")
            for given, made in zip(words.pop("given"), words.pop("made"), strict=True):
                inputs, ones = copy_of(made)
                facts |= {given} if made.startswith("!") and luts.get(made[1:]) == ((), frozenset()) else set()
                if given != made and given.removeprefix("!") in luts and luts[given.removeprefix("!")][0]:
                    wanted[given.removeprefix("!")] = inputs, frozenset({0, 1}) - ones if given.startswith("!") else ones
    need(read(after) == (others, wanted), f"{after.name} is not {before.name} with the new words")
    if placed:
        bits = structures.add(wanted)
        structures.kept = [bits.get(name, name) for name in placed]
    if never:
        text = before.read_text(encoding="latin-1").replace("\n.end\n", "\n")
        for name, row in (("some", "1 1\n"), ("none", "- 0\n")):
            more = "".join(f".outputs {lut}.never\n.names {lut} {lut}.never\n{row}" for lut in sorted(set(never)))
            (scratch / f"{name}.blif").write_text(text + more + ".end\n", encoding="latin-1")
        fault = cec(scratch / "some.blif", scratch / "none.blif", scratch)
        need(not fault, fault)


def tables(file: Path, order: list[str]) -> dict[str, int]:
    """The truth table of each output and next state. An empty order is filled with the inputs that the lowest LUTs read first."""
    others, covers = parse(file)
    names = list(TopologicalSorter({name: cover[0] for name, cover in covers.items()}).static_order())
    levels: dict[str, int] = defaultdict(int)
    highest = dict.fromkeys(sources(others), 0)
    origin = {name: name for name in highest}
    last: dict[str, str] = {}
    for name in filter(covers.__contains__, names):
        inputs = covers[name][0]
        levels[name] = max((levels[pin] for pin in inputs), default=0) + (len(inputs) > 1)
        last |= dict.fromkeys(inputs, name)
        for pin in origin.keys() & inputs:
            highest[origin[pin]] = max(highest[origin[pin]], levels[name])
            origin |= {name: origin[pin]} if len(inputs) == 1 else {}
    order += [] if order else sorted(highest, key=highest.__getitem__)
    need(set(order) == highest.keys(), f"{file.name} has other inputs")
    # A table comes with the number of inputs that it spans, since it is short where it reads only the first.
    ones = [(1 << (1 << span)) - 1 for span in range(len(order) + 1)]
    values = {name: (ones[place] << (1 << place), place + 1) for place, name in enumerate(order)}

    def over(name: str, span: int) -> int:
        table, own = values[name]
        for place in range(own, span):
            table |= table << (1 << place)
        return table

    kept = set(sinks(others).values())
    for name in filter(covers.__contains__, names):
        inputs, rows = covers[name]
        span = max((values[pin][1] for pin in inputs), default=0)
        pins, table = [over(pin, span) for pin in inputs], 0
        for row in rows:
            cube = ones[span]
            for pin_table, sign in zip(pins, row[0], strict=False):
                cube = cube if sign == "-" else cube & (pin_table if sign == "1" else pin_table ^ ones[span])
            table |= cube
        values[name] = table ^ ones[span] if rows and rows[0][-1] == "0" else table, span
        for pin in {pin for pin in inputs if last[pin] == name} - kept:
            del values[pin]
    return {sink: over(name, len(order)) for sink, name in sinks(others).items()}


def sinks(others: list[list[str]]) -> dict[str, str]:
    return ({f"output {name}": name for line in others if line[0] == ".outputs" for name in line[1:]}
            | {f"latch {line[2]}": line[1] for line in others if line[0] == ".latch"})


def sources(others: list[list[str]]) -> list[str]:
    return [name for line in others for name in {".inputs": line[1:], ".latch": line[2:3]}.get(line[0], [])]


def is_table(file: Path, start: Path) -> bool:
    """Whether it has grown so large for its few inputs that cec would not finish. Its ports and latches come before its LUTs."""
    if file.suffix != ".blif" or file.stat().st_size < max(TABLE_BYTES, TABLE_GROWTH * start.stat().st_size):
        return False
    head = file.read_text(encoding="latin-1").partition("\n.names")[0].replace("\\\n", " ")
    return len(sources([line.split() for line in head.splitlines() if line.strip()])) <= TABLE_INPUTS


def cec(first: Path, second: Path, scratch: Path, in_order: bool = True) -> str:
    """Returns the fault, if there is one.

    Each of ABC's engines is stuck on some links that another proves at once, so they take turns. The newer ones match ports by order.
    """
    abc = next(filter(None, map(shutil.which, [os.environ.get("ABC", "yosys-abc"), "berkeley-abc", "abc"])), None)
    need(abc is not None, "there is no ABC on the PATH; name it in the variable ABC")
    # ABC reads a script, so it gets plain names.
    a, b = (Path(shutil.copy(file, scratch / (side + file.suffix))).name for side, file in (("a", first), ("b", second)))
    # The new circuits dangle before their step, and would take long to convert. After strash, cleanup would drop ports.
    scripts = [f"read {a}; cleanup; {form}; write c.aig; read {b}; cleanup; {form}; write d.aig; &cec {engine} c.aig d.aig"
               for form, engine in (("bdd; muxes; strash", "-x"), ("strash", "-y")) if in_order]
    scripts.append(f"cec -T 1000000 -C 1000000 {a} {b}")
    said, seconds = "", FIRST_SECONDS
    while scripts and "NOT EQUIVALENT" not in said:
        script = scripts.pop(0)
        try:
            said = subprocess.run([str(abc), "-q", script], cwd=scratch, capture_output=True, text=True, errors="replace",
                                  check=False, timeout=seconds if scripts else None).stdout
        except subprocess.TimeoutExpired:
            scripts.append(script)
            seconds *= 1.3
        if "Networks are equivalent" in said:
            return ""
    return f"cec has no proof of {first.name} and {second.name}: {' '.join(said.split())[-300:]}"


def need(holds: bool, fault: str) -> None:
    if not holds:
        sys.exit(f"not proved: {fault}")


def main() -> None:
    chain = sorted(Path(__file__).parent.glob("[0-9]*.blif"))
    if len(sys.argv) not in (1, 3) or not chain:
        sys.exit(__doc__)
    if any(Path(name).suffix not in (".blif", ".aig", ".bench") for name in sys.argv[1:]):
        sys.exit("ABC compares only .blif, .aig and .bench files. For others name no files, and let `canopy verify` prove the ends.")
    files = [*map(Path, sys.argv[1:2]), *chain, *map(Path, sys.argv[2:])]
    structures = Structures()
    with tempfile.TemporaryDirectory() as scratch:
        for first, second in pairwise(files):
            if first in chain and first.with_suffix(".certificate").exists():
                method = "algebra"
                by_algebra(first, second, structures, Path(scratch))
            elif structures.kept and second.suffix == ".blif" and structures.proves(first, second, Path(scratch)):
                method = "structure and cec"
            elif first in chain and is_table(second, chain[0]):
                method = "truth tables"
                order: list[str] = []
                need(tables(second, order) == tables(first, order), f"{first.name} and {second.name} differ")
            else:
                method = "cec"
                fault = cec(first, second, Path(scratch), in_order=first in chain and second in chain)
                need(not fault, fault)
            print(f"{first.name} = {second.name}, by {method}", flush=True)
    print("proved")


if __name__ == "__main__":
    main()

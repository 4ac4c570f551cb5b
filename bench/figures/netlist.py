"""Reads and counts written BLIF, with none of Canopy's code."""
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from pathlib import Path
from typing import NamedTuple


class Cover(NamedTuple):
    fanins: tuple[str, ...]
    rows: list[str]

    def is_lut(self) -> bool:
        """Constants and buffers are wires."""
        return bool(self.fanins) and self.rows not in (["1 1"], ["0 0"])


@dataclass
class Netlist:
    """One model. In the first of a file, the covers of the others are copied in behind buffers."""

    inputs: list[str] = field(default_factory=list)
    outputs: list[str] = field(default_factory=list)
    latches: list[list[str]] = field(default_factory=list)
    covers: dict[str, Cover] = field(default_factory=dict)
    blocks: list["Netlist"] = field(default_factory=list)
    entries: set[str] = field(default_factory=set)
    inner: set[str] = field(default_factory=set)

    @staticmethod
    def read(file: Path) -> "Netlist":
        models: dict[str, Netlist] = {}
        instances: list[list[str]] = []
        for statement in re.split(r"^(?=\.)", re.sub(r"(?m)(^|\s)#.*|\\\n", " ", file.read_text()), flags=re.M)[1:]:
            head, *rows = (words for line in statement.splitlines() if (words := line.split()))
            keyword, *words = head
            if keyword == ".model":
                model = models[words[0]] = Netlist()
            elif keyword in (".inputs", ".outputs"):
                getattr(model, keyword[1:]).extend(words)
            elif keyword == ".latch":
                model.latches.append(words)
            elif keyword == ".subckt":
                instances.append(words)
            elif keyword == ".names":
                model.covers[words[-1]] = Cover(tuple(words[:-1]), [" ".join(own) for own in rows])
        top = next(iter(models.values()))
        for name, *pins in instances:
            top._take_in(models[name], dict(pin.split("=", 1) for pin in pins))
        return top

    def _take_in(self, block: "Netlist", nets: dict[str, str]) -> None:
        prefix = f"${len(self.blocks)}/"
        self.blocks.append(block)
        for port in block.inputs:
            self.covers[prefix + port] = Cover((nets[port],), ["1 1"])
            self.entries.add(prefix + port)
        for net, cover in block.covers.items():
            self.covers[prefix + net] = Cover(tuple(prefix + fanin for fanin in cover.fanins), cover.rows)
            self.inner.add(prefix + net)
        for port in block.outputs:
            self.covers[nets[port]] = Cover((prefix + port,), ["1 1"])

    def order(self) -> list[str]:
        """The covers' nets, each after those that it reads. A loop raises an error."""
        graph = TopologicalSorter({net: cover.fanins for net, cover in self.covers.items()})
        return [net for net in graph.static_order() if net in self.covers]

    def widths(self) -> list[int]:
        """Of the LUTs outside blocks, where equal ones count once."""
        return [len(fanins) for fanins, _ in {(cover.fanins, frozenset(cover.rows)) for net, cover in self.covers.items()
                                              if cover.is_lut() and net not in self.inner}]

    def luts(self) -> int:
        return len(self.widths())

    def placed_luts(self) -> int:
        """Equal ones count each, as in a netlist whose LUTs are taken as they are."""
        return sum(cover.is_lut() and net not in self.inner for net, cover in self.covers.items())

    def widest(self) -> int:
        return max(self.widths(), default=0)

    def delay(self, entry: float = 1, link: float = 0,
              pins: Callable[[int], list[float]] = lambda width: [1] * width) -> float:
        """The longest path. It pays `entry` into a block, `link` between its LUTs, and elsewhere the `pins` of a LUT
        of that width, whose fastest takes the latest signal."""
        times = dict.fromkeys(self.inputs + [latch[1] for latch in self.latches], 0.0)
        for net in self.order():
            cover = self.covers[net]
            fanins = sorted(cover.fanins, key=times.__getitem__, reverse=True)
            if net in self.inner:
                delays = [link * (fanin in self.inner) for fanin in fanins]
            else:
                delays = sorted(pins(len(fanins))) if cover.is_lut() else [entry * (net in self.entries)]
            times[net] = max((times[fanin] + delay for fanin, delay in zip(fanins, delays)), default=0)
        return max(times.values(), default=0)

    def write_flat(self, file: Path) -> None:
        lines = [[".model", "flat"], [".inputs", *self.inputs], [".outputs", *self.outputs]]
        lines += [[".latch", *latch] for latch in self.latches]
        for net, cover in self.covers.items():
            lines += [[".names", *cover.fanins, net], *([own] for own in cover.rows)]
        file.write_text("".join(" ".join(words) + "\n" for words in [*lines, [".end"]]))

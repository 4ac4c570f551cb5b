"""Takes a design in Verilog through Yosys, Icarus and nextpnr for an HX8K."""
import csv
import itertools
import json
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from .lab import CANOPY, Failure, Lab, said

NEXTPNR = ["nextpnr-ice40", "--hx8k", "--package", "ct256", "--timing-allow-fail"]
SEEDS = (1, 2, 3, 4)
CYCLES = 500


@dataclass
class Design:
    name: str
    top: str
    clock: str
    is_routed: bool
    reading: str

    @staticmethod
    def read(table: Path) -> list["Design"]:
        return [Design(cells["name"], cells["top"], cells["clock"], cells["place"] == "yes", "; ".join(
            [f'read_verilog "{file.resolve()}"' for pattern in cells["files"].split()
             for file in sorted(table.parent.glob(pattern))]
            + [f"chparam -set {pair.replace('=', ' ')} {cells['top']}" for pair in cells["parameters"].split()]))
            for cells in csv.DictReader(table.read_text().splitlines(), delimiter="\t")]

    @staticmethod
    def all(lab: Lab) -> list["Design"]:
        if lab.designs is None:
            raise Failure("give --designs")
        return [design for design in Design.read(lab.designs) if lab.wants(design.name)]


def logic_cells(log: str) -> int:
    return int(re.findall(r"ICESTORM_LC: *(\d+)", log)[0])


class Synthesis:
    """A design after one of Yosys's passes, abc or abc9. With `seconds`, Canopy answers the pass."""

    def __init__(self, lab: Lab, design: Design, route: str, seconds: int = 0):
        self.lab, self.design = lab, design
        self.label = f"ice40/{design.name}/{route}-{seconds}"
        self.folder = lab.folder(self.label)
        self.json = self.folder / "netlist.json"
        steps = [design.reading, f"scratchpad -set {route}.nocleanup true"]
        steps += [f'scratchpad -set {route}.exe "{CANOPY.with_name("canopy-abc")}"'] * bool(seconds)
        steps += [f"synth_ice40 -top {design.top}{' -abc9' * (route == 'abc9')}", "rename -top top", "setundef -zero -params",
                  "write_json netlist.json", "write_verilog -noattr netlist.v", "write_file cells.v +/ice40/cells_sim.v"]
        lab.once(f"{self.label}/yosys", lambda: said("yosys", "-qq", "-l", "yosys.log", "-p", "; ".join(steps),
                                                     folder=self.folder, settings={"CANOPY_TIME": lab.time(seconds or 1)}))
        self.module = json.loads(self.json.read_text())["modules"]["top"]

    def count(self, cell_type: str) -> int:
        return sum(cell["type"].startswith(cell_type) for cell in self.module["cells"].values())

    def ports(self, direction: str) -> dict[str, list]:
        return {name: port["bits"] for name, port in self.module["ports"].items()
                if port["direction"] == direction and name != self.design.clock}

    def trace(self) -> str:
        """The outputs in each cycle, under random inputs. A reset is on for four cycles in 250."""
        def driven(name: str, width: int) -> str:
            if re.search(r"(^|_)(rst|reset)_?n?$", name):
                return f"{'!' * name.endswith('n')}(cycle % 250 < 4)"
            return f"{{{', '.join('$random' for _ in range(0, width, 32))}}}"

        inputs, outputs, clock = self.ports("input"), self.ports("output"), self.design.clock
        text = [f"module bench; integer cycle; reg {clock} = 0;"]
        text += [f"{kind} [{len(bits) - 1}:0] {name};" for kind, ports in (("reg", inputs), ("wire", outputs))
                 for name, bits in ports.items()]
        text += [f"top top({', '.join(f'.{name}({name})' for name in self.module['ports'])});",
                 f"initial for (cycle = 0; cycle < {CYCLES}; cycle++) begin",
                 *(f"{name} = {driven(name, len(bits))};" for name, bits in sorted(inputs.items())),
                 f'#1 {clock} = 1; #1 {clock} = 0; #1 $display("%b", {{{", ".join(sorted(outputs))}}});', "end endmodule"]
        (self.folder / "bench.v").write_text("\n".join(text))

        def simulate() -> str:
            said("iverilog", "-g2012", "-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-s", "bench", "bench.v", "netlist.v", "cells.v",
                 folder=self.folder)
            return said("vvp", "-n", "a.out", folder=self.folder)

        return self.lab.once(f"{self.label}/trace", simulate)

    def require_alike(self, other: "Synthesis") -> None:
        """Bits that either side leaves unknown are not compared."""
        known = {pair for pair in zip(self.trace(), other.trace(), strict=True) if set(pair) <= set("01")}
        if known != {("0", "0"), ("1", "1")}:
            raise Failure(f"{self.folder} does not simulate as {other.folder} does")

    def registered(self) -> Path:
        """The netlist with a flip-flop on each port. Those of the inputs are a shift register, so it needs two pads."""
        first = 1 + max(bit for net in self.module["netnames"].values() for bit in net["bits"] if isinstance(bit, int))
        inputs = [*itertools.chain(*self.ports("input").values())]
        behind = dict(zip(inputs, [first, *inputs]))
        wires = [(behind[bit], [bit]) if port["direction"] == "input" else (bit, [])
                 for name, port in self.module["ports"].items() if name != self.design.clock
                 for bit in port["bits"] if isinstance(bit, int)]
        clock = self.module["ports"][self.design.clock]
        # The placer's result depends on these names and on their order, by a few percent.
        added = {f"harness_{at}": {"type": "SB_DFF", "port_directions": {"C": "input", "D": "input", "Q": "output"},
                                   "connections": {"C": clock["bits"], "D": [data], "Q": held}, "parameters": {}, "attributes": {}}
                 for at, (data, held) in enumerate(wires, len(self.module["cells"]))}
        file = self.folder / f"{self.design.name}.json"
        file.write_text(json.dumps({"modules": {"top": self.module | {
            "cells": self.module["cells"] | added,
            "ports": {self.design.clock: clock, "serial": {"direction": "input", "bits": [first]}}}}}))
        return file

    def figures(self) -> list[float]:
        """LUTs; and for a routed design its logic cells, and its MHz as a mean over the placer's seeds."""
        def route() -> list[float]:
            netlist = self.registered()
            with ThreadPoolExecutor(2) as pool:
                logs = [*pool.map(lambda seed: said(*NEXTPNR, "--json", netlist, "--seed", seed), SEEDS)]
            rates = [float(re.findall(r"Max frequency.*: ([\d.]+) MHz", log)[-1]) for log in logs]
            return [logic_cells(logs[0]), round(geometric_mean(rates), 1)]

        return [self.count("SB_LUT4"), *(self.lab.once(f"{self.label}/routed", route) if self.design.is_routed else [])]

"""ABC's verdict on two of Yosys's iCE40 netlists, with none of Canopy's code."""
import json
from pathlib import Path

from .lab import Failure, said

CARRY_ROWS = ["11- 1", "1-1 1", "-11 1"]


def top_module(file: Path) -> dict:
    modules = [own for own in json.loads(file.read_text())["modules"].values()
               if not {"blackbox", "whitebox"} & set(own.get("attributes", {}))]
    if len(modules) != 1:
        raise Failure(f"{file} must have one module")
    return modules[0]


def write_logic(netlist: Path, blif: Path) -> list[tuple]:
    """Writes the LUTs and carries, and returns the rest. The pins of the rest become ports, named by their order."""
    module = top_module(netlist)
    covers = ["zero", "one\n1"]

    def net(bit: int | str) -> str:
        return f"n{bit}" if isinstance(bit, int) else "one" if bit == "1" else "zero"

    def cover(cell: dict, pins: str, rows: list[str]) -> None:
        nets = (net((cell["connections"].get(pin) or ["0"])[0]) for pin in pins.split())
        covers.append("\n".join([" ".join(nets), *rows]))

    rest: list[tuple] = [(name, port["direction"], len(port["bits"])) for name, port in sorted(module["ports"].items())]
    wires = [(port["direction"] == "input", bit) for _, port in sorted(module["ports"].items()) for bit in port["bits"]]
    for name, cell in sorted(module["cells"].items()):
        if cell["type"] == "SB_LUT4":
            table = int(cell["parameters"]["LUT_INIT"], 2)
            cover(cell, "I3 I2 I1 I0 O", [f"{at:04b} 1" for at in range(16) if table >> at & 1] or ["---- 0"])
        elif cell["type"] == "SB_CARRY":
            cover(cell, "I0 I1 CI CO", CARRY_ROWS)
        else:
            pins = sorted(cell["connections"].items())
            rest.append((name, cell["type"], cell["parameters"], [(pin, len(bits)) for pin, bits in pins]))
            wires += [(cell["port_directions"][pin] == "output", bit) for pin, bits in pins for bit in bits]
    covers += [f"p{at} {net(bit)}\n1 1" if drives else f"{net(bit)} p{at}\n1 1" for at, (drives, bit) in enumerate(wires)]
    lines = [".model logic", *(f"{'.inputs' if drives else '.outputs'} p{at}" for at, (drives, _) in enumerate(wires))]
    blif.write_text("\n".join([*lines, *(f".names {own}" for own in covers), ".end\n"]))
    return rest


def require_equivalent(given: Path, made: Path) -> None:
    blifs = made.with_suffix(".given.blif"), made.with_suffix(".blif")
    if write_logic(given, blifs[0]) != write_logic(made, blifs[1]):
        raise Failure(f"{made} has other ports or cells than {given}")
    if "Networks are equivalent" not in said("berkeley-abc", "-q", 'cec -T 600 "{}" "{}"'.format(*blifs)):
        raise Failure(f"ABC does not prove {made} equivalent to {given}")

"""Prints the CPU time and peak memory of each step at a usual size, and at ten times that.

Usage: python3 tests/scale/sizes.py BINARY
"""

import math
import struct
import sys
import tempfile
from pathlib import Path

from capped import run

GIGABYTES, SECONDS = 8, 300
Point = tuple[float, float, float]


def on_hull(along: float, around: float) -> Point:
    """A point of a round-bilge hull, 100 m long, for two shares from 0 to 1."""
    angle = (around - 0.5) * math.pi
    breadth = 8 * (0.02 + 0.98 * max(math.sin(math.pi * along), 0) ** 0.7)
    return 100 * along, breadth * math.sin(angle), 9 * (1 - math.cos(angle))


def write_mesh(path: Path, triangles: int) -> None:
    side = round(math.sqrt(triangles / 2))
    with open(path, "wb") as file:
        file.write(b" " * 80 + struct.pack("<I", 2 * side * side))
        rows = ([on_hull(i / side, j / side) for j in range(side + 1)] for i in range(side + 1))
        last = next(rows)
        for row in rows:
            for a, b, c, d in zip(last, last[1:], row, row[1:], strict=False):
                file.write(struct.pack("<12x9f2x12x9f2x", *a, *b, *c, *b, *d, *c))
            last = row


def write_scan(path: Path, count: int) -> None:
    with open(path, "wb") as file:
        properties = "".join(f"property float {axis}\n" for axis in "xyz")
        head = f"ply\nformat binary_little_endian 1.0\nelement vertex {count}\n{properties}"
        file.write(f"{head}end_header\n".encode())
        for step in range(count):
            file.write(struct.pack("<3f", *on_hull(step * 0.754877 % 1, step * 0.56984 % 1)))


def write_table(path: Path, stations: int, waterlines: int) -> None:
    """The offsets of Wigley's hull."""
    heights = [6.25 * step / (waterlines - 1) for step in range(waterlines)]
    text = "x (m)," + ",".join(f"WL z={z:.4f}" for z in heights) + "\n"
    for x in (100 * step / (stations - 1) for step in range(stations)):
        breadths = (5 * (1 - (x / 50 - 1) ** 2) * (1 - (1 - z / 6.25) ** 2) for z in heights)
        text += f"{x:.4f}," + ",".join(f"{y:.3f}" for y in breadths) + "\n"
    path.write_text(text)


def write_chines(path: Path, points: int) -> None:
    text = "line,x (m),y (m),z (m)\n"
    for name, breadth, height in [("keel", 0, 0), ("chine", 1.2, 0.3), ("sheer", 1.5, 1.3)]:
        for share in (step / (points - 1) for step in range(points)):
            y, z = breadth * (1 - share**3), height + 0.4 * share**3
            text += f"{name},{8 * share:.4f},{y:.4f},{z:.4f}\n"
    path.write_text(text)


def write_inputs(folder: Path, times: int) -> None:
    write_mesh(folder / "mesh.stl", 90_000 * times)
    write_scan(folder / "scan.ply", 100_000 * times)
    write_table(folder / "table.csv", *((25, 12) if times == 1 else (100, 30)))
    write_chines(folder / "chines.csv", 10 * times)


SHIP = "fixtures/cargo_ship.csv --material steel --thickness 10mm -o out.dxf --sheet"
KIT = "plates chines.csv --thickness 9mm --sheet 2440x1220mm --with-frames --ring 90mm -o out.pdf"

# Each step, its usual size, and its command at that size and, if it differs, at ten times that.
STEPS = [
    ("Fairing a table", "300 offsets", "fair table.csv -o out.igs", None),
    ("Fairing a scan", "100,000 points", "fair scan.ply -o out.igs", None),
    ("Developing panels", "10 points a line", "develop chines.csv -o out.igs", None),
    ("A kit, nested", "8 frames", f"{KIT} --mid-stations 8", f"{KIT} --mid-stations 80"),
    ("A ship's shell", "Sheets of 25 m²", f"plates {SHIP} 10x2.5m", f"plates {SHIP} 2.5x1m"),
    ("Writing .3dm", "90,000 triangles", "convert mesh.stl -o mesh.3dm", None),
    ("Reading .3dm", "90,000 triangles", "convert mesh.3dm -o out.stl", None),
    ("Hydrostatics", "90,000 triangles", "hydro mesh.stl --curves-of-form out.pdf", None),
    ("The lines plan", "90,000 triangles", "lines mesh.stl -o out.pdf", None),
    ("`build`, no templates", "90,000 triangles", "build mesh.stl --skip plates,frames", None),
    ("`build`", "90,000 triangles", "build mesh.stl", None),
]


def main(binary: Path) -> None:
    figures: dict[str, list[str]] = {}
    for times in (1, 10):
        with tempfile.TemporaryDirectory() as name:
            write_inputs(Path(name), times)
            for step, size, usual, larger in STEPS:
                line = larger if larger and times > 1 else usual
                result = run(binary, line, Path(name), GIGABYTES, SECONDS)
                if result.status != 0:
                    sys.exit(f"`{line}` ended with status {result.status}: {result.said}")
                taken = f"{result.seconds:.2f} s, {result.megabytes:.0f} MB"
                figures.setdefault(step, [size]).append(taken)
    for step, cells in figures.items():
        print("|", " | ".join([step, *cells]), "|")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())

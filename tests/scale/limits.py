"""Goes past each limit of docs/limits.md, and checks that hullform refuses under a cap.

Usage: python3 tests/scale/limits.py BINARY
"""

import math
import struct
import sys
import tempfile
from pathlib import Path

from capped import run

GIGABYTES, SECONDS = 2, 30


def blocks(depth: int, copies: int) -> str:
    """A DXF file in which each block places the next one several times."""
    text = "0\nSECTION\n2\nBLOCKS\n"
    for level in range(depth):
        inserts = f"0\nINSERT\n2\nB{level + 1}\n" * copies
        text += f"0\nBLOCK\n2\nB{level}\n{inserts}0\nENDBLK\n"
    text += f"0\nBLOCK\n2\nB{depth}\n0\nLINE\n10\n0\n20\n0\n11\n1\n21\n1\n0\nENDBLK\n0\nENDSEC\n"
    return text + "0\nSECTION\n2\nENTITIES\n0\nINSERT\n2\nB0\n0\nENDSEC\n0\nEOF\n"


def curve_of_degree(degree: int) -> str:
    """An OBJ file of one Bézier curve."""
    points = "".join(f"v {step} {step % 2} 0\n" for step in range(degree + 1))
    numbers = " ".join(str(step + 1) for step in range(degree + 1))
    knots = "0 " * (degree + 1) + "1 " * (degree + 1)
    return f"{points}cstype bspline\ndeg {degree}\ncurv 0 1 {numbers}\nparm u {knots}\nend\n"


def net(side: int) -> str:
    """An OBJ file of one surface with a square net, all of one vertex."""
    knots = " ".join(str(knot) for knot in [0, *range(side), side - 1])
    surface = f"surf 0 1 0 1 {'1 ' * side * side}\nparm u {knots}\nparm v {knots}\nend\n"
    return f"v 0 0 0\ncstype bspline\ndeg 1 1\n{surface}"


def write_inputs(folder: Path) -> None:
    with open(folder / "large.igs", "wb") as file:
        file.truncate((1 << 30) + 1)
    with open(folder / "many.stl", "wb") as file:
        file.write(b" " * 80 + struct.pack("<I", 20_000_001))
        file.truncate(84 + 50 * 20_000_001)
    lines = [
        f"chine {line},{x / 10},{line / 100 * (1 - (x / 200) ** 2)},{line / 100}\n"
        for line in range(101)
        for x in range(201)
    ]
    texts = {
        "wide.dxf": blocks(7, 10),
        "deep.dxf": blocks(65, 1),
        "degree.obj": curve_of_degree(32),
        "net.obj": net(2001),
        "far.obj": "v 0 0 0\nv 2e12 0 0\nv 0 1 1\nf 1 2 3\n",
        "chines.csv": "line,x (m),y (m),z (m)\n" + "".join(lines),
        "long.csv": "x,y\n" + "".join(f"{x},{math.sin(x / 3e3)}\n" for x in range(20_001)),
    }
    for name, text in texts.items():
        (folder / name).write_text(text)


# Each limit, a command that goes past it, and what the refusal must say.
CASES = [
    ("file size", "info large.igs", "1024 MiB"),
    ("entities", "convert wide.dxf -o out.igs", "1000000"),
    ("nesting", "convert deep.dxf -o out.igs", "64"),
    ("degree", "convert degree.obj -o out.igs", "31"),
    ("control points", "convert net.obj -o out.step", "4000000"),
    ("triangles read", "info many.stl", "20000000"),
    ("triangles made", "convert fixtures/yacht.csv --tolerance 1.4e-7 -o out.stl", "20000000"),
    ("list", "hydro fixtures/yacht.csv --draft 0:1:1e-5", "10000"),
    ("levers", "stability fixtures/yacht.csv --displacement 1:6:0.01 --heel 0:90:1", "10000"),
    ("coordinate", "info far.obj", "1e12"),
    ("tolerance", "sections fixtures/yacht.csv --tolerance 1e-9", "tolerance"),
    ("chine lines", "develop chines.csv", "not chine lines"),
    ("faired points", "curve long.csv", "20000"),
    ("integrand", "integrate --function x --from 0 --to 1 --count 40000000", "30000000"),
]


def main(binary: Path) -> int:
    failures = 0
    with tempfile.TemporaryDirectory() as name:
        write_inputs(Path(name))
        for limit, line, words in CASES:
            result = run(binary, line, Path(name), GIGABYTES, SECONDS)
            refusal = result.said.partition("error: ")[2]
            is_right = result.status in (1, 2) and words in refusal
            failures += not is_right
            figures = f"{result.seconds:.2f} s, {result.megabytes:.0f} MB"
            print("ok  " if is_right else "FAIL", f"{limit}: {figures}")
            if not is_right:
                print(f"     exit status {result.status}: {result.said}")
    return failures


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))

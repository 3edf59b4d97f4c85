"""The last step of `make`: crops and arranges what hullform wrote in the folder that is given."""

import contextlib
import csv
import io
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import font_manager
from PIL import Image, ImageDraw, ImageFont, ImageOps
from scipy.interpolate import BSpline

PICTURES = Path(__file__).resolve().parent
SKIFF = PICTURES.parents[1] / "workflow/boats/skiff.csv"


def save(picture: Image.Image, name: str) -> None:
    """Saves with a palette, which makes the file a third of the size."""
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
        PICTURES / f"{name}.png", optimize=True
    )


def save_plot(name: str) -> None:
    plt.savefig("plot.png", dpi=90, bbox_inches="tight")
    plt.close()
    save(Image.open("plot.png"), name)


def font(family: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(font_manager.findfont(family), size)


def grid(pictures: list[Image.Image], columns: int, gap: int = 10) -> Image.Image:
    """Arranges pictures of one size in rows."""
    width, height = (side + gap for side in pictures[0].size)
    rows = -(-len(pictures) // columns)
    whole = Image.new("RGB", (columns * width - gap, rows * height - gap), "white")
    for index, picture in enumerate(pictures):
        whole.paste(picture, (index % columns * width, index // columns * height))
    return whole


def sheet(path: Path, width: int) -> Image.Image:
    """A sheet of the kit. Its lines are thickened and its parts tinted, to be seen when small."""
    pixel = 2440 / width
    svg = re.sub(r'stroke-width="[\d.]+"', f'stroke-width="{0.7 * pixel}"', path.read_text())
    cut = f'style="stroke-width:{1.4 * pixel};fill:#e0a040;fill-opacity:0.3"'
    svg = svg.replace('inkscape:label="CUT"', f'inkscape:label="CUT" {cut}')
    command = ["rsvg-convert", "--background-color=white", f"--width={width}"]
    done = subprocess.run(command, input=svg.encode(), stdout=subprocess.PIPE, check=True)
    return Image.open(io.BytesIO(done.stdout)).convert("RGB")


def sheets(width: int) -> Image.Image:
    return grid([sheet(path, width) for path in sorted(Path().glob("kit-*.svg"))], 2)


def table_boat_and_kit() -> None:
    whole = Image.new("RGB", (1500, 420), "white")
    pen = ImageDraw.Draw(whole)
    rows = ["line,x,y,z", *SKIFF.read_text().splitlines()[1:]]
    pen.rectangle((10, 50, 235, 410), fill="#f3f4f6")
    pen.multiline_text((22, 58), "\n".join(rows), "black", font("DejaVu Sans Mono", 17), spacing=5)
    whole.paste(Image.open("boat.png").resize((514, 360), Image.Resampling.LANCZOS), (285, 50))
    whole.paste(sheets(318), (848, 66))
    for x, title in [(10, "You type a table"), (285, "You get the boat"), (848, "and its kit")]:
        pen.text((x, 12), title, "black", font("DejaVu Sans", 24))
    for x in (260, 823):
        pen.text((x, 230), "→", "black", font("DejaVu Sans", 36), anchor="mm")
    whole.save(PICTURES / "table-to-kit.png", optimize=True)  # A palette would streak the paint.


def typed_points() -> None:
    rows = list(csv.reader(SKIFF.read_text().splitlines()))[1:]
    _, (side, above) = plt.subplots(2, figsize=(8, 3.8), sharex=True)
    for name in ("sheer", "chine", "keel"):
        x, y, z = np.array([row[1:] for row in rows if row[0] == name], float).T
        side.plot(x, z, "o:", label=name)
        above.plot(x, y, "o:")
    side.set(title="From the side", ylabel="z (m)", aspect=1)
    above.set(title="From above", ylabel="y (m)", xlabel="x (m), from stern to bow", aspect=1)
    side.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    save_plot("skiff-points")


def tiled_pages() -> None:
    subprocess.run(["pdftoppm", "-png", "-r", "38", "-l", "3", "tiles.pdf", "page"], check=True)
    pages = [Image.open(path) for path in sorted(Path().glob("page-*.png"))]
    save(grid([ImageOps.expand(page, 1, "grey") for page in pages], 3), "skiff-pages")


def report(folder: str, name: str) -> None:
    command = [os.environ.get("CHROMIUM", "chromium"), "--headless", "--disable-gpu"]
    command += ["--no-first-run", "--disable-background-networking", "--disable-component-update"]
    command += ["--hide-scrollbars", "--window-size=900,680", "--screenshot=report.png"]
    command += [f"--user-data-dir={Path('browser').resolve()}"]
    command += ["--no-sandbox"] if os.geteuid() == 0 else []
    page = Path(folder, "report.html").resolve().as_uri()
    subprocess.run([*command, page], check=True, capture_output=True)
    save(ImageOps.expand(Image.open("report.png").convert("RGB"), 1, "grey"), name)


def python_tutorial() -> None:
    """Runs the tutorial's own code, and draws what each step has made."""
    page = (PICTURES.parent / "python.md").read_text()
    made: dict[str, Any] = {}
    with contextlib.redirect_stdout(io.StringIO()):
        exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), made)
    plt.gcf().set_size_inches(5.5, 3.2)
    save_plot("wigley-curve")
    boat = made["boat"]
    boat.view(show="offsets", size="640x280").write(PICTURES / "wigley-typo.png")
    view = boat.view(show="waterline", draft=1.0, camera="40,8", size="640x280")
    view.write(PICTURES / "wigley-afloat.png")
    plt.figure(figsize=(4, 3.6))
    for curve in boat.sections(x="1:19:1").curves():
        along = np.linspace(curve.knots[0], curve.knots[-1], 60)
        x, y, z = BSpline(curve.knots, curve.points, curve.degree)(along).T
        plt.plot(y if x[0] > 10 else -y, z, "C0", linewidth=1)
    plt.gca().set(xlabel="y (m)", ylabel="z (m)", aspect=1)
    save_plot("wigley-sections")


os.chdir(sys.argv[1])
table_boat_and_kit()
typed_points()
save(sheets(520), "skiff-sheets")
save(sheet(Path("kit-01.svg"), 1800).crop((760, 410, 1800, 900)), "skiff-marks")
tiled_pages()
boats = [Image.open(f"{boat}.png").reduce(2) for boat in ("skiff", "kayak", "dinghy")]
save(grid(boats, 3), "kits")
report("out", "launch-report")
report("yacht/out", "yacht-report")
python_tutorial()

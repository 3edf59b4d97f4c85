"""Runs hullform under a cap on memory and time, and measures what it took."""

import os
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"


@dataclass
class Run:
    status: int
    said: str
    seconds: float
    megabytes: float


def run(binary: Path, line: str, folder: Path, gigabytes: int, seconds: int) -> Run:
    """Runs a line of words parted by spaces. `fixtures/NAME` stands for that fixture."""

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (gigabytes << 30,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (seconds,) * 2)

    words = [word.replace("fixtures/", f"{FIXTURES}/") for word in line.split()]
    # Each thread reserves address space, which the cap counts.
    environment = {**os.environ, "RAYON_NUM_THREADS": "2"}
    with tempfile.TemporaryFile("w+") as said:
        process = subprocess.Popen(
            [binary, *words],
            cwd=folder,
            env=environment,
            preexec_fn=cap,
            stdout=subprocess.DEVNULL,
            stderr=said,
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        said.seek(0)
        spent = usage.ru_utime + usage.ru_stime
        return Run(process.returncode, said.read(), spent, usage.ru_maxrss / 1024)

"""Runs the binary in a scratch folder."""

import json
import os
import subprocess
from pathlib import Path

import pytest

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"


@pytest.fixture
def hullform(tmp_path, monkeypatch):
    """Gives the JSON of a command line, in which `fixtures/NAME` stands for that fixture."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        words = [FIXTURES.parent / w if w.startswith("fixtures/") else w for w in line.split()]
        command = [os.environ["HULLFORM"], *words, "--json"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run

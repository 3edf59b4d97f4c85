"""Records what a hullform binary takes and gives. tests/released.rs replays the record."""

import json
import re
import shutil
import subprocess
import tempfile
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
# Tried on every flag, with the words of its own help. Those that it takes are recorded.
SPELLINGS = """2 -2 0.5 6mm 1-3-4 1,2 0:2:1 1,2,3 6x2 6x2m 60x20mm 640x400 1:50 1/50 x -x +x zxy
    aluminum A1 A2 ansi-d natural not-a-knot periodic slope=1 second=1 column=weight r12"""
# A flag that takes this takes any text, and one spelling will do.
ANY_TEXT = "any_text"
DRAFT = "0.8"


@dataclass(frozen=True)
class Flag:
    long: str
    short: str | None
    # Its entry in the help, if it takes a value.
    value_help: str | None


def lines_of(name: str) -> list[str]:
    lines = (HERE / name).read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def shape(value: Any, path: str = "") -> Iterator[tuple[str, str]]:
    """The type of each value under a JSON value, by a path such as `.rows[].volume`."""
    names = {bool: "boolean", str: "string", list: "array", dict: "object", type(None): "null"}
    yield path, names.get(type(value), "number")
    if isinstance(value, dict):
        for key, item in value.items():
            yield from shape(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from shape(item, f"{path}[]")


def layers(dxf: Path) -> list[str]:
    lines = dxf.read_text(errors="replace").splitlines()
    pairs = zip(lines[::2], lines[1::2], strict=True)
    return sorted({value.strip() for code, value in pairs if code.strip() == "8"})


@dataclass(frozen=True)
class Binary:
    path: Path

    def run(self, line: str, folder: Path = HERE) -> str:
        words = [str(self.path), *line.split()]
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(f"`{line}` failed: {done.stderr}")
        return done.stdout

    def takes(self, *words: str) -> bool:
        """Whether the words are parsed. `--help` stops the command before it does anything."""
        arguments = [str(self.path), *words, "--help"]
        return subprocess.run(arguments, capture_output=True, check=False).returncode == 0

    def flags(self) -> dict[str, list[Flag]]:
        """The flags in each command's help."""
        commands = re.findall(r"^  ([a-z]+)  ", self.run("--help"), re.MULTILINE)
        entry = re.compile(r" +(?:(-\w), )?(--[\w-]+)(\.\.\.)?( <)?")
        found = {}
        for command in filter(lambda name: name != "help", commands):
            entries = re.split(r"\n(?=  -\w, |      --\w)", self.run(f"{command} --help"))[1:]
            matches = [(entry.match(text), re.split(r"\n\n(?=\S)", text)[0]) for text in entries]
            found[command] = [
                Flag(match[2], match[1], " ".join(text.split()) if match[4] else None)
                for match, text in matches
                if match and match[2] != "--help"
            ]
        return found

    def values(self, command: str, flag: Flag) -> list[str]:
        if flag.value_help is None:
            return []
        if self.takes(command, flag.long, ANY_TEXT):
            return [ANY_TEXT]
        words = {*SPELLINGS.split(), *re.findall(r"\b[A-Za-z][\w-]*", flag.value_help)}
        taken = [word for word in sorted(words) if self.takes(command, flag.long, word)]
        if not taken:
            raise RuntimeError(f"add a value for `{command} {flag.long}` to SPELLINGS")
        return taken

    def call(self, line: str, stored: Path) -> dict[str, Any]:
        """The keys, files and layers that a call gives, in a folder of its own."""
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for source in (HERE / "inputs", stored):
                shutil.copytree(source, folder, dirs_exist_ok=True)
            result = json.loads(self.run(f"{line} --json", folder))
            keys = defaultdict(list)
            for path, kind in sorted(set(shape(result))):
                keys[kind].append(path)
            drawings = [file for file in result["files"] if file.endswith(".dxf")]
            in_drawings = {file: layers(folder / file) for file in drawings}
        return {"keys": keys, "files": result["files"], "layers": in_drawings}


def check_projects(flags: dict[str, list[Flag]]) -> None:
    """Fails unless the project files among the inputs use every key that a project may have."""
    keys = {
        name: {flag.long[2:] for flag in own} - {"json", "quiet"} for name, own in flags.items()
    }
    # `info` has the flags for reading a hull and no others.
    of_input = keys["info"]
    wanted = {name: own - of_input - {"output"} for name, own in keys.items() if own >= of_input}
    wanted["input"] = of_input | {"files"}
    for project in (HERE / "inputs").glob("*.toml"):
        for name, table in tomllib.loads(project.read_text().lower()).items():
            if name != "version":
                wanted[name] -= {key.replace("_", "-") for key in table}
    if unused := {name: sorted(own) for name, own in wanted.items() if own}:
        raise RuntimeError(f"no project file in inputs/ uses {unused}")


def record(binary: Binary, stored: Path) -> dict[str, Any]:
    """Fills the folder `stored` with files that the binary writes, and describes its interface."""
    flags = binary.flags()
    check_projects(flags)
    commands = defaultdict(list)
    for command, own in flags.items():
        for flag in own:
            commands[flag].append(command)

    def volume(file: Path) -> Any:
        line = f"hydro {file.relative_to(stored)} --draft {DRAFT} --json"
        return json.loads(binary.run(line, stored))["rows"][0]["volume"]

    stored.mkdir()
    for line in lines_of("stored.txt"):
        binary.run(line, stored)
    files = sorted(file for file in stored.rglob("*") if file.is_file())
    return {
        "flags": [
            {
                "long": flag.long,
                "short": flag.short,
                "commands": names,
                "values": binary.values(names[0], flag),
            }
            for flag, names in commands.items()
        ],
        "calls": {line: binary.call(line, stored) for line in lines_of("calls.txt")},
        "draft": DRAFT,
        "volumes": {file.relative_to(stored).as_posix(): volume(file) for file in files},
    }

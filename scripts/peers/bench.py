"""What the comparisons share: test brackets, our binary, and clocks."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from cv2.typing import MatLike


@dataclass
class Bench:
    hdrcam: Path
    shared: Path
    work: Path
    only: str | None

    @classmethod
    def from_arguments(cls, description: str | None) -> "Bench":
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("hdrcam", type=Path)
        parser.add_argument("shared", type=Path, help="holds data/ and tools/")
        parser.add_argument("work", type=Path)
        parser.add_argument("--only", help="one step, by the name of its function")
        bench = cls(**vars(parser.parse_args()))
        if not (bench.shared / "tools/bracket.py").is_file():
            parser.error(f"{bench.shared} does not hold the test images: give make SHARED=FOLDER")
        bench.work.mkdir(parents=True, exist_ok=True)
        return bench

    def run(self, *steps: Callable[["Bench"], None]) -> None:
        print(f"| | hdrcam | OpenCV {cv2.__version__}, unless named |\n|---|---|---|")
        for step in steps:
            if self.only in (None, step.__name__):
                step(self)

    def maps(self) -> list[Path]:
        files = (self.shared / "data/radiance").glob("*/*")
        return sorted(path for path in files if path.suffix in (".exr", ".hdr"))

    def tool(self, name: str, *arguments: object) -> str:
        return output(sys.executable, "-B", self.shared / "tools" / name, *arguments)

    def bracket(self, radiance: Path, flags: str) -> Path:
        """Photographs a map, unless that was done before."""
        folder = self.work / (radiance.parent.name + flags.replace(" ", ""))
        if not (folder / "shifts.json").exists():
            self.tool("bracket.py", radiance, folder, *flags.split())
        return folder

    def json(self, *arguments: object) -> Any:
        return json.loads(output(self.hdrcam, *arguments, "--json"))

    def cost(self, *arguments: object) -> tuple[float, float]:
        """The seconds and the peak megabytes of one run of hdrcam."""
        usage = self.work / "usage.txt"
        # A child of this process would count our memory as its own.
        output("time", "-o", usage, "-f", "%e %M", self.hdrcam, *arguments, keep=False)
        seconds, kilobytes = map(float, usage.read_text().split())
        return seconds, kilobytes / 1000


def output(*command: object, keep: bool = True) -> str:
    sink = subprocess.PIPE if keep else subprocess.DEVNULL
    words = [str(word) for word in command]
    done = subprocess.run(words, stdout=sink, stderr=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"error: {' '.join(words)} failed\n{done.stderr}")
    return done.stdout or ""


def our_seconds(step: str, folder: Path) -> float:
    """The median time of one of our steps, on frames in memory."""
    bench = ["cargo", "bench", "--locked", "--workspace", "--bench", "stills", "--"]
    return float(output(*bench, step, folder.resolve()))


def median_seconds(work: Callable[[], object], runs: int = 7) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return statistics.median(once() for _ in range(runs))


def listed(folder: Path) -> list[tuple[Path, float]]:
    """A bracket's files and seconds, shortest first."""
    rows = (line.rsplit(maxsplit=1) for line in (folder / "times.txt").read_text().splitlines())
    return sorted(((folder / name, float(time)) for name, time in rows), key=lambda row: row[1])


def read_bracket(folder: Path) -> tuple[list[MatLike], MatLike]:
    rows = listed(folder)
    frames = [frame for path, _ in rows if (frame := cv2.imread(os.fspath(path))) is not None]
    return frames, np.array([seconds for _, seconds in rows], np.float32)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)

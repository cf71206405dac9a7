"""Runs bellevue-bench, and prints tables in Markdown."""

import hashlib
import json
import math
import os
import shelve
import subprocess
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from pictures import Sets


@dataclass(frozen=True)
class Timing:
    by_picture: dict[str, float]  # Seconds.
    pixels: float
    bytes: float
    quality: float

    @property
    def speed(self) -> float:
        """In megapixels a second."""
        return self.pixels / sum(self.by_picture.values()) / 1e6


@dataclass
class Point:
    """One picture coded one way."""

    bytes: int
    luma: float
    rgb: float
    butteraugli: float = 0.0


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def job(pictures: Path, **values: object) -> str:
    return ",".join([f"set={pictures.name}", *(f"{key}={value}" for key, value in values.items())])


def print_table(title: str, header: list[str], rows: Iterable[list[str]]) -> None:
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * width for width in widths])
    print(f"\n### {title}\n")
    for line in lines:
        print("| " + " | ".join(map(str.ljust, line, widths)) + " |", flush=True)


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


class Harness:
    def __init__(self, programs: Path, sets: Sets, repeats: int) -> None:
        self.programs = programs
        self.sets = sets
        self.repeats = repeats
        self._bench = programs / "bellevue-bench"
        self.avx2_name, self.widest_name = output_of(self._bench, "simd").splitlines()

    def time(self, jobs: Iterable[str], repeats: int | None = None) -> dict[str, Timing]:
        """Runs the jobs in one process, shuffled together, and keeps each picture's best time."""
        report = output_of(self._bench, "speed", "--benchmark_format=json",
                           "--benchmark_enable_random_interleaving=true",
                           f"--benchmark_repetitions={repeats or self.repeats}",
                           self.sets.cache, *dict.fromkeys(jobs))
        timings: dict[str, Timing] = {}
        for run in json.loads(report)["benchmarks"]:
            if run["run_type"] == "iteration":
                text = run["name"].split("/")[0]
                best = timings.setdefault(
                    text, Timing({}, run["pixels"], run["bytes"], run["quality"])).by_picture
                folder = self.sets.cache / text.split(",")[0].removeprefix("set=")
                for number, path in enumerate(sorted(folder.iterdir())):
                    best[path.stem] = min(run[str(number)], best.get(path.stem, math.inf))
        return timings

    def code(self, pictures: Path, butteraugli: bool = False, **values: object) -> dict[str, Point]:
        """Codes each picture of a set. What the peers give is remembered between runs."""
        text = job(pictures, **values)
        key = f"{text},butteraugli={butteraugli}"
        with shelve.open(str(self.sets.cache / "results")) as known:
            points: dict[str, Point] = known.get(key, {})
            if points:
                return points
            with tempfile.TemporaryDirectory(dir=self.sets.cache) as decoded:
                report = output_of(self._bench, "size", self.sets.cache, text,
                                   decoded if butteraugli else "")
                for line in report.splitlines():
                    name, size, luma, rgb = line.split("\t")
                    points[name] = Point(int(size), float(luma), float(rgb))
                if butteraugli:
                    self._add_butteraugli(pictures, Path(decoded), points, known)
            if values["codec"] != "bellevue":
                known[key] = points
        return points

    @staticmethod
    def _add_butteraugli(originals: Path, decoded: Path, points: dict[str, Point],
                         known: "shelve.Shelf[float]") -> None:
        """Butteraugli is slow, so a score is remembered under the hash of the decoded pixels."""
        def score(name: str) -> float:
            run = subprocess.run(["butteraugli_main", originals / name, decoded / name,
                                  "--pnorm", "3"], check=True, capture_output=True, text=True)
            return float(run.stdout.split("3-norm:")[1])

        keys = {name: f"{originals.name}/{name}/"
                + hashlib.sha256((decoded / name).read_bytes()).hexdigest() for name in points}
        new = [name for name in points if keys[name] not in known]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            known.update(zip((keys[name] for name in new), pool.map(score, new)))
        for name, point in points.items():
            point.butteraugli = known[keys[name]]

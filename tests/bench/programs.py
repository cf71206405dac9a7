"""The command line as whole processes, file to file: time against cjpeg and djpeg, and memory."""

import filecmp
import random
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from harness import Harness, job, print_table, verdict

Command = list[str | Path]


def seconds_of(command: Command) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def peak_megabytes(command: Command, scratch: Path) -> float:
    # A child of this process would inherit its peak, so GNU time does the measuring.
    seconds_of(["time", "--format=%M", "--output", scratch / "peak", *command])
    return int((scratch / "peak").read_text()) * 1024 / 1e6


def processes(harness: Harness) -> None:
    for name in harness.sets.opaque():
        if name in ("photos", "large"):
            race_processes(harness, name)


def race_processes(harness: Harness, name: str) -> None:
    mosaic = harness.sets.mosaic(name)
    source = mosaic / "mosaic.ppm"
    bellevue = harness.programs / "bellevue"
    rows = []
    with tempfile.TemporaryDirectory(dir=harness.sets.cache) as folder:
        coded, jpeg, output = (Path(folder, name) for name in ("in.tga", "in.jpg", "out"))
        for quality in (85, 93):
            (match,) = harness.time([job(mosaic, like_jpeg=quality)], repeats=1).values()
            encode: Command = [bellevue, "encode", f"--quality={match.quality:.0f}", source]
            cjpeg: Command = ["cjpeg", "-quality", str(quality), "-outfile"]
            seconds_of([*encode, coded])
            seconds_of([*cjpeg, jpeg, source])
            races: list[tuple[Command, Command, float]] = [
                ([*encode, output.with_suffix(".tga")],
                 [*cjpeg, output.with_suffix(".jpg"), source], 1.0),
                ([bellevue, "decode", coded, output.with_suffix(".ppm")],
                 ["djpeg", "-outfile", output.with_suffix(".ppm"), jpeg], 1.3)]
            for ours, theirs, required in races:
                commands = [theirs, [*ours, "--threads=1"], ours]
                times: list[list[float]] = [[] for _ in commands]
                for _ in range(harness.repeats):
                    for index in random.sample(range(len(commands)), len(commands)):
                        for stale in Path(folder).glob("out.*"):
                            stale.unlink()
                        times[index].append(seconds_of(commands[index]))
                peer, alone, threaded = (min(found) for found in times)
                rows.append([f"bellevue {ours[1]}", f"{theirs[0]} q{quality} ({peer:.3f} s)",
                             f"{peer / alone:.2f}×", f"{peer / threaded:.2f}×",
                             f"{required}× {verdict(peer / alone >= required)}"])
    print_table(f"Whole processes on a 25 MP mosaic of {name} ({harness.widest_name})",
                ["Program", "Against", "One thread", "Default threads", "Required"], rows)


def folders(harness: Harness) -> None:
    source = harness.sets.folder()
    count = len(list(source.iterdir()))
    bellevue = harness.programs / "bellevue"
    with tempfile.TemporaryDirectory(dir=harness.sets.cache) as scratch:
        coded, output = Path(scratch, "coded"), Path(scratch, "out")
        seconds_of([bellevue, "encode", source, coded])
        commands: dict[str, Command] = {"cp -r": ["cp", "-r", "--reflink=never", source, output]}
        for work, folder in (("encode", source), ("decode", coded)):
            commands[f"{work}, one thread"] = [bellevue, work, folder, output, "--threads=1"]
            commands[f"{work}, default threads"] = [bellevue, work, folder, output]
        times: dict[str, list[float]] = {name: [] for name in commands}
        for _ in range(harness.repeats):
            for name in random.sample(list(commands), len(commands)):
                times[name].append(seconds_of(commands[name]))
                shutil.rmtree(output)
    print_table(f"A folder of {count} TGAs, 32 to 512 pixels a side, into another",
                ["Command", "Files a second", "Of cp's"],
                ([name, f"{count / min(found):.0f}", f"{min(times['cp -r']) / min(found):.2f}"]
                 for name, found in times.items()))


def memory(harness: Harness) -> None:
    source = harness.sets.giant() / "giant.ppm"
    bellevue = harness.programs / "bellevue"
    rows = []
    for mode, quality in (("Lossy", 85), ("Lossless", 100)):
        with tempfile.TemporaryDirectory(dir=harness.sets.cache) as folder:
            coded, back = Path(folder, "giant.tga"), Path(folder, "back.ppm")
            commands: list[Command] = [[bellevue, "encode", source, coded, f"--quality={quality}"],
                                       [bellevue, "decode", coded, back]]
            for command in commands:
                peak = peak_megabytes(command, Path(folder))
                rows.append([f"{mode} {command[1]}", f"{peak:.0f} MB",
                             f"256 MB {verdict(peak <= 256)}"])
            if quality == 100 and not filecmp.cmp(source, back, shallow=False):
                raise RuntimeError("the lossless round trip changed the file")
    print_table("Peak memory, 16384×16384 RGB, file to file", ["Work", "Peak", "Required"], rows)

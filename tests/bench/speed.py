"""Speed, memory to memory, as ratios between jobs that were timed together."""

import itertools
from dataclasses import dataclass
from pathlib import Path

from harness import Harness, Timing, job, print_table, verdict
from pictures import DEEP_SET, OPAQUE_SETS

AVX2, WIDEST = 3, 0  # BELLEVUE_SIMD_AVX2 and BELLEVUE_SIMD_BEST.
WORKS = ("decode", "encode")
MODES = {"lossy": {"quality": 85}, "lossless": {"quality": 100}}
VIEWS = {"1/8 size": "scale=8", "512×512 region": "region=512"}


@dataclass(frozen=True)
class Race:
    """Two jobs. Those of Bellevue are run on AVX2 and on the widest target."""

    work: str
    ours: str
    against: str
    theirs: str
    required: float | None
    slowest_required: float | None = None


def on_target(text: str, target: int) -> str:
    return text if "codec=" in text else f"{text},simd={target}"


def ratios(ours: Timing, theirs: Timing) -> dict[str, float]:
    """How many times as fast each picture is. Jobs on different pictures have none."""
    return {name: theirs.by_picture[name] / seconds for name, seconds in ours.by_picture.items()
            if name in theirs.by_picture}


def slowest(race: Race, ours: Timing, theirs: Timing) -> str:
    found = ratios(ours, theirs)
    if len(found) < 2:
        return ""
    ratio, name = min((ratio, name) for name, ratio in found.items())
    floor = race.slowest_required
    return f"{ratio:.2f}× ({name})" + (f", {floor}× {verdict(ratio >= floor)}" if floor else "")


def report(harness: Harness, title: str, races: list[Race], repeats: int | None = None) -> None:
    targets = {harness.widest_name: WIDEST, harness.avx2_name: AVX2}
    targets = dict(reversed(targets.items()))
    timings = harness.time((on_target(text, target) for race in races
                            for text in (race.ours, race.theirs) for target in targets.values()),
                           repeats)
    rows = []
    for race in races:
        pairs = [(timings[on_target(race.ours, target)], timings[on_target(race.theirs, target)])
                 for target in targets.values()]
        ours, theirs = pairs[0]
        rows.append([
            race.work, f"{race.against} ({theirs.speed:.0f} MP/s)",
            *(f"{a.speed / b.speed:.2f}× ({a.speed:.0f} MP/s)" for a, b in pairs),
            f"{ours.quality:.0f}", f"{ours.bytes / ours.pixels * 8:.2f}",
            f"{theirs.bytes / theirs.pixels * 8:.2f}",
            f"{race.required:.2f}× {verdict(ours.speed >= race.required * theirs.speed)}"
            if race.required else "", slowest(race, ours, theirs)])
    print_table(title, ["Work", "Against", *targets, "Quality", "Bit/px", "Theirs", "Required",
                        "Slowest image"], rows)


def against_jpeg_and_qoi(pictures: Path) -> list[Race]:
    lossy = [Race(f"Lossy {work}", job(pictures, work=work, like_jpeg=quality),
                  f"libjpeg-turbo q{quality}",
                  job(pictures, work=work, codec="jpeg", quality=quality), required)
             for work, required in zip(WORKS, (1.4, 1.0)) for quality in (85, 93)]
    return lossy + [Race(f"Lossless {work}", job(pictures, work=work), "QOI",
                         job(pictures, work=work, codec="qoi"), 1.6) for work in WORKS]


def races_of_set(name: str, pictures: Path) -> list[Race]:
    def lent(work: str, **values: object) -> str:
        return job(pictures, work=work, output="lent", **values)

    if name == DEEP_SET:
        return [Race(f"Lossless {work}", lent(work), "libpng",
                     job(pictures, work=work, codec="png"), None) for work in WORKS]
    races = []
    default, quickest = None, None
    if name in OPAQUE_SETS:
        default, quickest = (1.0, 1.5) if name == "materials" else (1.5, 2.0)
        races = [Race(f"Lossy {work}", lent(work, like_jpeg=85), "libjpeg-turbo q85",
                      lent(work, codec="jpeg", quality=85), required, floor)
                 for work, required, floor in (("encode", 1.1, 0.8), ("decode", 1.5, None))]
    qoi = lent("encode", codec="qoi")
    return races + [
        Race("Lossless encode", lent("encode"), "QOI", qoi, default),
        Race("At effort 1", lent("encode", effort=1), "QOI", qoi, quickest),
        Race("At effort 1", lent("encode", effort=1), "libjxl at effort 1",
             job(pictures, work="encode", codec="jxl"), None),
        Race("Lossless decode", lent("decode"), "QOI", lent("decode", codec="qoi"), 1.7)]


def each_set(harness: Harness) -> None:
    for name in harness.sets.chosen:
        report(harness, f"Speed on {name}, one thread, into a buffer that is in memory",
               races_of_set(name, harness.sets.get(name)))


def photos(harness: Harness) -> None:
    report(harness, "Speed on photos, one thread", against_jpeg_and_qoi(harness.sets.photos()),
           3 * harness.repeats)


def mosaic(harness: Harness) -> None:
    report(harness, "Speed on the 25 MP mosaic, one thread",
           against_jpeg_and_qoi(harness.sets.mosaic()))


def art(harness: Harness) -> None:
    pictures = harness.sets.art()
    peers = [("libpng", "png", (2.0, 8.0)), ("QOI", "qoi", (None, None))]
    report(harness, "Speed on textures and screens, one thread",
           [Race(f"Lossless {work}", job(pictures, work=work), name,
                 job(pictures, work=work, codec=codec), required[index])
            for name, codec, required in peers for index, work in enumerate(WORKS)])


def threads(harness: Harness) -> None:
    races = []
    for (mode, values), work in itertools.product(MODES.items(), WORKS):
        alone = job(harness.sets.mosaic(), work=work, output="lent", **values)
        races.append(Race(f"{mode.title()} {work}", f"{alone},threads=2", "one thread", alone, 1.7))
    report(harness, "Two threads, 25 MP", races)


def views(harness: Harness) -> None:
    races = []
    for mode, values in MODES.items():
        whole = job(harness.sets.mosaic(), work="decode", output="lent", **values)
        races += [Race(f"{mode.title()}, {name}", f"{whole},{view}", "full decode", whole, 10)
                  for name, view in VIEWS.items()]
    report(harness, "Decoding part of 25 MP (MP/s of the whole image)", races)


def rgba(harness: Harness) -> None:
    races = []
    for name, mode in itertools.product(OPAQUE_SETS, MODES):
        if name in harness.sets.chosen:
            plain = job(harness.sets.get(name), work="decode", output="lent", **MODES[mode])
            races.append(Race(f"{mode.title()}, {name}", f"{plain},layout=rgba", "as stored", plain,
                              1 / 1.1))
    report(harness, "Showing RGB as RGBA", races)


def big_views(harness: Harness) -> None:
    pictures = harness.sets.big()
    if not any(pictures.iterdir()):
        print("\nNo image has 4 MP.")
        return
    wholes = {mode: job(pictures, work="decode", output="lent", simd=AVX2, **values)
              for mode, values in MODES.items()}
    parts = {f"{mode.title()}, {name}": (f"{whole},{view}", whole)
             for mode, whole in wholes.items() for name, view in VIEWS.items()}
    timings = harness.time(itertools.chain(*parts.values()))
    columns = [ratios(timings[part], timings[whole]) for part, whole in parts.values()]
    print_table("Decoding part of each image of 4 MP and more, against all of it",
                ["Image", *parts],
                [*([name, *(f"{column[name]:.1f}×" for column in columns)] for name in columns[0]),
                 ["Required", *(f"10× {verdict(min(column.values()) >= 10)}"
                                for column in columns)]])


def giant(harness: Harness) -> None:
    report(harness, "Speed per pixel at 268 MP",
           [Race(f"{mode.title()} {work}", job(harness.sets.giant(), work=work, **values), "25 MP",
                 job(harness.sets.mosaic(), work=work, **values), 1 / 1.3)
            for mode, values in MODES.items() for work in WORKS], min(harness.repeats, 3))


@dataclass(frozen=True)
class Standing:
    name: str
    size: float  # As a fraction of the first entrant's.
    decode: float
    encode: float


def standings(harness: Harness, title: str, entrants: dict[str, str]) -> list[Standing]:
    timings = harness.time((f"{text},work={work}" for text in entrants.values() for work in WORKS),
                           min(harness.repeats, 3))
    measured = {name: [timings[f"{text},work={work}"] for work in WORKS]
                for name, text in entrants.items()}
    first_bytes = next(iter(measured.values()))[0].bytes
    field = [Standing(name, decode.bytes / first_bytes, decode.speed, encode.speed)
             for name, (decode, encode) in measured.items()]
    print_table(title, ["Codec", "Size of all", "Decode", "Encode"],
                ([entry.name, f"{entry.size:.2f}",
                  f"{entry.decode / field[0].decode:.2f}× ({entry.decode:.0f} MP/s)",
                  f"{entry.encode / field[0].encode:.2f}× ({entry.encode:.1f} MP/s)"]
                 for entry in field))
    return field


def peers(harness: Harness) -> dict[str, list[Standing]]:
    def lossless(pictures: Path) -> dict[str, str]:
        return {"libpng": job(pictures, codec="png"), "QOI": job(pictures, codec="qoi"),
                "libwebp": job(pictures, codec="webp"), "OpenJPH": job(pictures, codec="openjph"),
                "libjxl": job(pictures, codec="jxl"), "Bellevue": job(pictures, simd=AVX2)}

    pictures = harness.sets.photos()
    comparisons = {
        "Lossy photos, at JPEG 85's luma PSNR": {
            "libjpeg-turbo": job(pictures, codec="jpeg", quality=85),
            "libwebp": job(pictures, codec="webp", like_jpeg=85),
            "OpenJPH": job(pictures, codec="openjph", like_jpeg=85),
            "Bellevue": job(pictures, simd=AVX2, like_jpeg=85),
            "Bellevue, tune psnr": job(pictures, simd=AVX2, like_jpeg=85, tune="psnr")},
        "Lossless photos": lossless(pictures),
        "Lossless textures and screens": lossless(harness.sets.art())}
    return {title: standings(harness, f"{title} (one thread, {harness.avx2_name})", entrants)
            for title, entrants in comparisons.items()}

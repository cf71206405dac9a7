"""The ladder of efforts: what each step saves, and what it takes."""

from collections.abc import Callable

import size
from harness import Harness, Timing, job, print_table, verdict
from pictures import DEEP_SET
from speed import AVX2, WORKS

EFFORTS = range(1, 10)
DEFAULT_EFFORT = 3


def time_ladder(harness: Harness, name: str, peer: str,
                **values: object) -> tuple[Callable[[int, str], Timing], Timing]:
    """Gives Bellevue's timings by effort and work, and the peer's for encoding."""
    pictures = harness.sets.get(name)
    ours = {(effort, work): job(pictures, effort=effort, work=work, output="lent", simd=AVX2,
                                **values) for effort in EFFORTS for work in WORKS}
    theirs = job(pictures, work="encode", codec=peer, **values)
    timings = harness.time([*ours.values(), theirs], min(harness.repeats, 3))
    return (lambda effort, work: timings[ours[effort, work]]), timings[theirs]


def speeds(timing: Callable[[int, str], Timing], effort: int, peer: Timing) -> list[str]:
    encode = timing(effort, "encode").speed
    return [f"{encode:.1f} MP/s", f"{encode / peer.speed:.1f}×",
            f"{timing(effort, 'decode').speed:.0f} MP/s"]


def lossless(harness: Harness) -> None:
    for name in harness.sets.chosen:
        peer_name = "png" if name == DEEP_SET else "webp"
        timing, peer = time_ladder(harness, name, peer_name)
        sizes = {effort: timing(effort, "encode").bytes for effort in EFFORTS}
        print_table(f"Lossless efforts on {name}",
                    ["Effort", "Bytes", "Of the default's", f"Of lib{peer_name}'s",
                     "No larger than the one before", "Encode", f"Against lib{peer_name}",
                     "Decode"],
                    ([str(effort), f"{found:.0f}", f"{found / sizes[DEFAULT_EFFORT]:.3f}",
                      f"{found / peer.bytes:.3f}", verdict(found <= sizes.get(effort - 1, found)),
                      *speeds(timing, effort, peer)] for effort, found in sizes.items()))


def lossy(harness: Harness) -> None:
    for name in harness.sets.opaque():
        jpeg = size.curves(harness, size.JPEG, False, name)
        timing, peer = time_ladder(harness, name, "webp", quality=75)
        rows = []
        for effort in EFFORTS:
            ours = size.curves(harness, size.PSNR, False, name, effort=effort)
            rate, halves, worst, *_ = size.bd_cells(ours, jpeg, lambda point: point.luma, None)
            rows.append([str(effort), f"{timing(effort, 'encode').bytes:.0f}", rate, halves, worst,
                         *speeds(timing, effort, peer)])
        print_table(f"Lossy efforts on {name}: bytes and speed at quality 75; BD-rate by luma "
                    f"PSNR with tune psnr, against {size.JPEG}",
                    ["Effort", "Bytes", "BD-rate", "Halves", "Worst image", "Encode",
                     "Against libwebp", "Decode"], rows)

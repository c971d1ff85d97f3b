"""Registration from images and `hdrcam video`, beside OpenCV."""

import json
import math
import statistics
from functools import partial
from pathlib import Path

import cv2
from cv2.typing import MatLike

from bench import Bench, listed, median_seconds, our_seconds, read_bracket, row

SEEDS = (1, 2, 3)
VIDEO_FRAMES = (200, 800)


def opencv_shifts(frames: list[MatLike]) -> list[tuple[float, float]]:
    """How far each frame's content lies from the middle one's."""
    greys = [cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in frames]
    middle, aligner = greys[len(greys) // 2], cv2.createAlignMTB()
    moves = ((0, 0) if grey is middle else aligner.calculateShift(middle, grey) for grey in greys)
    return [(-dx, -dy) for dx, dy in moves]


def summary(errors: list[float]) -> str:
    wild = sum(error > 2 for error in errors)
    return f"{statistics.median(errors):.2f} px, {wild} of {len(errors)}"


def shift_errors(bench: Bench) -> None:
    errors: tuple[list[float], list[float]] = ([], [])
    for radiance in bench.maps():
        for seed in SEEDS:
            folder = bench.bracket(radiance, f"--shake 20 --seed {seed}")
            truth = json.loads((folder / "shifts.json").read_text())
            frames = bench.json("align", folder, "--align", "shift", "--reference", 1)["frames"]
            ours = [(frame["dx"], frame["dy"]) for frame in frames]
            for own, found in zip(
                errors, (ours, opencv_shifts(read_bracket(folder)[0])), strict=True
            ):
                own += (math.dist(found[k], (truth[k]["dx"], truth[k]["dy"])) for k in (0, 2))
    row("Median error on shaken brackets, and pairs off by over 2 px", *map(summary, errors))

    stills = (bench.bracket(radiance, "--seed 1") for radiance in bench.maps())
    frames = [
        f for folder in stills for f in bench.json("align", folder, "--align", "shift")["frames"]
    ]
    row(
        "Largest shift of aligned frames",
        f"{max(math.hypot(f['dx'], f['dy']) for f in frames):g} px",
        "",
    )


def shift_speed(bench: Bench) -> None:
    ours = theirs = 0.0
    for radiance in bench.maps():
        folder = bench.bracket(radiance, "--shake 20 --seed 1")
        frames = read_bracket(folder)[0]
        ours += our_seconds("shift", folder)
        theirs += median_seconds(partial(opencv_shifts, frames))
    count = len(bench.maps())
    times = f"{1e3 * ours / count:.2f} ms, {theirs / ours:.1f} times as fast"
    row("Registering three frames in memory", times, f"{1e3 * theirs / count:.1f} ms")


def looped(folder: Path, frames: int) -> Path:
    """A list that goes round a bracket's files."""
    rows = listed(folder)
    lines = (f"{rows[k % len(rows)][0].name} {rows[k % len(rows)][1]}\n" for k in range(frames))
    path = folder / f"{frames}.txt"
    path.write_text("".join(lines))
    return path


def opencv_frame(folder: Path) -> MatLike:
    frames, seconds = read_bracket(folder)
    opencv_shifts(frames)
    return cv2.createTonemapReinhard(2.2).process(cv2.createMergeDebevec().process(frames, seconds))


def video_speed(bench: Bench) -> None:
    for count in (3, 4):
        flags = f"--size 660x500 --shake 10 --count {count}"
        colour = bench.bracket(bench.maps()[1], flags)
        theirs = f"{1 / median_seconds(partial(opencv_frame, colour)):.0f} a second"
        mosaics = bench.bracket(bench.maps()[1], flags + " --bayer")
        for kind, folder, more in ("Bayer", mosaics, "--bayer rggb --bits 10"), ("RGB", colour, ""):
            costs = [
                bench.cost("video", looped(folder, n), "-o", "-", *more.split())
                for n in VIDEO_FRAMES
            ]
            memory = " and ".join(f"{megabytes:.0f}" for _, megabytes in costs)
            ours = f"{VIDEO_FRAMES[1] / costs[1][0]:.0f} a second, in {memory} MB"
            what = f"`video` of {count} {kind} exposures at 640×480, for {VIDEO_FRAMES[0]} and {VIDEO_FRAMES[1]} frames"
            row(what, ours, theirs if kind == "RGB" else "")


if __name__ == "__main__":
    Bench.from_arguments(__doc__).run(shift_errors, shift_speed, video_speed)

"""Hand-held stills against known truth, beside OpenCV, enfuse and pfstools."""

import json
import math
import statistics
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
from cv2.typing import MatLike

from bench import Bench, listed, median_seconds, our_seconds, output, read_bracket, row


def rotation(bench: Bench) -> None:
    errors = []
    for radiance in bench.maps():
        for seed in 1, 2, 3:
            folder = bench.bracket(radiance, f"--shake 20 --roll 1 --seed {seed}")
            truths = json.loads((folder / "shifts.json").read_text())
            frames = bench.json("align", folder, "--align", "rigid")["frames"]
            for found, truth in zip(frames[::2], truths[::2], strict=True):
                dx, dy, degrees = (found[key] - truth[key] for key in ("dx", "dy", "degrees"))
                errors.append((math.hypot(dx, dy), abs(degrees)))
    pixels, degrees = map(statistics.median, zip(*errors, strict=True))
    failed = sum(pixels > 1 or degrees > 0.2 for pixels, degrees in errors)
    ours = f"{pixels:.3f} px and {degrees:.4f}°; {failed} of {len(errors)}"
    row("Median error with a turn; pairs off by 1 px or 0.2°", ours, "Grosch: 13 of 180 fail")


def score(bench: Bench, pairs: list[tuple[Path, Path]], flags: str) -> str:
    """The mean PSNR-µ of brackets against their truths."""
    merged, scores = bench.work / "merged.pfm", []
    for folder, truth in pairs:
        bench.json("merge", folder, "-o", merged, *flags.split())
        scores.append(float(bench.tool("score.py", merged, truth)))
    return f"{statistics.mean(scores):.1f}"


def ghosts(bench: Bench) -> None:
    def made(flags: str, truth_flags: str, truth: str) -> list[tuple[Path, Path]]:
        return [
            (bench.bracket(m, flags), bench.bracket(m, truth_flags) / truth) for m in bench.maps()
        ]

    crops = sorted((bench.shared / "data/ghost/kalantari_patches").glob("*/gt.pfm"))
    shaken, five = "--shake 20 --roll 1 --seed 1", "--count 5 --stops 1.5"
    sets = {
        "Still": (made("--seed 1", "--seed 1", "truth_1.exr"), ["adaptive"]),
        "Shaken and turned": (made(shaken, shaken, "truth_1.exr"), ["adaptive"]),
        "Real crops": ([(path.parent, path) for path in crops], ["adaptive", "predict"]),
        "Moving": (
            made("--motion 40", "--motion 40", "truth_1.exr"),
            ["none", "adaptive", "predict"],
        ),
        "Passing, against the empty scene": (
            made(five + " --motion 200", five, "truth_2.exr"),
            ["none", "khan", "density"],
        ),
    }
    for name, (pairs, removers) in sets.items():
        scores = (f"`{own}` {score(bench, pairs, f'--deghost {own}')}" for own in removers)
        row(f"{name}: PSNR-µ in dB, with no other flag", ", ".join(scores), "")


def flow(bench: Bench) -> None:
    shaken = "--motion 60 --seed 11 --shake 10 --roll 0.5"
    for made, reference, read in (
        (shaken, 1, "--response srgb"),
        (shaken, 2, "--response srgb"),
        ("--motion 30 --seed 33 --count 5 --stops 2", 2, "--response srgb"),
        ("--motion 12 --seed 21 --bayer", 1, "--bayer rggb --bits 10"),
    ):
        folders = [bench.bracket(radiance, made) for radiance in bench.maps()]
        pairs = [(folder, folder / f"truth_{reference}.exr") for folder in folders]
        flags = f"{read} --reference {reference} --align"
        scores = (f"`{own}` {score(bench, pairs, f'{flags} {own}')}" for own in ("rigid", "flow"))
        row(f"`{made}`, reference {reference}: PSNR-µ in dB", ", ".join(scores), "")


def flow_speed(bench: Bench) -> None:
    """Ours starts from the codes. DIS is given grey frames that are already equally bright."""
    folder = bench.bracket(bench.maps()[1], "--size 1920x1080 --motion 40")
    frames, seconds = read_bracket(folder)

    def grey(k: int, longer: int) -> MatLike:
        light = (np.arange(256) / 255) ** 2.2 * float(seconds[longer] / seconds[k])
        table = np.round(255 * np.minimum(light, 1) ** (1 / 2.2)).astype(np.uint8)
        return cv2.cvtColor(cv2.LUT(frames[k], table), cv2.COLOR_BGR2GRAY)

    pairs = [(grey(1, 1), grey(0, 1)), (grey(1, 2), grey(2, 2))]
    dis = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
    no_guess = np.empty(0, np.float32)
    theirs = median_seconds(lambda: [dis.calc(ours, other, no_guess) for ours, other in pairs])
    row(
        f"Finding the flow of three frames of 1920×1080, on {cv2.getNumThreads()} threads",
        f"{1e3 * our_seconds('flow', folder):.0f} ms",
        f"DIS, medium: {1e3 * theirs:.0f} ms",
    )


def response(bench: Bench) -> None:
    folder = bench.shared / "data/static/memorial"
    frames, seconds = read_bracket(folder)
    usual, more = (
        cv2.createCalibrateDebevec(n).process(frames, seconds)[:, 0, 1] for n in (70, 400)
    )
    ours = bench.json("calibrate", folder, "-o", bench.work / "memorial.toml")["signal"]
    for first in 20, 24:
        apart = (np.log2(usual[first:241] / other[first:241]).std() for other in (ours, more))
        what = f"Memorial's green, codes {first} to 240: stops RMS from OpenCV's default curve"
        row(what, f"{next(apart):.3f}", f"{next(apart):.3f}, with 400 samples")


def reinhard(bench: Bench) -> None:
    ours, theirs = bench.work / "ours.png", bench.work / "theirs.pfm"
    for name, flags in (
        ("reinhard", ""),
        ("reinhard-local", "--scales --phi 8 --lower 1 --upper 43"),
    ):
        differences = []
        for radiance in bench.maps():
            plain = bench.work / "plain.pfm"
            bench.json("merge", bench.bracket(radiance, "--seed 1"), "-o", plain)
            pipeline = f'pfsinpfm "$0" | pfstmo_reinhard02 --key 0.18 {flags} | pfsoutpfm "$1"'
            subprocess.run(["sh", "-c", pipeline, plain, theirs], check=True)
            light = np.asarray(cv2.imread(str(plain), cv2.IMREAD_UNCHANGED)) @ [
                0.0722,
                0.7152,
                0.2126,
            ]
            # Its global white point is the brightest pixel, and its local operator has none.
            white = (
                10_000
                if flags
                else np.clip(0.18 * light.max() / np.exp(np.log(light).mean()), 1, 10_000)
            )
            bench.json("tonemap", plain, "-o", ours, "--operator", name, "--white-point", white)
            linear = np.clip(np.asarray(cv2.imread(str(theirs), cv2.IMREAD_UNCHANGED)), 0, 1)
            codes = 255 * np.where(
                linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055
            )
            differences.append(np.abs(codes - np.asarray(cv2.imread(str(ours)))).mean())
        row(
            f"`{name}`, from `pfstmo_reinhard02`",
            f"{min(differences):.2f} to {max(differences):.2f} codes on average",
            "",
        )


def opencv_picture(frames: list[MatLike], seconds: MatLike) -> MatLike:
    curve = cv2.createCalibrateDebevec().process(frames, seconds)
    radiance = cv2.createMergeDebevec().process(frames, seconds, curve)
    return cv2.createTonemapReinhard(2.2).process(radiance)


def speed(bench: Bench) -> None:
    desk = bench.maps()[1]
    out = ("--align", "rigid", "-o", bench.work / "out.exr", "-o", bench.work / "out.jpg")
    folder = bench.bracket(desk, "--size 1920x1080 --motion 40")
    frames, seconds = read_bracket(folder)
    merger, gamma = cv2.createMergeDebevec(), cv2.createTonemap(2.2)
    theirs = median_seconds(lambda: gamma.process(merger.process(frames, seconds)))
    ours = our_seconds("merge", folder)
    what = f"Merging and tone-mapping three frames of 1920×1080 in memory, on {cv2.getNumThreads()} threads"
    row(
        what,
        f"{1e3 * ours:.0f} ms, {theirs / ours:.1f} times as fast",
        f"OpenCV, with ghosts: {1e3 * theirs:.0f} ms",
    )

    folder = bench.bracket(
        desk, "--size 1084x828 --count 5 --stops 2 --shake 20 --roll 1 --motion 30"
    )
    taken = statistics.median(
        bench.cost("merge", folder, "--deghost", "predict", *out)[0] for _ in range(5)
    )
    row(
        "Five frames of 1024×768 with a turn and `predict`, file to file",
        f"{taken:.2f} s",
        "Grosch: 4 s",
    )

    small = bench.bracket(desk, "--size 1520x1020 --shake 5 --roll 0.3")
    for times in 1, 2, 4:
        folder = bench.work / f"enlarged_{times}"
        folder.mkdir(exist_ok=True)
        for (path, _), frame in zip(listed(small), read_bracket(small)[0], strict=True):
            cv2.imwrite(
                str(folder / f"{path.stem}.jpg"), cv2.resize(frame, (1500 * times, 1000 * times))
            )
        (folder / "times.txt").write_text((small / "times.txt").read_text().replace(".png", ".jpg"))
        taken, megabytes = bench.cost("merge", folder, *out)
        row(
            f"Three hand-held JPEGs of {1.5 * times**2:g} megapixels to EXR and JPEG",
            f"{taken:.2f} s, {megabytes:.0f} MB",
            "",
        )


def pictures(bench: Bench) -> None:
    """Ours with no flags, OpenCV's and enfuse's, from left to right."""
    for times in sorted(bench.shared.glob("data/*/*/times.txt")):
        folder, ours, fused = times.parent, bench.work / "ours.jpg", bench.work / "fused.tif"
        bench.json("merge", folder, "-o", ours)
        frames, seconds = read_bracket(folder)
        scale = min(1, 1200 / max(frames[0].shape))
        frames = [
            cv2.resize(f, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA) for f in frames
        ]
        cv2.createAlignMTB(cut=False).process(frames, frames)
        paths = [bench.work / f"aligned_{k}.tif" for k in range(len(frames))]
        for path, frame in zip(paths, frames, strict=True):
            cv2.imwrite(str(path), frame)
        output("enfuse", "-o", fused, *paths)
        theirs = opencv_picture(frames, seconds)
        three = [
            cv2.imread(str(ours)),
            (255 * np.nan_to_num(theirs).clip(0, 1)).astype(np.uint8),
            cv2.imread(str(fused)),
        ]
        sized = [
            cv2.resize(np.asarray(p), frames[0].shape[1::-1], interpolation=cv2.INTER_AREA)
            for p in three
        ]
        cv2.imwrite(str(bench.work / f"beside_{folder.name}.png"), np.hstack(sized))
    print(
        f"\nEach real bracket beside OpenCV's and enfuse's: {bench.work}/beside_*.png",
        file=sys.stderr,
    )


if __name__ == "__main__":
    Bench.from_arguments(__doc__).run(
        response, rotation, ghosts, flow, flow_speed, reinhard, speed, pictures
    )

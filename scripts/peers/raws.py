"""Compares our reading of each raw in a folder with LibRaw's, and has LibRaw open our DNG of it.

Both develop to linear sRGB with the camera's white balance. Debayers differ pixel by pixel, so
the means of blocks are compared, where those are neither near black nor near white.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import numpy as np
import rawpy
from numpy.typing import NDArray

from bench import row

Picture = NDArray[np.float32]

BLOCK = 16
DARKEST, BRIGHTEST = 1 / 256, 0.8
MOST_STOPS = 0.1


def libraw_picture(path: Path) -> Picture:
    with rawpy.imread(str(path)) as raw:
        codes = raw.postprocess(
            gamma=(1, 1),
            no_auto_bright=True,
            adjust_maximum_thr=0,
            use_camera_wb=bool(raw.camera_whitebalance[0]),
            output_bps=16,
        )
    return np.asarray(codes, np.float32) / np.float32(65535)


def overlap(ours: Picture, theirs: Picture) -> tuple[Picture, Picture]:
    """The part that both show. LibRaw keeps borders that a camera's own crop leaves out."""
    height, width = (min(ours.shape[axis], theirs.shape[axis]) for axis in (0, 1))
    greens = (np.sqrt(np.clip(own[:height, :width, 1], 0, 1)) for own in (ours, theirs))
    window = cv2.createHanningWindow((width, height), cv2.CV_32F)
    (right, down), _ = cv2.phaseCorrelate(next(greens), next(greens), window)
    x, y = round(right), round(down)
    ours, theirs = ours[max(-y, 0) :, max(-x, 0) :], theirs[max(y, 0) :, max(x, 0) :]
    height, width = (min(ours.shape[axis], theirs.shape[axis]) for axis in (0, 1))
    return ours[:height, :width], theirs[:height, :width]


def stops_apart(ours: Picture, theirs: Picture) -> Picture:
    """For each channel of each block that is well exposed."""

    def blocks(picture: Picture) -> Picture:
        rows, columns = picture.shape[0] // BLOCK, picture.shape[1] // BLOCK
        return picture[: rows * BLOCK, : columns * BLOCK].reshape(rows, BLOCK, columns, BLOCK, -1)

    ours, theirs = map(blocks, overlap(ours, theirs))
    means = [own.mean(axis=(1, 3)) for own in (ours, theirs)]
    is_unclipped = theirs.max(axis=(1, 3, 4))[..., None] < BRIGHTEST
    kept = is_unclipped & (means[1] > DARKEST)
    return np.asarray(np.log2(np.maximum(means[0], 1e-9)[kept] / means[1][kept]), np.float32)


def merged(hdrcam: Path, path: Path, work: Path, *flags: object) -> tuple[Picture | None, str]:
    """Our picture, unless we refuse the file, and what we said. Its DNG is left in `work`."""
    radiance = work / "out.pfm"
    command = [hdrcam, "merge", path, "--times", 1, "-o", radiance, "-o", work / "out.dng", *flags]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    lines = done.stderr.replace(str(path), path.name).splitlines()
    said = "; ".join(line.strip() for line in lines if not line.endswith("..."))
    if done.returncode not in (0, 1):
        sys.exit(f"error: hdrcam ended with {done.returncode} on {path}: {said}")
    if done.returncode == 1:
        return None, said
    picture = np.asarray(cv2.imread(str(radiance), cv2.IMREAD_UNCHANGED), np.float32)
    return picture[..., ::-1], said


def compare(hdrcam: Path, path: Path, work: Path) -> bool | None:
    """Prints a row, and says whether the file passed, if it could be compared."""
    usual, said = merged(hdrcam, path, work)
    if usual is None:
        row(path.name, "", "", "", "", said)
        return None
    try:
        theirs = libraw_picture(path)
    except rawpy.LibRawError as error:
        row(path.name, "", "", "", "", f"LibRaw refuses it: {error}")
        return None
    offsets = stops_apart(usual, theirs)
    if offsets.size == 0:
        row(path.name, "", "", "", "", "no block is well exposed")
        return None
    # LibRaw scales floats as it sees fit, so one factor is taken out.
    reopened = stops_apart(usual, libraw_picture(work / "out.dng"))
    reopened = np.abs(reopened - np.median(reopened))

    # Both are 1 at the white level, for which each decoder has a table of its own. A DNG gives it.
    alike = None
    if path.suffix.lower() != ".dng":
        with rawpy.imread(str(path)) as raw:
            alike, _ = merged(hdrcam, path, work, "--white", raw.white_level)
    apart = np.abs(offsets if alike is None else stops_apart(alike, theirs))
    figures = [np.median(apart), np.percentile(apart, 95), np.percentile(reopened, 95)]
    row(path.name, f"{np.median(offsets):+.3f}", *(f"{figure:.3f}" for figure in figures), said)
    return bool(figures[0] <= MOST_STOPS and figures[2] <= MOST_STOPS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hdrcam", type=Path)
    parser.add_argument("folder", type=Path, help="holds raw files, and nothing else")
    arguments = parser.parse_args()
    files = sorted(path for path in arguments.folder.glob("*") if path.is_file())
    if not files:
        parser.error(f"{arguments.folder} holds no files")
    version = ".".join(map(str, rawpy.libraw_version))
    print(f"Stops from LibRaw {version}:\n")
    row("File", "Offset", "At its white level", "95th percentile", "Our DNG, the same", "Notes")
    print("|---" * 6 + "|")
    hdrcam = arguments.hdrcam.resolve()
    with tempfile.TemporaryDirectory() as work:
        passed = {path.name: compare(hdrcam, path, Path(work)) for path in files}
    if failed := [name for name, result in passed.items() if result is False]:
        sys.exit(f"error: over {MOST_STOPS} stop apart: {', '.join(failed)}")
    if not any(passed.values()):
        sys.exit("error: no file could be compared")


if __name__ == "__main__":
    main()

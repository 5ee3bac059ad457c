"""Writing a picture, which replaces an earlier file only once it is whole."""
import io
import os
from pathlib import Path
from typing import Sequence

from matplotlib.figure import Figure
from PIL import Image

from .errors import Failure

FORMATS = ".png", ".svg", ".pdf", ".gif"
UNDATED = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
FRAME_MILLISECONDS, PAUSE_MILLISECONDS = 50, 1000


def write(content: bytes, path: Path) -> None:
    target = path.resolve()
    partial = target.with_name(f"{target.name}.pid-{os.getpid()}.partial")
    try:
        try:
            partial.write_bytes(content)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as cause:
        raise Failure(f"{path}: cannot write: {cause.strerror}") from None


def save_figure(figure: Figure, path: Path) -> None:
    suffix, content = path.suffix.lower(), io.BytesIO()
    figure.savefig(content, format=suffix[1:], metadata=UNDATED.get(suffix))
    write(content.getvalue(), path)


def save_animation(frames: Sequence[Image.Image], path: Path) -> None:
    # With one palette for all frames, nothing flickers and only the changes are stored.
    palette = frames[len(frames) // 3].quantize(255)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    content = io.BytesIO()
    first.save(content, "GIF", save_all=True, append_images=rest, loop=0, optimize=False,
               duration=[FRAME_MILLISECONDS] * len(rest) + [PAUSE_MILLISECONDS])
    write(content.getvalue(), path)

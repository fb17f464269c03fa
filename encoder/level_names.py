"""The ways in which people write a level."""

from bitskip.picture.errors import OptionError

NAMES = {
    "h264": "1 1.1 1.2 1.3 2 2.1 2.2 3 3.1 3.2 4 4.1 4.2 5 5.1 5.2 6 6.1 6.2",
    "hevc": "1 2 2.1 3 3.1 4 4.1 5 5.1 5.2 6 6.1 6.2",
}


def level_name(level: object, codec: str) -> str:
    """Takes "4.1", 4.1 and, as x264 does, 41."""
    names = NAMES[codec].split()
    text = str(level)
    if len(text) == 2 and text.isdigit():
        text = ".".join(text)
    if (name := text.removesuffix(".0")) not in names:
        raise OptionError(f"level must be one of {', '.join(names)}, not {level!r}")
    return name

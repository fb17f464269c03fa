"""Bitskip, a video codec laboratory. What `__all__` lists is public; nothing else is.

Each name is imported when it is first used, so that a command pays only for what it needs.
"""

TYPE_CHECKING = False  # type checkers take it as true; importing `typing` for it would cost start-up time

if TYPE_CHECKING:
    from bitskip.conformance.report import Check, Finding, Verification
    from bitskip.conformance.verify import verify
    from bitskip.decoder.stream import Decoder
    from bitskip.decoding import convert, decode
    from bitskip.encoder.choices import Block, Choices, PictureInfo
    from bitskip.encoder.options import Options
    from bitskip.encoder.packet import Packet
    from bitskip.encoder.stream import Encoder
    from bitskip.encoding import encode, write
    from bitskip.media.clip import Clip, read
    from bitskip.picture.blocks import BlockData, BlockType
    from bitskip.picture.errors import (
        BitskipError,
        BitskipWarning,
        MediaError,
        OptionError,
        StreamError,
        UnsupportedError,
        VerificationError,
    )
    from bitskip.picture.frame import Coding, Display, Frame
    from bitskip.picture.hdr import Hdr
    from bitskip.picture.tool import Tool, ToolBlock
    from bitskip.studies.session import study
    from bitskip.video import Video

__version__ = "0.1.0"

__all__ = [
    "BitskipError",
    "BitskipWarning",
    "Block",
    "BlockData",
    "BlockType",
    "Check",
    "Choices",
    "Clip",
    "Coding",
    "Decoder",
    "Display",
    "Encoder",
    "Finding",
    "Frame",
    "Hdr",
    "MediaError",
    "OptionError",
    "Options",
    "Packet",
    "PictureInfo",
    "StreamError",
    "Tool",
    "ToolBlock",
    "UnsupportedError",
    "Verification",
    "VerificationError",
    "Video",
    "convert",
    "decode",
    "encode",
    "read",
    "study",
    "verify",
    "write",
]

_HOMES = {
    "conformance.report": "Check Finding Verification",
    "studies.session": "study",
    "conformance.verify": "verify",
    "decoder.stream": "Decoder",
    "decoding": "convert decode",
    "encoder.choices": "Block Choices PictureInfo",
    "encoder.options": "Options",
    "encoder.packet": "Packet",
    "encoder.stream": "Encoder",
    "encoding": "encode write",
    "media.clip": "Clip read",
    "picture.blocks": "BlockData BlockType",
    "picture.errors": "BitskipError BitskipWarning MediaError OptionError StreamError UnsupportedError "
    "VerificationError",
    "picture.frame": "Coding Display Frame",
    "picture.hdr": "Hdr",
    "picture.tool": "Tool ToolBlock",
    "video": "Video",
}

if not TYPE_CHECKING:  # or type checkers would accept any misspelt name

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"bitskip.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'bitskip' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

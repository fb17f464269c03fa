"""Every error and warning that Bitskip raises on purpose."""

import warnings


class BitskipError(Exception):
    """The base of all errors. The message is one line that explains itself."""


class OptionError(BitskipError, ValueError):
    """An option or argument has a value that cannot be used."""


class MediaError(BitskipError):
    """A picture, or a file of pictures, cannot be read or written."""


class VerificationError(BitskipError):
    """Two things that must agree do not."""


class StreamError(BitskipError):
    """A stream breaks the standard. The attributes say where, as far as that is known.

    `frame` counts pictures in decoding order from 0, `byte` is the offset in the stream, and `bit` is the
    offset in the NAL unit, header included, once emulation prevention is removed. For HEVC, `macroblock`
    is the address of the coding tree unit.
    """

    def __init__(
        self,
        reason: str,
        *,
        frame: int | None = None,
        macroblock: int | None = None,
        element: str | None = None,
        byte: int | None = None,
        bit: int | None = None,
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.frame = frame
        self.macroblock = macroblock
        self.element = element
        self.byte = byte
        self.bit = bit

    def __str__(self) -> str:
        places = (
            ("frame {}", self.frame),
            ("macroblock {}", self.macroblock),
            ("{}", self.element),
            ("byte {}", self.byte),
            ("bit {} of its NAL unit", self.bit),
        )
        where = ", ".join(text.format(value) for text, value in places if value is not None)
        return f"{where}: {self.reason}" if where else self.reason


class UnsupportedError(StreamError):
    """A stream uses a feature, or exceeds a limit, that the message names."""


class BitskipWarning(UserWarning):
    """A notice: the work goes on, but the input was converted, padded or cut short."""


def notify(message: str) -> None:
    warnings.warn(message, BitskipWarning, stacklevel=2)

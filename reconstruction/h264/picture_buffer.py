"""The memory of one picture: padded planes, and a record for each macroblock."""

import cython
from cython.cimports.bitskip.bitstream.h264.macroblock import NO_SLICE, Macroblock
from cython.cimports.bitskip.picture.h264.dispatch import kernels_for
from cython.cimports.bitskip.picture.h264.formats import chroma_shift_x, chroma_shift_y
from cython.cimports.bitskip.picture.h264.kernels import CHROMA_420, CHROMA_422, CHROMA_444, MONOCHROME
from cython.cimports.bitskip.picture.memory import Memory
from cython.cimports.bitskip.picture.plane import (
    Plane,
    at,
    cr_of,
    plane_over,
    sample,
    sample_shift,
    set_sample,
)
from cython.cimports.bitskip.reconstruction.h264.interlace.views import field_view
from cython.cimports.bitskip.reconstruction.h264.samples import (
    BOTTOM_FIELD,
    FRAME,
    PADDING,
    TOP_FIELD,
    Picture,
    chroma_at,
)
from cython.cimports.bitskip.reconstruction.progress import (
    Progress,
    close_progress,
    open_progress,
    publish_lines,
)
from cython.cimports.libc.string import memcpy

from bitskip.picture.memory import CACHE_LINE, Array
from bitskip.picture.stored import StoredPlane


def padded_width(width: int) -> int:
    """Whole cache lines, and an odd number of them, so that a column spreads over all of the cache's sets."""
    return ((width + 2 * PADDING + CACHE_LINE - 1) // CACHE_LINE | 1) * CACHE_LINE


def padded_plane(memory: Memory, padding_x: int, padding_y: int, columns: int, depth: int) -> Plane:
    return at(plane_over(memory.start, columns, depth), padding_x, padding_y)


def padded_memory(height: int, padding: int, columns: int, depth: int) -> Memory:
    """One more row lies below the padding, as kernels read past a block's end."""
    return Memory((height + 2 * padding + 1) * columns << sample_shift(depth))


class PictureBuffer:
    """Owns a `Picture` and the views of its two fields."""

    picture: Picture
    fields: list[Picture]
    progress: list[Progress]  # by structure
    luma: Memory
    chroma: Memory
    records: Memory
    record_count: int

    def __cinit__(self) -> None:
        for structure in range(3):
            open_progress(cython.address(self.progress[structure]))

    def __init__(
        self,
        width_in_mbs: int,
        height_in_mbs: int,
        depth: int,
        chroma_format_idc: int = 1,
        chroma_depth: int = 0,
    ) -> None:
        picture, chroma_depth = cython.address(self.picture), chroma_depth or depth
        picture.chroma_format = (MONOCHROME, CHROMA_420, CHROMA_422, CHROMA_444)[chroma_format_idc]
        picture.chroma_shift_x = shift_x = chroma_shift_x(picture.chroma_format)
        picture.chroma_shift_y = shift_y = chroma_shift_y(picture.chroma_format)
        picture.width_in_mbs = picture.record_stride = width_in_mbs
        picture.height_in_mbs = height_in_mbs
        picture.kernels = kernels_for(depth if depth == chroma_depth else 16)  # the plain ones take any

        width, height = 16 * width_in_mbs, 16 * height_in_mbs
        columns = padded_width(width)
        chroma_columns, chroma_padding = 2 * columns >> shift_x, PADDING >> shift_y  # Cb, then Cr
        self.luma = padded_memory(height, PADDING, columns, depth)
        self.chroma = padded_memory(height >> shift_y, chroma_padding, chroma_columns, chroma_depth)
        picture.luma = padded_plane(self.luma, PADDING, PADDING, columns, depth)
        picture.chroma = padded_plane(
            self.chroma, PADDING >> shift_x, chroma_padding, chroma_columns, chroma_depth
        )
        if picture.chroma_format == MONOCHROME:
            rows = at(picture.chroma, -(PADDING >> shift_x), 0)
            repeat_sample(rows, 1 << (depth - 1), chroma_columns * (height >> shift_y))

        # In 4:4:4, those of Cb and Cr follow.
        self.record_count = width_in_mbs * height_in_mbs * (3 if picture.chroma_format == CHROMA_444 else 1)
        self.records = Memory(self.record_count * cython.sizeof(Macroblock))
        picture.macroblocks = cython.cast(cython.pointer(Macroblock), self.records.start)
        for structure in range(3):
            if structure != FRAME:
                self.fields[structure - TOP_FIELD] = field_view(picture, structure)
            self.view(structure).progress = cython.address(self.progress[structure])
            self.progress[structure].height = 16 * self.view(structure).height_in_mbs
        self.reset()

    def __dealloc__(self) -> None:
        for structure in range(3):
            close_progress(cython.address(self.progress[structure]))

    @property
    def planes(self) -> tuple[Array, ...]:
        """NumPy views of Y, Cb and Cr."""
        whole = self.lent(0, 0, 16 * self.picture.width_in_mbs, 16 * self.picture.height_in_mbs, None)
        return tuple([plane.as_array() for plane in whole])

    def view(self, structure: int) -> Picture:
        if structure == FRAME:
            return cython.address(self.picture)
        return cython.address(self.fields[structure - TOP_FIELD])

    def reset(self) -> None:
        """Makes it ready for another picture: no macroblock decoded, no line published. The samples stay."""
        for structure in range(3):
            self.progress[structure].lines = 0
        for place in range(self.record_count):
            self.picture.macroblocks[place].slice = NO_SLICE

    def publish(self, structure: int = FRAME) -> None:
        """Pads and publishes a whole picture as it stands, so that nobody waits for it any longer."""
        pad_lines(self.view(structure), 0, self.progress[structure].height)
        self.publish_lines(structure, self.progress[structure].height)

    def publish_lines(self, structure: int, lines: int) -> None:
        """Of one structure, and with that of the others."""
        frame = cython.address(self.progress[FRAME])
        if structure == FRAME:
            publish_lines(frame, lines)
            publish_lines(frame + TOP_FIELD, lines >> 1)
            publish_lines(frame + BOTTOM_FIELD, lines >> 1)
            return
        publish_lines(frame + structure, lines)
        first = frame + (TOP_FIELD + BOTTOM_FIELD - structure)
        if first.lines == first.height:
            pad_ends(cython.address(self.picture), frame.lines, 2 * lines)
            publish_lines(frame, 2 * lines)

    def load(self, planes: tuple[Array, ...]) -> None:
        """Copies Y, Cb and Cr in. Where they are smaller than the picture, their edges are repeated."""
        for own, given in zip(self.planes, planes, strict=True):
            height, width = given.shape
            own[:height, :width] = given
            own[:height, width:] = given[:, width - 1 :]
            own[height:] = own[height - 1]

    def paste(self, left: int, top: int, planes: list[Array]) -> None:
        """The opposite of `crop`, for a finished 4:2:0 frame."""
        for own, given, shift in zip(self.planes, planes, (0, 1, 1), strict=True):
            own[top >> shift :, left >> shift :][: len(given), : given.shape[1]] = given
        self.publish()

    def lent(self, left: int, top: int, width: int, height: int, lender: object) -> list[StoredPlane]:
        """Y, Cb and Cr within a rectangle of luma samples, where they lie."""
        picture = cython.address(self.picture)
        shift_x, shift_y = picture.chroma_shift_x, picture.chroma_shift_y
        columns = ((left + width + shift_x) >> shift_x) - (left >> shift_x)
        rows = ((top + height + shift_y) >> shift_y) - (top >> shift_y)
        cb = chroma_at(picture, left, top)
        return [
            self.luma.stored(at(picture.luma, left, top), width, height, lender),
            self.chroma.stored(cb, columns, rows, lender),
            self.chroma.stored(cr_of(cb), columns, rows, lender),
        ]

    def crop(self, left: int, top: int, width: int, height: int) -> tuple[Array, ...]:
        """Copies of the same."""
        return tuple([plane.as_array() for plane in self.lent(left, top, width, height, self)])


def repeat_sample(plane: Plane, value: int, count: int) -> None:
    for x in range(count):
        set_sample(plane, x, 0, value)


def pad_sides(plane: Plane, width: int, padding: int, first: int, end: int) -> None:
    for y in range(first, end):
        repeat_sample(at(plane, -padding, y), sample(plane, 0, y), padding)
        repeat_sample(at(plane, width, y), sample(plane, width - 1, y), padding)


def repeat_row(plane: Plane, step: int, count: int) -> None:
    """The whole of it, so that Cr goes with Cb."""
    for y in range(1, count + 1):
        memcpy(at(plane, 0, step * y).samples, plane.samples, plane.stride)


def pad_ends(frame: Picture, first: int, end: int) -> None:
    """Above and below, if the range of luma lines reaches there."""
    height, chroma_rows = 16 * frame.height_in_mbs, PADDING >> frame.chroma_shift_y
    if first == 0:
        repeat_row(at(frame.luma, -PADDING, 0), -1, PADDING)
        repeat_row(chroma_at(frame, -PADDING, 0), -1, chroma_rows)
    if end == height:
        repeat_row(at(frame.luma, -PADDING, height - 1), 1, PADDING)
        repeat_row(chroma_at(frame, -PADDING, height - 1), 1, chroma_rows)


def pad_lines(picture: Picture, first: int, end: int) -> None:
    """Repeats the edge samples of a range of luma lines, and of their chroma, into the padding.

    What lies above and below is the frame's: a field has none of its own.
    """
    width, shift_y = 16 * picture.width_in_mbs, picture.chroma_shift_y
    pad_sides(picture.luma, width, PADDING, first, end)
    for plane in range(2):
        chroma = cr_of(picture.chroma) if plane else picture.chroma
        if picture.chroma_shift_x:  # in two calls, so that the compiler knows the padding
            pad_sides(chroma, width >> 1, PADDING // 2, first >> shift_y, end >> shift_y)
        else:
            pad_sides(chroma, width, PADDING, first, end)
    if picture.structure == FRAME:
        pad_ends(picture, first, end)

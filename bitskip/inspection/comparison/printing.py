"""A comparison as text and as JSON."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict

from bitskip.conformance.metrics import PlaneValues
from bitskip.conformance.words import by_plane, counted
from bitskip.inspection.comparison.pictures import PictureComparison, Row
from bitskip.inspection.comparison.sides import Side
from bitskip.inspection.comparison.syntax import DATA, HEADERS, PARTS, SETS, Parting, Place, SyntaxComparison
from bitskip.inspection.headers import Record
from bitskip.inspection.printing import error_record

HEADING = " Frame   PSNR Y       U       V    SSIM Y        U        V  First macroblock that differs"
PART_TITLES = {SETS: "In parameter sets", HEADERS: "In slice headers", DATA: "In slice data"}


def table_lines(pictures: PictureComparison) -> Iterator[str]:
    yield HEADING
    for row in pictures.rows:
        psnr = "".join(f"{value:8.2f}" for value in row.psnr) if row.psnr else 3 * "     n/a"
        ssim = "".join(f"{value:9.5f}" for value in row.ssim) if row.ssim else 3 * "      n/a"
        first = "none" if not row.difference else row.difference.macroblock
        yield f"{row.frame:6} {psnr} {ssim}  {'another format' if first is None else first}"


def verdict_lines(pictures: PictureComparison, syntax: SyntaxComparison | None) -> Iterator[str]:
    a, b = pictures.sides
    if pictures.differing:
        first, decoded = pictures.differing[0], pictures.first_decoded
        yield f"First picture that differs: {_where(first)}"
        if decoded and decoded is not first:
            yield f"First of them in decoding order: {_where(decoded)}"
    elif pictures.rows:
        extent = "" if not pictures.objection else " that both have"
        yield f"The pictures are equal in the {counted(len(pictures.rows), 'frame')}{extent}."
    if a.count != b.count:
        yield f"A has {counted(a.count, 'frame')}, and B has {b.count:,}."
    if syntax:
        for part in (part for part in PARTS if part in syntax.partings):
            yield f"{PART_TITLES[part]}: {_parting(syntax.partings[part])}"
        if not syntax.partings and not (a.error or b.error):
            yield "The parameter sets and slices of those frames have the same syntax."
    if pictures.differing and pictures.psnr.count:
        psnr, ssim = by_plane(pictures.psnr.means(), ".2f"), by_plane(pictures.ssim.means(), ".5f")
        yield f"Mean of {counted(pictures.psnr.count, 'frame')}: PSNR {psnr} dB; SSIM {ssim}"


def _where(row: Row) -> str:
    assert row.difference
    decoded = [
        f"{index} of {label}"
        for label, index in zip("AB", row.indexes, strict=True)
        if index not in (None, row.frame)
    ]
    order = f" (in decoding order, {' and '.join(decoded)})" if decoded else ""
    macroblock = "" if row.difference.macroblock is None else f", macroblock {row.difference.macroblock}"
    return f"frame {row.frame}{order}{macroblock}: {row.difference.text}"


def _parting(parting: Parting) -> str:
    a, b = parting
    places = [place for place in parting if place]
    known = next((place for place in places if place.element), places[0])
    where = [] if known.frame is None else [f"frame {known.frame} in decoding order"]
    where += [] if known.macroblock is None else [f"macroblock {known.macroblock}"]
    if not (a and b):
        what = f"{'B' if a else 'A'} has no such unit as {_position(known)} of {'A' if a else 'B'}"
    else:
        same = a.element == b.element
        what = (
            f"{a.element} is {_value(a)} in A, {_value(b)} in B"
            if same
            else f"A has {_element(a)}, B has {_element(b)}"
        )
        what += f" ({'; '.join(dict.fromkeys(map(_position, places)))})"
    return f"{', '.join(where)}: {what}" if where else what


def _value(place: Place) -> str:
    value = "other bits" if place.value is None else str(place.value)
    return f"{value} ({place.meaning})" if place.meaning else value


def _element(place: Place) -> str:
    return f"{place.element} = {_value(place)}" if place.element else "nothing more"


def _position(place: Place) -> str:
    unit = f"the {place.unit} at byte {place.offset:,}"
    return unit if place.bit is None else f"bit {place.bit} of {unit}"


def as_record(pictures: PictureComparison, syntax: SyntaxComparison | None) -> Record:
    partings = syntax and {
        part: dict(zip("ab", (place and asdict(place) for place in syntax.partings[part]), strict=True))
        if part in syntax.partings
        else None
        for part in PARTS
    }
    return {
        "equal": not pictures.objection,
        **{side.label.lower(): _side_record(side) for side in pictures.sides},
        "differing_frames": len(pictures.differing),
        "first_difference": _difference_record(next(iter(pictures.differing), None)),
        "first_decoded_difference": _difference_record(pictures.first_decoded),
        "syntax": partings,
        "psnr": pictures.psnr.means() if pictures.psnr.count else None,
        "ssim": pictures.ssim.means() if pictures.ssim.count else None,
        "frames": [row_record(row) for row in pictures.rows],
    }


def row_record(row: Row) -> Record:
    return {
        "frame": row.frame,
        "equal": not row.difference,
        "macroblock": row.difference and row.difference.macroblock,
        "psnr": _planes(row.psnr),
        "ssim": _planes(row.ssim),
    }


def _side_record(side: Side) -> Record:
    return {
        "name": side.name,
        "codec": side.survey.codec,
        "format": side.format,
        "frames": side.count,
        "concealed_frames": side.concealed_frames,
        "error": side.error and error_record(side.error),
    }


def _difference_record(row: Row | None) -> Record | None:
    if not row or not row.difference:
        return None
    x, y = row.difference.point or (None, None)
    place = {"frame": row.frame, "index_a": row.indexes[0], "index_b": row.indexes[1]}
    return place | {"macroblock": row.difference.macroblock, "x": x, "y": y, "reason": row.difference.text}


def _planes(values: PlaneValues | None) -> Record | None:
    return values and dict(zip("yuv", values, strict=True))

"""The names that version 0.1.0 published. More may join them; to change or remove one breaks a promise."""

import dataclasses
import hashlib
import inspect
import re
from pathlib import Path

import pytest

import bitskip
from bitskip.commands.app import COMMANDS, parser_of
from bitskip.conformance import reference
from tests.support.judges import ffmpeg_planes

DOCS = Path(__file__).parents[2] / "docs"
STORED = Path(__file__).with_name("stored")

CALLS = {
    "read": "(source, *, size=None, fps=None, depth=None)",
    "write": "(destination, content, options=None, *, fps=None, **changes)",
    "encode": "(pictures, options=None, *, fps=None, **changes)",
    "decode": "(source, *, threads=0, conceal=False, blocks=False)",
    "convert": "(source)",
    "verify": "(stream, source=None, *, strict=False, threads=0)",
    "study": "(plan, output, *, clips=(), frames=None, jobs=None, scheduler=None, fresh=False)",
    "Encoder": "(options=None, *, reconstruct=False, **changes)",
    "Decoder": "(*, threads=0, conceal=False, blocks=False, checksums=False)",
}
FIELDS = {
    "Options": "codec abs profile preset qp bitrate keyint refs range slices threads deblock hash "
    "intra_decision me inter_decision edge_luma_threshold edge_chroma_threshold variation_threshold "
    "frame_decision block_decision",
    "Frame": "y u v depth display coding blocks",
    "Display": "fps sample_aspect full_range matrix primaries transfer chroma_location",
    "Coding": "index kind is_idr order_count qp slices offset size checksum_matches concealed",
    "BlockData": "crop unit_size type partition transform_size intra_mode chroma_mode abs_skipped qp bits "
    "vectors references coefficients prediction residual unfiltered",
    "Packet": "data index kind qp slice_bytes squared_error counters reconstruction",
    "Choices": "qp intra_sizes inter_shapes modes_4x4 modes_8x8 modes_16x16 chroma_modes",
    "Block": "frame x y qp source above left corner most_probable_mode predictions",
    "Verification": "codec frames md5 checks psnr ssim",
    "Check": "status detail findings warnings",
    "Finding": "reason frame macroblock element byte bit",
}
MEMBERS = {
    "BlockType": "INTRA PCM INTER SKIP DIRECT CONCEALED",
    "Clip": "close",
    "Decoder": "decode flush close",
    "Encoder": "encode flush close",
    "Frame": "planes width height from_rgb to_rgb tobytes",
    "Verification": "ok",
}
BASES = {
    "BitskipError": Exception,
    "BitskipWarning": UserWarning,
    "OptionError": bitskip.BitskipError,
    "MediaError": bitskip.BitskipError,
    "StreamError": bitskip.BitskipError,
    "UnsupportedError": bitskip.StreamError,
    "VerificationError": bitskip.BitskipError,
}
FLAGS = {
    "demo": "-o --output",
    "encode": "-o --output --codec --abs --profile --preset --qp --bitrate --keyint --refs --range --slices "
    "--frames --threads --deblock --no-deblock --intra-decision --me --inter-decision --edge-luma-threshold "
    "--edge-chroma-threshold --variation-threshold --frame-decision --block-decision --size --fps --depth "
    "--recon --hash --verify --json",
    "decode": "-o --output --threads --conceal",
    "verify": "--source --strict --threads --json",
    "convert": "-o --output",
    "inspect": "--json --trace --html --npz --frame --macroblock --arrays --conceal",
    "study": "-o --output --frames --jobs --scheduler --fresh --json",
}
# ABS version 1, with the MD5 of the pictures that FFmpeg gave for each stream once it was converted.
STREAMS = {
    "intra": "0f5a52ba04e5ed8900c73856b32d152f",
    "inter": "d2bd8d7a15ddc28534927b7d93530548",
    "varying_qp": "18b5cd3d80b7da4fec62af22febb0d96",
    "high10": "977a7a4bf9d2ba36c3ae236419add4f7",
}


def md5(pictures):
    planes = [plane for picture in pictures for plane in getattr(picture, "planes", picture)]
    return hashlib.md5(b"".join(plane.tobytes() for plane in planes)).hexdigest()


def flags_of(name):
    return set(parser_of(name).flags) - {"-h", "--help"}


def test_the_public_names():
    assert {*CALLS, *FIELDS, *MEMBERS, *BASES} <= set(bitskip.__all__) <= set(dir(bitskip))
    assert not hasattr(bitskip, "encdoe")


def assert_takes_the_same_calls(old, new):
    """Each old parameter keeps its kind, default and place, and no new one is required."""
    for place, (name, before) in enumerate(old.parameters.items()):
        assert new.parameters[name].replace(annotation=before.empty) == before
        assert before.kind != before.POSITIONAL_OR_KEYWORD or list(new.parameters)[place] == name
    for name, added in new.parameters.items():
        assert name in old.parameters or added.default is not added.empty or added.kind == added.VAR_KEYWORD


@pytest.mark.parametrize("name", CALLS)
def test_signatures(name):
    old = inspect.signature(eval(f"lambda {CALLS[name][1:-1]}: None"))
    assert_takes_the_same_calls(old, inspect.signature(getattr(bitskip, name)))


@pytest.mark.parametrize("name", FIELDS)
def test_fields(name):
    old, new = FIELDS[name].split(), dataclasses.fields(getattr(bitskip, name))
    assert set(old) <= {field.name for field in new}
    if name not in ("Options", "Choices", "Block"):  # which take keywords only
        assert [field.name for field in new if not field.kw_only][: len(old)] == old
    required = [f.name for f in new if f.default is f.default_factory is dataclasses.MISSING and f.init]
    assert set(required) <= set(old)


def test_classes():
    for name, members in MEMBERS.items():
        assert set(members.split()) <= set(dir(getattr(bitskip, name)))
    for name, base in BASES.items():
        assert issubclass(getattr(bitskip, name), base)
    assert [bitskip.BlockType[name] for name in MEMBERS["BlockType"].split()] == list(range(6))


@pytest.mark.parametrize("name", FLAGS)
def test_flags(name):
    assert set(FLAGS[name].split()) <= flags_of(name)


def test_the_docs_name_every_public_name_and_flag():
    words = set(re.findall(r"[\w-]+", " ".join(page.read_text() for page in DOCS.glob("*.md"))))
    classes = filter(dataclasses.is_dataclass, (getattr(bitskip, name) for name in bitskip.__all__))
    fields = {field.name for one in classes for field in dataclasses.fields(one) if field.name[0] != "_"}
    flags = {flag for name in COMMANDS for flag in flags_of(name)}
    assert {*bitskip.__all__, *fields, *flags} - words == set()


@pytest.mark.parametrize("name", STREAMS)
def test_stored_abs_streams_keep_their_pictures(name):
    stream = (STORED / f"{name}.abs").read_bytes()
    assert stream.startswith(b"\0\0\0\x01\x7fABS\x01")
    assert md5(bitskip.decode(stream)) == md5(ffmpeg_planes(bitskip.convert(stream))) == STREAMS[name]


@pytest.mark.parametrize("name", ["intra", "varying_qp"])
def test_the_reference_model_reads_them_too(name):
    assert md5(reference.decode((STORED / f"{name}.abs").read_bytes())) == STREAMS[name]

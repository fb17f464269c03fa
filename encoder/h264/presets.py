"""What each preset means."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from bitskip.encoder.options import Options

NEVER = 1 << 16  # bits that no macroblock costs


class Tuning(NamedTuple):
    """How one kind of picture is quantised. The defaults are the papers' lambda and a plain dead zone."""

    lambda_factor: float = 1
    intra_rounding: float = 1 / 3
    inter_rounding: float = 1 / 6
    rdoq: bool = False
    chroma_weight: float = 1  # of its distortion, against luma's


class Effort(NamedTuple):
    """How far the `ranked` decisions and the `predictive` search go. The defaults are those of `medium`.

    Costs are given as numbers of bits, so that they follow lambda. Margins are in 64ths.
    """

    # Intra. RDO tries what ranks within a margin of the first.
    block_margin: int = 12
    macroblock_margin: int = 0  # for 16x16 and chroma modes
    flat_bits: int = 110  # no smaller blocks where the best RD cost so far is below this

    # Skip is taken at once below an RD cost, or if at most so many 4x4 blocks would get levels.
    skip_bits: int = 25
    quiet_blocks: int = 0  # -1 turns that test off
    confirmed_bits: int = 80  # and below this RD cost if the 16x16 search ends on its vector

    # Each of these is tried above a SATD cost.
    reference_bits: int = 140  # older reference pictures
    split_bits: int = 150  # partitions down to 8x8
    small_bits: int = 350  # partitions below 8x8
    intra_bits: int = 40

    halves_bits: int = 16  # 16x8 and 8x16 are searched if 8x8 costs at most this more than 16x16
    shape_margin: int = 3
    intra_margin: int = 32  # of the SATD of Intra 16x16 over that of the best partition
    wide_bits: int = 200  # wide diamonds follow the small one above this SAD cost
    settled_bits: int = 150  # a predicted vector that leads with a SATD cost below this is not refined
    fraction_steps: int = 3  # of the quarter-sample diamond


RDOQ = Tuning(intra_rounding=0.45, inter_rounding=0.3, rdoq=True)
STILL = RDOQ._replace(lambda_factor=0.7, chroma_weight=1.3)  # in all-intra streams
KEY = RDOQ._replace(lambda_factor=0.45, chroma_weight=1.5)  # an I picture, whose quality P pictures inherit
PREDICTED = RDOQ._replace(lambda_factor=1.15, chroma_weight=1.5)


class Preset(NamedTuple):
    intra_decision: str = "ranked"
    me: str = "predictive"
    inter_decision: str = "ranked"
    refs: int = 3
    range: int = 16
    exhaustive: bool = False  # finish a candidate even when it has already lost
    keeps_half_samples: bool = True
    effort: Effort = Effort()
    still_effort: Effort | None = None  # in its place for all-intra streams, which inherit no quality
    still: Tuning = STILL
    key: Tuning = KEY
    predicted: Tuning = PREDICTED


FAST = Effort(
    block_margin=0,
    flat_bits=160,
    skip_bits=50,
    quiet_blocks=2,
    confirmed_bits=150,
    reference_bits=170,
    split_bits=250,
    small_bits=NEVER,
    intra_bits=100,
    intra_margin=24,
    halves_bits=0,
    shape_margin=0,
    wide_bits=250,
    settled_bits=200,
)
SLOW = Effort(
    block_margin=32,
    macroblock_margin=8,
    flat_bits=40,
    skip_bits=8,
    quiet_blocks=-1,
    confirmed_bits=0,
    reference_bits=60,
    split_bits=70,
    small_bits=120,
    intra_bits=0,
    intra_margin=64,
    shape_margin=8,
    wide_bits=100,
    settled_bits=0,
    fraction_steps=4,
)
PLAIN = Tuning()
PRESETS = {
    "fast": Preset(refs=1, keeps_half_samples=False, effort=FAST),
    "medium": Preset(still_effort=Effort(block_margin=0)),
    "slow": Preset(refs=5, effort=SLOW),
    "reference": Preset(
        intra_decision="full",
        me="full",
        inter_decision="full",
        refs=5,
        exhaustive=True,
        still=PLAIN,
        key=PLAIN,
        predicted=PLAIN,
    ),
}


def preset_for(options: Options) -> Preset:
    """The named preset, with the options that override one of its choices."""
    names = ("intra_decision", "me", "inter_decision", "refs", "range")
    chosen = {name: value for name in names if (value := getattr(options, name)) is not None}
    return PRESETS[options.preset]._replace(**chosen)

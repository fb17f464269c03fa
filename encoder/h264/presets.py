"""What each preset means."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bitskip.encoder.options import Options

NEVER = 1 << 16  # bits that no macroblock costs


@dataclass(frozen=True)
class Tuning:
    """How one kind of picture is quantised. The defaults are the papers' lambda and a plain dead zone."""

    lambda_factor: float = 1
    intra_rounding: float = 1 / 3
    inter_rounding: float = 1 / 6
    rdoq: bool = False
    level_price: float = 1  # what a bit costs when levels are dropped or lowered, in lambdas
    chroma_weight: float = 1  # of its distortion, against luma's


@dataclass(frozen=True)
class Effort:
    """How far the `ranked` decisions and the `predictive` search go. Costs are given as numbers of bits."""

    block_margin: int = 0  # how far behind the first a 4x4 or 8x8 mode may rank and still be tried, in 64ths
    macroblock_margin: int = 0  # the same for 16x16 and for chroma
    flat_bits: int = 80  # try no intra blocks where 16x16 has a lower RD cost
    quiet_blocks: int = 0
    halves_bits: int = 12
    quarter_bits: int = 0
    intra_bits: int = 0
    skip_bits: int = 8  # skip at once below this RD cost
    quiet_bits: int = 60  # and below this one, if the skipped macroblock would get no levels
    reference_bits: int = 80  # look in older pictures above this SATD cost
    split_bits: int = 80  # try partitions above this SATD cost
    small_bits: int = NEVER  # and those below 8x8 above this one
    shape_margin: int = 2  # how far behind the first a shape may rank, in 64ths
    intra_margin: int = 22  # try intra if its SATD is below so many sixteenths of inter's
    wide_bits: int = 150  # go on with the large diamond above this SAD cost
    fraction_steps: int = 2  # of the quarter-sample diamond


@dataclass(frozen=True)
class Preset:
    intra_decision: str = "ranked"
    me: str = "predictive"
    inter_decision: str = "ranked"
    refs: int = 3
    range: int = 16
    exhaustive: bool = False  # finish a candidate even when it has already lost
    keeps_half_samples: bool = True
    effort: Effort = Effort()
    still: Tuning = Tuning(0.7, 0.45, 0.33, True, 1, 1.4)  # all-intra streams
    key: Tuning = Tuning(0.45, 0.45, 0.33, True, 1, 1.4)  # an I picture that P pictures will predict from
    predicted: Tuning = Tuning(1.15, 0.45, 0.3, True, 1, 1.4)


PRESETS = {
    "fast": Preset(refs=1, keeps_half_samples=False, effort=Effort(flat_bits=130,quiet_bits=NEVER,quiet_blocks=2,split_bits=250,intra_bits=150,halves_bits=-10,fraction_steps=1,wide_bits=400,skip_bits=25,shape_margin=0)),
    "medium": Preset(),
    "slow": Preset(intra_decision="full", inter_decision="full", refs=5),
    "reference": Preset(
        "full", "full", "full", refs=5, exhaustive=True, still=Tuning(), key=Tuning(), predicted=Tuning()
    ),
}


def preset_for(options: Options) -> Preset:
    """The named preset, with the options that override one of its choices."""
    names = ("intra_decision", "me", "inter_decision", "refs", "range")
    chosen = {name: value for name in names if (value := getattr(options, name)) is not None}
    return replace(PRESETS[options.preset], **chosen)

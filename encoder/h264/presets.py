"""What each preset means."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from bitskip.encoder.options import Options

PAPERS_RANGE = 16
NEVER = 1 << 16  # bits that no macroblock costs


class Tuning(NamedTuple):
    """How one kind of picture is quantised. The defaults are the papers' lambda and a plain dead zone."""

    lambda_factor: float = 1
    intra_rounding: float = 1 / 3
    inter_rounding: float = 1 / 6
    rdoq: bool = False
    chroma_weight: float = 1  # of its distortion, against luma's


class Gate(NamedTuple):
    """A step is taken if the cost so far is above a share of the floor (see floors.py), plus some bits."""

    share: int  # in 64ths
    bits: int  # so that it follows lambda


class Effort(NamedTuple):
    """How far the `ranked` decisions and the `predictive` search go. The defaults are those of `medium`.

    Margins are in 64ths of the least cost.
    """

    # Intra. RDO tries what ranks within a margin of the first.
    block_margin: int = 17
    macroblock_margin: int = 3  # for 16x16 and chroma modes
    flat_bits: int = 110  # no smaller blocks where the best RD cost so far is below this

    # The steps of the inter decision, by the best RD cost so far.
    search: Gate = Gate(56, 8)  # anything but skip
    residual: Gate = Gate(64, 8)  # the same, once the search has ended on the vector of skip
    older: Gate = Gate(34, 30)  # reference pictures
    split: Gate = Gate(54, 30)  # partitions down to 8x8
    small: Gate = Gate(54, 100)  # partitions below 8x8
    intra: Gate = Gate(24, 10)

    older_margin: int = 15  # a picture that matches worse than this is the last to be searched
    parts_margin: int = 0  # partitions are searched in the pictures within this, and in the newest
    halves_bits: int = 20  # 16x8 and 8x16 are searched if 8x8 costs at most this more than 16x16
    shape_margin: int = 3  # RDO tries the shapes within it
    intra_margin: int = 64  # and intra, if Intra 16x16 is within this

    # The steps of the search, by its own cost.
    wide: Gate = Gate(30, 50)  # wide diamonds after the small one
    fractions: Gate = Gate(40, 30)  # refining the predicted vector, where it leads
    fraction_steps: int = 5

    def as_struct(self) -> dict[str, object]:
        return {
            name: part._asdict() if isinstance(part, Gate) else part for name, part in self._asdict().items()
        }


RDOQ = Tuning(intra_rounding=0.45, inter_rounding=0.3, rdoq=True)
STILL = RDOQ._replace(lambda_factor=0.7, chroma_weight=1.3)  # in all-intra streams
KEY = RDOQ._replace(lambda_factor=0.4, chroma_weight=1.5)  # an I picture, whose quality P pictures inherit
PREDICTED = RDOQ._replace(lambda_factor=1.15, chroma_weight=1.3)


class Preset(NamedTuple):
    intra_decision: str = "ranked"
    me: str = "predictive"
    inter_decision: str = "ranked"
    refs: int = 3
    range: int = 64  # suits `predictive`, whose time does not grow with it
    exhaustive: bool = False  # finish a candidate even when it has already lost
    keeps_half_samples: bool = True
    effort: Effort = Effort()
    still_effort: Effort | None = None  # in its place for all-intra streams, which inherit no quality
    still: Tuning = STILL
    key: Tuning = KEY
    predicted: Tuning = PREDICTED


FAST = Effort(
    block_margin=0,
    macroblock_margin=0,
    flat_bits=140,
    search=Gate(82, 15),
    residual=Gate(90, 34),
    split=Gate(54, 85),
    small=Gate(0, NEVER),
    intra=Gate(20, 24),
    halves_bits=0,
    shape_margin=0,
    intra_margin=28,
    wide=Gate(40, 100),
    fractions=Gate(60, 90),
    fraction_steps=4,
)
SLOW = Effort(
    block_margin=32,
    macroblock_margin=8,
    flat_bits=40,
    search=Gate(10, 5),
    residual=Gate(30, 10),
    older=Gate(24, 15),
    split=Gate(24, 15),
    small=Gate(44, 50),
    intra=Gate(0, 10),
    older_margin=40,
    parts_margin=16,
    halves_bits=50,
    intra_margin=128,
    shape_margin=8,
    wide=Gate(10, 20),
    fractions=Gate(0, 0),
    fraction_steps=6,
)
PLAIN = Tuning()
PRESETS = {
    "fast": Preset(
        refs=1,
        keeps_half_samples=False,
        effort=FAST,
        still=STILL._replace(intra_rounding=0.38),
        predicted=PREDICTED._replace(intra_rounding=0.38, inter_rounding=0.24),
    ),
    "medium": Preset(still_effort=Effort(block_margin=0, macroblock_margin=0)),
    "slow": Preset(refs=5, effort=SLOW),
    "reference": Preset(
        intra_decision="full",
        me="full",
        inter_decision="full",
        refs=5,
        range=PAPERS_RANGE,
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
    if options.me not in (None, "predictive"):
        chosen.setdefault("range", PAPERS_RANGE)
    return PRESETS[options.preset]._replace(**chosen)

"""What each preset searches. The defaults are HM's All Intra Main."""

from dataclasses import dataclass, replace

from bitskip.encoder.options import Options

NO_PRUNING = 7
PRUNING_LOG2 = {"full": NO_PRUNING, "satd16": 4, "satd": 3}


@dataclass(frozen=True)
class Preset:
    max_unit_log2: int = 6  # of the coding units that are tried
    candidates: tuple[int, ...] = (8, 8, 3, 3, 3)  # luma modes that get an RD cost, from 4x4 to 64x64
    margin: int = 0  # of those, only the ones within this percentage of the best rough cost; 0 for all
    likely_modes: int = 3  # most probable modes that get one as well
    pruning_log2: int = NO_PRUNING  # SATD pruning applies from this size up
    chroma_candidates: int = 5
    transform_depth: int = 2  # splits of a transform tree
    transform_skip: bool = True
    split_bits: tuple[int, ...] = (
        0,
        0,
        0,
        0,
    )  # a unit, 8x8 to 64x64, with fewer bits of luma levels stays whole
    exact_trials: bool = (
        True  # or candidates are judged by the quantiser's estimate, and only the best is coded
    )
    gives_up: bool = False  # on a split that has already lost, or of a transform block without levels


REFERENCE = Preset()
PRESETS = {
    "reference": REFERENCE,
    "slow": Preset(gives_up=True, exact_trials=False),
    "medium": Preset(
        max_unit_log2=5,
        candidates=(3, 3, 2, 2, 2),
        margin=20,
        likely_modes=1,
        pruning_log2=4,
        chroma_candidates=2,
        transform_depth=0,
        transform_skip=False,
        split_bits=(8, 8, 8, 8),
        exact_trials=False,
        gives_up=True,
    ),
    "fast": Preset(
        max_unit_log2=5,
        candidates=(1, 1, 1, 1, 1),
        likely_modes=0,
        pruning_log2=4,
        chroma_candidates=1,
        transform_depth=0,
        transform_skip=False,
        split_bits=(30, 30, 30, 30),
        exact_trials=False,
        gives_up=True,
    ),
}


def preset_for(options: Options) -> Preset:
    """A named intra decision replaces the choice of luma candidates, and nothing else."""
    preset = PRESETS[options.preset]
    if options.intra_decision is None:
        return preset
    return replace(
        preset,
        candidates=REFERENCE.candidates,
        margin=REFERENCE.margin,
        likely_modes=REFERENCE.likely_modes,
        pruning_log2=PRUNING_LOG2[options.intra_decision],
    )

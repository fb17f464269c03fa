"""What each preset searches. The defaults are HM's All Intra Main."""

from dataclasses import dataclass, replace

from bitskip.encoder.options import Options
from bitskip.encoder.params import Declared

NO_PRUNING = 7
PRUNING_LOG2 = {"full": NO_PRUNING, "satd16": 4, "satd": 3}
PARAMETERS = {"pruning_limit": 4, "pruning_limit_8x8": 3}  # each with the least log2 of size that it serves


@dataclass(frozen=True)
class Preset:
    # Which modes get an RD cost.
    candidates: tuple[int, ...] = (8, 8, 3, 3, 3)  # the best in the rough ranking, from 4x4 to 64x64
    margin: int = 0  # of those, only the ones within this percentage of the first; 0 for all
    likely_modes: int = 3  # most probable modes that are added
    pruning_log2: int = NO_PRUNING  # SATD pruning applies from this size up
    pruning_limit: float = 0.4  # the paper's, of (SATD - best) / best
    pruning_limit_8x8: float = 0.6
    chroma_candidates: int = 5
    exact_trials: bool = True  # or they are judged by the quantiser's estimate, and only the best is coded

    # Which block sizes are tried.
    merge_limits: tuple[int, ...] = (4, 4, 4)  # 16x16 to 64x64: if at most so many quarters are divided
    quartering_bits: int = 0  # 4x4 prediction: if the luma levels at 8x8 take at least so many bits
    transform_depth: int = 2  # splits of a transform tree
    transform_skip: bool = True
    gives_up: bool = False  # on a split that has already lost, or of a transform block without levels


REFERENCE = Preset()
PRESETS = {
    "reference": REFERENCE,
    "slow": Preset(
        candidates=(8, 8, 6, 6, 3),
        margin=40,
        pruning_log2=4,
        chroma_candidates=3,
        merge_limits=(3, 2, 0),
        transform_depth=3,
        gives_up=True,
    ),
    "medium": Preset(
        candidates=(3, 3, 3, 3, 1),
        margin=20,
        likely_modes=2,
        pruning_log2=4,
        chroma_candidates=2,
        exact_trials=False,
        merge_limits=(2, 2, 0),
        quartering_bits=8,
        transform_depth=1,
        transform_skip=False,
        gives_up=True,
    ),
    "fast": Preset(
        candidates=(1, 1, 1, 1, 1),
        likely_modes=1,
        pruning_log2=4,
        chroma_candidates=1,
        exact_trials=False,
        merge_limits=(1, 1, -1),
        quartering_bits=24,
        transform_depth=0,
        transform_skip=False,
        gives_up=True,
    ),
}


def declared_for(preset: Preset) -> Declared:
    """The parameters of the pruning that is in use."""
    in_use = [name for name, log2 in PARAMETERS.items() if preset.pruning_log2 <= log2]
    return {name: (getattr(preset, name), 0, 1000) for name in in_use}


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

"""`full` and `joint`: every mode of every size. The other methods start from this and replace some parts.

`joint` is JM's loop, which repeats the luma search for each chroma mode: 4 * (4 + 16 * 9) = 592 RD costs.
"""

from cython.cimports.bitskip.encoder.h264.site import ALL_SIZES, IntraBlock, IntraMethod, Site


def use_full(method: IntraMethod, joint: bool) -> None:
    method.sizes = all_sizes
    method.modes_4x4 = method.modes_8x8 = all_block_modes
    method.modes_16x16 = method.chroma_modes = all_modes
    method.joint = joint


def all_sizes(site: Site) -> int:
    return ALL_SIZES


def all_block_modes(site: Site, block: IntraBlock) -> int:
    return block.allowed


def all_modes(site: Site, allowed: int) -> int:
    return allowed

"""Fills the record of an HEVC picture with legal but arbitrary trees, modes, QPs, levels and offsets."""

import numpy as np

from bitskip.bitstream.hevc.headers.geometry import min_unit_log2, tree_log2, tree_shape
from bitskip.bitstream.hevc.picture import LOSSLESS_FLAG, PCM_FLAG, QUARTERED_FLAG

DC = 1


def quarters(x, y, log2):
    half = 1 << (log2 - 1)
    return [(x + dx, y + dy, log2 - 1) for dy in (0, half) for dx in (0, half)]


def draw_offsets(rng, picture, address, header):
    ours = picture.sao[address]
    for components, enabled in (([0], header.slice_sao_luma_flag), ([1, 2], header.slice_sao_chroma_flag)):
        kind, edge_class = rng.integers(3) * enabled, rng.integers(4)
        for component in components:
            if kind == 1:
                ours[component] = kind, rng.integers(32), rng.integers(-7, 8, 4)
            elif kind == 2:
                ours[component] = kind, edge_class, rng.integers(0, 8, 4) * [1, 1, -1, -1]
    neighbour = address - rng.choice([1, tree_shape(picture.sps)[1]])
    if neighbour >= 0 and header.slice_sao_luma_flag and header.slice_sao_chroma_flag and rng.random() < 0.4:
        ours[:] = picture.sao[neighbour]  # the writer makes this a merge if it may


class RecordDrawer:
    """`wildness`, from 0 to 1, is the share of blocks with levels of any size, which silence the filters."""

    def __init__(self, rng, picture, wildness):
        self.rng, self.picture, self.wildness = rng, picture, wildness
        self.sps, self.pps = picture.sps, picture.pps
        self.min_transform = self.sps.log2_min_luma_transform_block_size_minus2 + 2
        self.max_transform = self.min_transform + self.sps.log2_diff_max_min_luma_transform_block_size

    def draw(self):
        log2 = tree_log2(self.sps)
        for row, column in np.ndindex(tree_shape(self.sps)):
            self.quadtree(column << log2, row << log2, log2)

    def chance(self, share):
        return self.rng.random() < share

    def cells(self, x, y, log2):
        return self.picture.cells[y // 4 :, x // 4 :][: 1 << log2 - 2, : 1 << log2 - 2]

    def levels(self, component, x, y, log2):
        size = 1 << tree_log2(self.sps)
        address = y // size * tree_shape(self.sps)[1] + x // size
        cell = int(f"{x % size // 4:b}", 4) + 2 * int(f"{y % size // 4:b}", 4)
        start = (3 + component) * size * size // 4 + 4 * cell if component else 16 * cell
        return self.picture.levels[address, start:][: 4 ** (log2 - (component > 0))]

    def quadtree(self, x, y, log2):
        room = min(self.sps.pic_width_in_luma_samples - x, self.sps.pic_height_in_luma_samples - y)
        if room <= 0:
            return
        if room < 1 << log2 or (log2 > min_unit_log2(self.sps) and self.chance(0.6)):
            for quarter in quarters(x, y, log2):
                self.quadtree(*quarter)
        else:
            self.unit(x, y, log2)

    def unit(self, x, y, log2):
        sps, cells = self.sps, self.cells(x, y, log2)
        flags = LOSSLESS_FLAG * (self.pps.transquant_bypass_enabled_flag and self.chance(0.2))
        cells[:] = log2, log2, DC, DC, self.rng.integers(52), flags, 0, 0
        pcm_rank = log2 - 3 - sps.log2_min_pcm_luma_coding_block_size_minus3
        if (
            sps.pcm_enabled_flag
            and 0 <= pcm_rank <= sps.log2_diff_max_min_pcm_luma_coding_block_size
            and self.chance(0.25)
        ):
            self.pcm(x, y, log2)
            return
        is_quartered = log2 == min_unit_log2(sps) and self.chance(0.4)
        cells["flags"] |= QUARTERED_FLAG * is_quartered
        for block in quarters(x, y, log2) if is_quartered else [(x, y, log2)]:
            self.cells(*block)["luma_mode"] = self.rng.choice([0, 1, 10, 26, *self.rng.integers(35, size=6)])
        luma_mode, chroma_mode = cells[0, 0]["luma_mode"], self.rng.choice([0, 26, 10, 1, -1])
        cells["chroma_mode"] = (
            luma_mode if chroma_mode < 0 else 34 if chroma_mode == luma_mode else chroma_mode
        )
        self.transform_tree(x, y, log2, sps.max_transform_hierarchy_depth_intra + is_quartered, is_quartered)

    def pcm(self, x, y, log2):
        self.cells(x, y, log2)["flags"] |= PCM_FLAG
        for component, name in enumerate(["luma", "chroma", "chroma"]):
            samples, top = (
                self.levels(component, x, y, log2),
                2 << self.sps[f"pcm_sample_bit_depth_{name}_minus1"],
            )
            spread = top if self.chance(self.wildness) else 2
            samples[:] = (top // 2 + self.rng.integers(-spread, spread, len(samples))).clip(0, top - 1)

    def transform_tree(self, x, y, log2, splits_left, must_split=False):
        may_split = log2 > self.min_transform and splits_left > 0
        is_split = must_split or log2 > self.max_transform or (may_split and self.chance(0.4))
        if is_split:
            for quarter in quarters(x, y, log2):
                self.transform_tree(*quarter, splits_left - 1)
        else:
            self.cells(x, y, log2)["transform_log2"] = log2
            self.block(0, x, y, log2)
        if log2 == 3 or (log2 > 3 and not is_split):
            self.block(1, x, y, log2)
            self.block(2, x, y, log2)

    def block(self, component, x, y, log2):
        if self.chance(0.5):
            return
        rng, cell, levels = self.rng, self.cells(x, y, log2)[0, 0], self.levels(component, x, y, log2)
        if self.chance(self.wildness):
            sizes = rng.integers(-32767, 32768, len(levels)) >> rng.integers(
                rng.integers(15), 16, len(levels)
            )
            levels[:] = sizes * (rng.random(len(levels)) < rng.random() ** 2)
        levels[rng.integers(rng.choice([1, 4, len(levels)]))] = rng.choice([-2, -1, 1, 3])
        cell["coded"] |= 1 << component
        if self.pps.transform_skip_enabled_flag and len(levels) == 16 and not cell["flags"] & LOSSLESS_FLAG:
            cell["skipped"] |= self.chance(0.4) << component

"""Draws legal macroblock records, with modes, levels, QPs and vectors that no encoder would choose."""

from dataclasses import dataclass, field

import numpy as np

I_4X4, I_8X8, I_16X16, I_PCM, INTER, P_SKIP, B_SKIP, B_DIRECT = range(8)
SHAPES = [(4, 4), (4, 2), (2, 4), (2, 2), (2, 1), (1, 2), (1, 1)]  # width and height in 4x4 blocks
SHAPE_8X8, DC = 3, 2
ZIGZAG_4X4, ZIGZAG_8X8 = (
    sorted(range(n * n), key=lambda i, n=n: (i % n + i // n, i // n if (i % n + i // n) % 2 else i % n))
    for n in (4, 8)
)
LARGEST_STEP_4X4, LARGEST_STEP_8X8 = (16, 18, 20, 23, 25, 29), (32, 35, 42, 45, 51, 58)
BASELINE_LEVEL_LIMIT = 2063  # the most that a level_prefix of 15 holds at any suffix length
VECTOR_LIMITS = np.array([8192, 2048])  # of level 3.1 and above, in quarter samples


def filled(*shape, fill=0):
    return lambda: np.full(shape, fill)


@dataclass
class Record:
    """What a macroblock says, without the fields that follow from it."""

    kind: int
    qp: int  # QP'Y
    pattern: int = 0
    transform_8x8: bool = False
    shape: int = 0
    intra_16x16_mode: int = 0
    chroma_mode: int = 0
    abs_skipped: int = 0
    direct_quadrants: int = 0
    sub_shapes: np.ndarray = field(default_factory=filled(4, fill=SHAPE_8X8))
    modes: np.ndarray = field(default_factory=filled(4, 4, fill=DC))
    references: np.ndarray = field(default_factory=filled(2, 2, 2, fill=-1))  # by list
    vectors: np.ndarray = field(default_factory=filled(2, 4, 4, 2))
    luma: np.ndarray = field(default_factory=filled(256))
    luma_dc: np.ndarray = field(default_factory=filled(16))
    chroma: np.ndarray = field(default_factory=filled(8, 16))
    chroma_dc: np.ndarray = field(default_factory=filled(2, 4))
    pcm: np.ndarray = field(default_factory=filled(384))

    def counts(self):
        """TotalCoeff of the 16 luma and 8 chroma blocks, and which of them the filter takes as coded."""
        counts = np.count_nonzero([*self.luma.reshape(16, 16), *self.chroma], axis=1)
        coded = counts > 0
        if self.transform_8x8:
            scans = self.luma.reshape(4, 64)[:, ZIGZAG_8X8].reshape(2, 2, 16, 2, 2)
            counts[:16] = np.count_nonzero(scans, axis=2).transpose(0, 2, 1, 3).flat
            coded[:16] = scans.any(axis=(2, 3, 4)).repeat(2, 0).repeat(2, 1).flat
        return counts, [*coded, self.luma_dc.any(), *self.chroma_dc.any(axis=1)]

    def fields(self, slice_number, filter_controls):
        """As the structs Macroblock and Residual."""
        counts, coded = self.counts()
        references = self.references.reshape(2, 4).tolist()
        vectors = [[{"x": x, "y": y} for x, y in each] for each in self.vectors.reshape(2, 16, 2).tolist()]
        macroblock = {
            "slice": slice_number,
            "coded_blocks": sum(int(bit) << i for i, bit in enumerate(coded)),
            "sub_shapes": self.sub_shapes.tolist(),
            "coded_block_pattern": 47 if self.kind == I_PCM else self.pattern,
            "chroma_qp": [0, 0],
            "intra_modes": self.modes.ravel().tolist(),
            "total_coeff": [16] * 36 if self.kind == I_PCM else counts.tolist() + [0] * 12,
            **dict.fromkeys(("is_field", "is_lossless", "in_switching_slice", "is_si"), 0),
            "ref_idx": references,
            "ref_pictures": references,
            "vectors": vectors,
        }
        return vars(self) | macroblock | filter_controls


@dataclass
class Drawer:
    """Draws the records of one stream."""

    rng: np.random.Generator
    depth: int
    high: bool  # a High profile: the 8x8 transform, and levels of any size
    calm: bool  # few and small levels, so that ABS finds flat edges and the filter finds work
    pcm: bool
    cabac: bool = False

    def __call__(self, allowed, previous_qp, sizes):
        rng, direct = self.rng, allowed["direct"]
        if direct and (np.abs(direct[2]) >= VECTOR_LIMITS).any():
            direct = None
        kinds = (
            [I_4X4] * 4
            + [I_16X16]
            + [I_PCM] * self.pcm
            + [I_8X8] * self.high
            + [INTER] * 12 * bool(sizes)
            + [P_SKIP] * 4 * (len(sizes) == 1)
            + [B_SKIP, B_DIRECT] * 2 * bool(direct)
        )
        record = Record(int(rng.choice(kinds)), previous_qp)
        if record.kind == I_PCM:
            spread = 1 << (3 if self.calm else self.depth)
            record.pcm = rng.integers(spread, size=384) + ((1 << self.depth) - spread) // 2
        elif record.kind == P_SKIP:
            record.references[0], record.vectors[0] = 0, allowed["skip"]
        elif record.kind in (B_SKIP, B_DIRECT):
            record.shape = direct[0]
            self.make_direct(record, direct, 15)
        elif record.kind == INTER:
            self.draw_motion(record, sizes)
            if direct and record.shape == SHAPE_8X8:
                self.make_direct(record, direct, int(rng.integers(16) & rng.integers(16)))
        else:
            self.draw_modes(record, allowed)
        if record.kind not in (I_PCM, P_SKIP, B_SKIP):
            self.draw_residual(record)
        return record

    def make_direct(self, record, direct, quadrants):
        record.direct_quadrants = quadrants
        for y, x in (divmod(quadrant, 2) for quadrant in range(4) if quadrants >> quadrant & 1):
            cells = np.s_[:, 2 * y : 2 * y + 2, 2 * x : 2 * x + 2]
            record.sub_shapes[2 * y + x] = SHAPE_8X8
            record.references[:, y, x] = np.reshape(direct[1], (2, 2, 2))[:, y, x]
            record.vectors[cells] = np.reshape(direct[2], (2, 4, 4, 2))[cells]

    def mode_in(self, mask):
        return int(self.rng.choice([mode for mode in range(9) if mask >> mode & 1]))

    def draw_modes(self, record, allowed):
        record.chroma_mode = self.mode_in(allowed["chroma"])
        if record.kind == I_16X16:
            record.intra_16x16_mode = self.mode_in(allowed["16x16"])
        elif record.kind == I_8X8:
            record.modes = (
                np.reshape([self.mode_in(mask) for mask in allowed["8x8"]], (2, 2)).repeat(2, 0).repeat(2, 1)
            )
            record.transform_8x8 = True
        else:
            record.modes = np.reshape([self.mode_in(mask) for mask in allowed["4x4"]], (4, 4))

    def vector(self):
        reach = self.rng.choice([1, 5, 5, 40, 400, 8192, 100_000])  # the last one lands on the limits
        return self.rng.integers(-reach, reach, 2).clip(-VECTOR_LIMITS, VECTOR_LIMITS - 1)

    def draw_motion(self, record, sizes):
        record.shape = int(self.rng.integers(4))
        if record.shape == SHAPE_8X8 and self.rng.random() < 0.7:
            record.sub_shapes = self.rng.integers(SHAPE_8X8, len(SHAPES), 4)
        width, height = SHAPES[record.shape]
        choices = [self.vector() for _ in range(self.rng.choice([1, 2, 16]))]  # equal vectors get merged
        for y, x in np.ndindex(4 // height, 4 // width):
            top, left = y * height, x * width
            across, down = (
                SHAPES[record.sub_shapes[2 * y + x]] if record.shape == SHAPE_8X8 else (width, height)
            )
            for which in [[0], [1], [0, 1]][self.rng.integers(3) if len(sizes) == 2 else 0]:
                quadrants = np.s_[which, top // 2 : (top + height) // 2, left // 2 : (left + width) // 2]
                record.references[quadrants] = self.rng.integers(sizes[which])
                for j in range(top, top + height, down):
                    for i in range(left, left + width, across):
                        record.vectors[which, j : j + down, i : i + across] = choices[
                            self.rng.integers(len(choices))
                        ]

    def levels(self, count, budget):
        """Levels whose magnitudes add up to no more than the budget, and often to just that."""
        rng, levels = self.rng, np.zeros(count, int)
        largest = 2 if self.calm else rng.choice([1, 2, 6, 40, 600, 1 << (7 + self.depth)])
        total = rng.choice([0, 0, 1, 2]) if self.calm else rng.integers(count + 1)
        for place in rng.permutation(count)[:total]:
            size = min(
                rng.choice([1, rng.integers(largest) + 1]),
                int(budget),
                budget if self.high else BASELINE_LEVEL_LIMIT,
            )
            levels[place] = rng.choice([-1, 1]) * size
            budget -= size
        return levels

    def draw_residual(self, record):
        """Keeps every sum in the transforms within the range that the standard demands."""
        rng = self.rng
        luma, chroma = int(rng.choice([0, 15, rng.integers(16)])), int(rng.integers(3))
        luma = 15 * (luma & 1) if record.kind == I_16X16 else luma
        record.pattern = luma | chroma << 4
        if not record.pattern and record.kind != I_16X16:
            return
        if rng.random() < 0.5:
            record.qp = int(rng.integers(52 + 6 * (self.depth - 8)))
        if record.kind >= INTER and self.high and luma and (record.sub_shapes == SHAPE_8X8).all():
            record.transform_8x8 = bool(rng.integers(2))
        room = (1 << (7 + self.depth)) - 128

        def budget(steps, qp=record.qp):
            return room // (steps[qp % 6] << qp // 6)

        for quadrant in (quadrant for quadrant in range(4) if luma >> quadrant & 1):
            if record.transform_8x8:  # its steps count a quarter, and each pass can gain a half
                record.luma[64 * quadrant :][:64] = self.levels(64, budget(LARGEST_STEP_8X8) * 16 // 9)
                if self.cabac and not record.luma[64 * quadrant :][:64].any():  # it has no way to say so
                    record.luma[64 * quadrant] = 1
                continue
            for block in np.array([0, 1, 4, 5]) + (0, 2, 8, 10)[quadrant]:
                if record.kind == I_16X16:
                    record.luma[16 * block + 1 :][:15] = self.levels(15, budget(LARGEST_STEP_4X4) // 2)
                else:
                    record.luma[16 * block :][:16] = self.levels(16, budget(LARGEST_STEP_4X4))
        if record.kind == I_16X16:
            record.luma_dc = self.levels(16, 2 * budget(LARGEST_STEP_4X4))
        chroma_budget = budget(LARGEST_STEP_4X4, min(record.qp + 12, 39 + 6 * (self.depth - 8)))
        if chroma >= 1:
            record.chroma_dc = np.array([self.levels(4, chroma_budget) for _ in range(2)])
        if chroma == 2:
            record.chroma[:, 1:] = [self.levels(15, chroma_budget // 2) for _ in range(8)]

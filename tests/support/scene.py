"""A small moving scene that is the same everywhere: it is drawn in whole numbers, with noise from SHAKE."""

import hashlib

import numpy as np

import bitskip

FINE = 4  # the scene has this many points to a sample, so that things move by quarter samples


def noise(name, height, width):
    """From -128 to 127."""
    data = hashlib.shake_128(name.encode()).digest(height * width)
    return np.frombuffer(data, np.int8).reshape(height, width).astype(np.int64)


def texture(name, y, x, cell):
    """Noise on a lattice of `cell` points, with straight lines between."""
    lattice = noise(name, 64, 64)
    (row, down), (column, across) = divmod(y, cell), divmod(x, cell)
    corners = (
        lattice[(row + i) % 64, (column + j) % 64] * row_weight * column_weight
        for i, row_weight in enumerate((cell - down, down))
        for j, column_weight in enumerate((cell - across, across))
    )
    return sum(corners) // cell**2


def plane(name, width, height, time, step):
    """A flat sky, a striped wall, panning ground, and a ball that crosses them. Samples have 10 bits."""
    y, x = np.mgrid[0 : FINE * height : FINE * step, 0 : FINE * width : FINE * step]
    panned_y, panned_x = y + time, x + 5 * time
    ground = 450 + texture(name + "fields", panned_y, panned_x, 60) * 2 // step
    ground += texture(name + "grass", panned_y, panned_x, 7) // step**2
    wall = 380 + 240 // step * ((panned_x + (panned_x // 64 % 5 - 2) * y // 2) // 14 % 2)
    samples = np.where(y < FINE * height // 2, wall, ground)

    ball_y, ball_x = y - FINE * height // 2 + 6 * time, x - FINE * width * 3 // 4 + 23 * time
    ball = 620 + texture(name + "ball", ball_y, ball_x, 18) * 2
    grain = noise(f"{name}{time}", *y.shape) // 24
    samples = np.where(y < FINE * height // 4, 700 + x // 24 + y // 8, samples + grain)
    return np.where(ball_y**2 + ball_x**2 < (FINE * height // 5) ** 2, ball, samples)


def scene(width=112, height=78, frames=6, depth=8, cut=None):
    """From frame `cut` on, the picture is another one."""
    clip = []
    for time in range(frames):
        planes = [plane(name, width, height, time, step) for name, step in (("y", 1), ("u", 2), ("v", 2))]
        if cut is not None and time >= cut:
            planes = [1023 - samples[::-1, ::-1] + 2 * noise("cut", *samples.shape) for samples in planes]
        kind = np.uint8 if depth == 8 else np.uint16
        clip.append(
            bitskip.Frame(*((samples.clip(0, 1023) >> 10 - depth).astype(kind) for samples in planes), depth)
        )
    return clip

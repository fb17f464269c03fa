"""An in-loop filter of luma, with weights that `python examples/least_squares_filter.py clip.y4m` fits."""

import sys

import numpy as np

import bitskip

TAPS = [(0, 1), (1, 0), (1, 1), (1, -1), (0, 2), (2, 0)]  # each with its opposite
WEIGHTS = [16, 4, 17, 11, 5, -9, 21, 19, -2, -7, -15, -10]  # in 256ths; fitted on four Kodak photographs


def features(frame):
    """How far each sample is from pairs of its neighbours, clipped at two limits that grow with the QP."""
    y, step = frame.y.astype(np.int32), 2 ** ((frame.coding.qp - 4) / 6 + frame.depth - 8)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(y, 2, "edge"), y.shape)
    pairs = np.array([[around[2 + dy, 2 + dx], around[2 - dy, 2 - dx]] for dy, dx in TAPS]) - y
    return np.concatenate([pairs.clip(-n, n).sum(axis=1) for n in (round(step / 4), round(step))])


class LeastSquares(bitskip.Tool):
    name = "least-squares"

    def filter(self, frame):  # in whole numbers, so that every machine gets the same
        return frame.y + (np.tensordot(WEIGHTS, features(frame), 1) + 128 >> 8), frame.u, frame.v


if __name__ == "__main__":
    clip, inputs, errors = list(bitskip.read(sys.argv[1]))[:4], [], []
    for qp in (28, 32, 36, 40):
        for source, frame in zip(clip, bitskip.decode(bitskip.encode(clip, qp=qp, keyint=1)), strict=True):
            inputs.append(features(frame).reshape(len(WEIGHTS), -1).T / 2 ** (qp / 6))
            errors.append((source.y.astype(int) - frame.y).ravel() / 2 ** (qp / 6))
    print(np.rint(256 * np.linalg.lstsq(np.vstack(inputs), np.hstack(errors))[0]).astype(int).tolist())

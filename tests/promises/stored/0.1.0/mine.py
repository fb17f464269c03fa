import bitskip


def three_modes(frame):
    return bitskip.Choices(modes_4x4=3 * [True] + 6 * [False])

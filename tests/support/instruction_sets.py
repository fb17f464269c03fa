from bitskip.picture import cpu


def with_each_set(work):
    """What `work` gives with each instruction set: first with the plain kernels."""
    before, results = cpu.in_use(), []
    try:
        for name in cpu.available():
            cpu.use(name)
            results.append(work())
    finally:
        cpu.use(before)
    return results

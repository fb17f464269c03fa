"""`diamond`: the large diamond until its centre wins, then the small one."""

from cython.cimports.bitskip.encoder.h264.motion.patterns import PatternSearch
from cython.cimports.bitskip.encoder.h264.motion.search import Search


class Diamond(PatternSearch):
    def whole_samples(self, search: Search) -> None:
        self.start_walk()
        self.visit_nearest(search, search.mvp)  # ours: the paper does not say where it starts
        self.large_diamond(search)

"""Which pictures a new sequence keeps from being output."""

from bitskip.bitstream.fields import Header


class OutputModel:
    """C.5.2: what the standard's buffer has yet to output, which no_output_of_prior_pics_flag drops."""

    def __init__(self) -> None:
        self.waiting: dict[int, tuple[int, int]] = {}  # by index: the order count and PicLatencyCount
        self.last_count: int | None = None  # of the picture that was output last

    def add(self, index: int, count: int, is_output: bool, kept: set[int], sps: Header) -> None:
        """`kept` has the indices of the pictures that stay for reference."""
        limits = sps.ordering[-1]
        while self.waiting and len(kept | self.waiting.keys()) > limits.max_dec_pic_buffering_minus1:
            self._bump()
        if is_output:
            self.waiting = {
                key: (other, latency + (other > count)) for key, (other, latency) in self.waiting.items()
            }
            self.waiting[index] = count, 0
        reorder, more = limits.max_num_reorder_pics, limits.max_latency_increase_plus1
        while len(self.waiting) > reorder or (
            more and any(latency >= reorder + more - 1 for _, latency in self.waiting.values())
        ):
            self._bump()

    def _bump(self) -> None:
        self.last_count, _ = self.waiting.pop(min(self.waiting, key=self.waiting.__getitem__))

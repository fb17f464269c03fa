"""Two passes: the first notes each picture's size, and the second knows them all from the start."""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from bitskip.encoder.h264.configuration import Configuration
from bitskip.encoder.h264.planning.plan import PicturePlan
from bitskip.encoder.h264.rate_control.interface import RateControl
from bitskip.encoder.h264.rate_control.predictive import Foreseen, PredictiveControl, SizeModel, qp_for
from bitskip.media.output import output_file
from bitskip.picture.errors import OptionError

STATS_VERSION = 1
HALVINGS = {"I": 7.5, "P": 6, "B": 5}  # steps of QP that halve a picture
FINER_THAN_REFERENCE = 1.0  # steps; a P picture that is finer still codes again what it would have skipped


def _what_must_match(setup: Configuration) -> dict[str, Any]:
    return {
        "macroblocks": [setup.width_in_mbs, setup.height_in_mbs],
        "bframes": setup.bframes,
        "keyint": setup.keyint,
    }


class FirstPass(RateControl):
    """Leaves the QPs to another rate control."""

    def __init__(self, inner: RateControl, path: str) -> None:
        super().__init__(inner.setup)
        self._inner, self._path, self.looks_ahead = inner, path, inner.looks_ahead
        self._pictures: list[dict[str, Any]] = []
        self._results: deque[tuple[dict[str, Any], Callable[[], int]]] = deque()

    def foresee(self, window: Sequence[PicturePlan], is_last: bool) -> None:
        self._inner.foresee(window, is_last)

    def set_qp(self, plan: PicturePlan) -> None:
        self._inner.set_qp(plan)
        self.usual_qp = self._inner.usual_qp
        self._pictures.append(
            {"index": plan.index, "kind": plan.kind, "qp": plan.qp - self.setup.kind_offset(plan)}
        )

    def expect(self, actual_bits: Callable[[], int]) -> None:
        self._inner.expect(actual_bits)
        self._results.append((self._pictures[-1], actual_bits))

    def finish(self) -> None:
        while self._results:
            picture, actual_bits = self._results.popleft()
            picture["bits"] = actual_bits()
        stats = {"format": "bitskip-stats", "version": STATS_VERSION, **_what_must_match(self.setup)}
        with output_file(self._path) as file:
            file.write(json.dumps(stats | {"pictures": self._pictures}).encode())


class SecondPass(PredictiveControl):
    def __init__(self, setup: Configuration, path: str) -> None:
        super().__init__(setup)
        assert setup.bitrate
        self._path = path
        self.models = {kind: SizeModel(1, halving) for kind, halving in HALVINGS.items()}
        self._pictures = self._read(path)
        self._budget = 1000 * setup.bitrate / float(setup.fps) * len(self._pictures)
        # What is still to be coded, as one picture of each kind.
        self._rest = {kind: Foreseen(0, kind, model, 0, 0) for kind, model in self.models.items()}
        for picture in self._pictures.values():
            self._count(picture, 1)
        self.inertia = self._budget / 30  # the first pass is a good guide
        self.usual_qp = self._anchor_qp = self.wanted_qp(first=True)  # of the last I or P picture

    def _read(self, path: str) -> dict[int, Foreseen]:
        try:
            with open(path, "rb") as file:
                stats = json.load(file)
            if stats["version"] != STATS_VERSION:
                raise OptionError(
                    f"{path}: this Bitskip reads version {STATS_VERSION}, not {stats['version']}"
                )
            for name, value in _what_must_match(self.setup).items():
                if stats[name] != value:
                    raise OptionError(
                        f"{path}: the first pass had {name} {stats[name]}, and this one has {value}"
                    )
            return {int(entry["index"]): self._as_foreseen(entry) for entry in stats["pictures"]}
        except OSError as error:
            raise OptionError(f"cannot read the first pass's statistics {path}: {error.strerror}") from None
        except OptionError:
            raise
        except (KeyError, TypeError, ValueError, OverflowError):
            raise OptionError(f"{path} does not hold the statistics of Bitskip's first pass") from None

    def _as_foreseen(self, entry: Mapping[str, Any]) -> Foreseen:
        model, bits = self.models[entry["kind"]], int(entry["bits"])
        overhead = min(bits, 80 * self.setup.slices)
        if not 0 < bits < 2**40 or not -100 < entry["qp"] < 100:
            raise ValueError
        return Foreseen(
            entry["index"], entry["kind"], model, (bits - overhead) / model.scale(entry["qp"]), overhead
        )

    def _count(self, picture: Foreseen, times: int) -> None:
        self._rest[picture.kind].complexity += times * picture.complexity
        self._rest[picture.kind].overhead += times * picture.overhead

    def foreseen(self, plan: PicturePlan) -> Foreseen:
        picture = self._pictures.get(plan.index)
        if picture is None or picture.kind != plan.kind:
            raise OptionError(
                f"{self._path} is of another clip or other options: frame {plan.index} does not match"
            )
        return picture

    def wanted_qp(self, first: bool = False) -> float:
        rest = [(picture, 1.0) for picture in self._rest.values()]
        qp = qp_for(self._budget - self.committed(), rest, self.setup.lowest_qp)
        if first:
            return qp
        self._count(self.window[0], -1)
        qp = min(max(qp, self.usual_qp - 2), self.usual_qp + 2)
        if self.window[0].kind == "P":
            qp = max(qp, self._anchor_qp - FINER_THAN_REFERENCE)
        if self.window[0].kind != "B":
            self._anchor_qp = qp
        return qp

    def must_wait(self) -> bool:
        return super().must_wait() or len(self._pictures) - self.coded < 24

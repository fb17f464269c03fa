"""Groups slices into pictures, and gives each its order count and its references."""

from __future__ import annotations

from operator import itemgetter
from typing import TYPE_CHECKING, Any

from bitskip.bitstream.h264.headers.order_count import OrderCounter, resets_memory
from bitskip.bitstream.h264.headers.parameter_sets import may_shuffle_slices
from bitskip.bitstream.h264.headers.slice_header import is_inter
from bitskip.bitstream.nal import MAX_NAL_SIZE
from bitskip.decoder.h264.coded_slice import CodedSlice, Payload
from bitskip.decoder.h264.concealment import conceal
from bitskip.decoder.h264.entry import Entry, can_start
from bitskip.decoder.h264.field_pairs import field_order, is_second_field
from bitskip.decoder.h264.picture_job import PictureJob
from bitskip.picture.errors import StreamError, UnsupportedError
from bitskip.reconstruction.h264.pictures import FRAME, NO_INDEX, TOP_FIELD, DecodedPicture, Reference
from bitskip.reconstruction.h264.references import ReferenceStore

if TYPE_CHECKING:
    from collections.abc import Callable

    from bitskip.bitstream.fields import Header
    from bitskip.decoder.codec import Settings
    from bitskip.decoder.h264.checks import Checker
    from bitskip.decoder.h264.sequence import Sequence
    from bitskip.reconstruction.h264.picture_buffer import PictureBuffer

MAX_SLICES = 36864  # in a picture: one for each macroblock at level 5.2

_picture_elements = itemgetter(
    "frame_num",
    "field_pic_flag",
    "bottom_field_flag",
    "is_idr",
    "idr_pic_id",
    "pic_order_cnt_lsb",
    "delta_pic_order_cnt_bottom",
    "delta_pic_order_cnt_0",
    "delta_pic_order_cnt_1",
)


def _picture_key(coded: CodedSlice) -> tuple[Any, ...]:
    """7.4.1.2.4: what all slices of a picture have in common."""
    return coded.sets.sequence, coded.header.nal_ref_idc == 0, _picture_elements(coded.header)


class CodedSequence:
    """What lasts from one IDR picture, or other start, to the next."""

    def __init__(self, sequence: Sequence, entry: Entry | None) -> None:
        self.sequence = sequence
        self.entry = entry
        self.counter = OrderCounter()
        self.references = ReferenceStore(sequence.max_frame_num, sequence.sps.max_num_ref_frames)
        self.grey: Reference | None = None  # stands in for pictures from before the entry


class PictureAssembler:
    """Hands a job to `submit` for each frame or pair of fields, once all its slices are there."""

    def __init__(self, settings: Settings, checker: Checker, submit: Callable[[PictureJob], None]) -> None:
        self._settings, self._checker, self._submit = settings, checker, submit
        self.recovery: Header | None = None  # from the SEI before the next picture, like the checksum
        self.checksum: str | None = None
        self.pic_struct: int | None = None
        self.picture_count = settings.first_picture
        self.job: PictureJob | None = None  # of the picture whose slices are arriving
        self._first: CodedSlice | None = None  # of its current picture; None between two fields
        self._started_planes: set[int] = set()  # those that have their first macroblock
        self._size = 0  # of its slices
        self._run: CodedSequence | None = None
        self._latest: Reference | None = None
        self._spare: dict[Any, list[PictureBuffer]] = {}

    def add(self, coded: CodedSlice) -> int | None:
        """Returns the index of the slice's picture, or None if the stream cannot start with this slice."""
        header = coded.header
        if self._first is None or not self._continues(self._first, coded):
            self._start_picture(coded)
        job = self.job
        if job is None or self._run is None or self._first is None:
            return None
        if header.first_mb_in_slice == 0:
            self._started_planes.add(header.colour_plane_id)
        self._grow(job, len(coded.rbsp))
        coded.order_counts = self._first.order_counts
        is_repeat = job.slices and coded.rest is job.slices[-1].rest
        coded.lists = job.slices[-1].lists if is_repeat else self._make_lists(self._run, job, coded)
        self._checker.check_slice(coded, job)
        job.slices.append(coded)
        return job.picture.index

    def add_partition(self, coded: CodedSlice, which: int, payload: Payload) -> None:
        """B (0) or C (1), to the partition A that came last."""
        if self.job and self.job.slices and self.job.slices[-1] is coded:
            self._grow(self.job, len(payload.rbsp))
            coded.partitions[which] = payload

    def _grow(self, job: PictureJob, size: int) -> None:
        self._size += size
        if len(job.slices) == MAX_SLICES or self._size > 2 * MAX_NAL_SIZE:
            limits = f"{MAX_SLICES} slices or {2 * MAX_NAL_SIZE >> 20} MiB"
            raise UnsupportedError(f"a picture exceeds the limit of {limits}", frame=job.picture.index)

    def likely_index(self, starts_picture: bool) -> int:
        """Of the frame that a slice belongs to, when its header cannot say."""
        is_same = self.job and (not starts_picture or self._awaits_field)
        return self.job.picture.index if self.job and is_same else self.picture_count

    @property
    def _awaits_field(self) -> bool:
        return bool(self.job and len(self.job.structures) == 1 and self.job.structures[0] != FRAME)

    def end_access_unit(self) -> None:
        """A first field goes on waiting for its second."""
        self._mark()
        if not self._awaits_field:
            self.end_picture()

    def end_picture(self) -> None:
        self._mark()
        job, self.job = self.job, None
        if job:
            self._submit(job)

    def _mark(self) -> None:
        first, self._first = self._first, None
        if not (first and self.job and self._run and first.header.nal_ref_idc):
            return
        picture, counts = self.job.picture, first.order_counts
        self._latest = Reference(picture, first.header.frame_num, min(counts), None, first.structure, counts)
        for fault in self._run.references.mark(self._latest, first.header):
            if not self._run.entry:
                self._checker.report(StreamError(fault, frame=picture.index, byte=first.unit.offset))

    def _start_picture(self, coded: CodedSlice) -> None:
        self.end_access_unit()
        if self.job and self.job.slices and self._run and is_second_field(self.job.slices[0], coded):
            self._add_second_field(self._run, self.job, coded)
        else:
            self.end_picture()
            self.job = self._start_frame(coded)
        self._first, self._started_planes, self.pic_struct = coded if self.job else None, set(), None

    def close(self) -> None:
        self.job = self._first = self._run = self._latest = None
        self._spare = {}

    def _make_lists(self, run: CodedSequence, job: PictureJob, coded: CodedSlice) -> list[list[Reference]]:
        lists = run.references.lists(coded.header, min(coded.order_counts))
        if run.entry:
            lists = [
                [one if one.picture else self._grey(run).part(coded.structure) for one in frames]
                for frames in lists
            ]
        job.picture.name_references(lists)
        return lists

    def _continues(self, first: CodedSlice, coded: CodedSlice) -> bool:
        header = coded.header
        # Streams that are joined end to end may repeat all that tells two pictures apart.
        is_copy = not header.is_idr and coded.rbsp == first.rbsp
        if header.first_mb_in_slice == 0 and header.colour_plane_id in self._started_planes and not is_copy:
            return False
        return coded.rest is first.rest or _picture_key(coded) == _picture_key(first)

    def _start_frame(self, coded: CodedSlice) -> PictureJob | None:
        header, sequence = coded.header, coded.sets.sequence
        recovery, checksum, self.recovery, self.checksum = self.recovery, self.checksum, None, None
        run = self._run
        is_new = run is None or header.is_idr or self._is_spliced(run, coded, recovery)
        if run is None or is_new:
            run = self._run = self._start_run(coded, recovery)
            if run is None:
                return None
        else:
            self._bridge_gap(run, coded)
        coded.order_counts = run.counter.field_counts(header, sequence.sps)
        count = min(coded.order_counts)
        resets = resets_memory(header)
        job = self._new_job(coded, count)
        job.output_count, job.checksum = 0 if resets else count, checksum
        job.starts_counts = is_new or resets
        job.structures = [coded.structure]
        job.field_order = field_order(coded, coded.order_counts, self.pic_struct)
        job.picture.has_field_pictures = coded.structure != FRAME
        if run.entry:
            job.is_shown, job.is_tolerant = run.entry.shows(header, count), True
            run.entry = None if resets else run.entry
        self._size = 0
        return job

    def _add_second_field(self, run: CodedSequence, job: PictureJob, coded: CodedSlice) -> None:
        coded.order_counts = run.counter.field_counts(coded.header, coded.sets.sequence.sps)
        first, second = job.output_count, coded.order_counts[0]
        counts = (second, first) if coded.structure == TOP_FIELD else (first, second)
        job.structures.append(coded.structure)
        job.output_count, job.field_order = min(counts), field_order(job.slices[0], counts, None)
        self.recovery = self.checksum = None

    def _is_spliced(self, run: CodedSequence, coded: CodedSlice, recovery: Header | None) -> bool:
        """Whether a picture that is not IDR cannot follow those before it."""
        sequence, header = coded.sets.sequence, coded.header
        if sequence.reference_rules != run.sequence.reference_rules:
            error = StreamError("the sequence parameter set changes without an IDR picture")
            if not (self._settings.conceal or can_start(header, recovery)):
                raise error
        elif recovery and run.references.skipped_frames(header.frame_num):
            error = StreamError("frame_num jumps at a recovery point", element="frame_num")
        else:
            return False
        self._checker.report(coded.unit.locate(error, self.picture_count))
        return True

    def _start_run(self, coded: CodedSlice, recovery: Header | None) -> CodedSequence | None:
        header, sequence = coded.header, coded.sets.sequence
        if header.is_idr:
            is_partial = header.first_mb_in_slice and not may_shuffle_slices(sequence.sps)
            if is_partial and self._run is None and not self._settings.conceal:
                raise StreamError("the stream starts within a picture", element="first_mb_in_slice")
            return CodedSequence(sequence, None)
        if not recovery:
            reason = "the stream starts with neither an IDR picture nor a recovery point"
            self._checker.report_once(coded.unit.locate(StreamError(reason)))
        if can_start(header, recovery):
            return CodedSequence(sequence, Entry(header, recovery, sequence.max_frame_num))
        if not self._settings.conceal:
            return None
        run = CodedSequence(sequence, None)
        if is_inter(header):
            self._make_up_frame(run, coded, header.frame_num - 1, starts_counts=True)
        return run

    def _bridge_gap(self, run: CodedSequence, coded: CodedSlice) -> None:
        """8.2.5.2, and pictures that are lost."""
        sequence = coded.sets.sequence
        skipped = run.references.skipped_frames(coded.header.frame_num)
        if run.references.repeats(coded.header.frame_num):
            error = StreamError("it is that of the previous reference picture", element="frame_num")
            self._checker.report_once(coded.unit.locate(error, self.picture_count))
        if not skipped:
            return
        if sequence.sps.gaps_in_frame_num_value_allowed_flag:
            for frame_num in skipped[-run.references.capacity :]:
                run.references.slide(Reference(None, frame_num % sequence.max_frame_num, 0))
            return
        has_lost_idr = skipped.start <= 0 < skipped.stop  # likelier than a loss just where frame_num wraps
        lost = "a reference picture is" if len(skipped) == 1 else f"{len(skipped)} reference pictures are"
        reason = f"{lost} missing before this one"
        if has_lost_idr:
            reason = f"an IDR picture is lost, or {reason}"
        error = coded.unit.locate(StreamError(reason, element="frame_num"), self.picture_count)
        if not self._settings.conceal:
            raise error
        self._checker.report(error)
        if has_lost_idr:
            skipped, run.counter = range(skipped.stop), OrderCounter()
        for frame_num in skipped[-sequence.max_held_frames :]:  # a longer gap is likelier a damaged frame_num
            self._make_up_frame(run, coded, frame_num, starts_counts=has_lost_idr)

    def _make_up_frame(
        self, run: CodedSequence, coded: CodedSlice, frame_num: int, starts_counts: bool
    ) -> None:
        """In place of a lost reference picture, before the picture of `coded`."""
        job = self._new_job(coded, self._latest.order_count if self._latest and not starts_counts else 0)
        job.starts_counts = starts_counts
        self._latest = Reference(job.picture, frame_num % run.sequence.max_frame_num, job.order_count)
        run.references.slide(self._latest)
        self._submit(job)

    def _new_job(self, coded: CodedSlice, count: int) -> PictureJob:
        sequence = coded.sets.sequence
        key = sequence.format, sequence.plane_count
        if key not in self._spare:
            self._spare, self._latest = {key: []}, None
        picture = DecodedPicture(self.picture_count, sequence.format, self._spare[key], sequence.plane_count)
        self.picture_count += 1
        settings = self._settings.for_picture(picture.index)
        job = PictureJob(
            sequence, picture, count, settings=settings, offset=coded.unit.offset, output_count=count
        )
        if self._settings.conceal:
            job.is_tolerant, job.stand_in = True, self._latest and self._latest.picture
        return job

    def _grey(self, run: CodedSequence) -> Reference:
        if run.grey is None:
            picture = DecodedPicture(NO_INDEX, run.sequence.format, [], run.sequence.plane_count)
            for plane in picture.planes:
                conceal(plane, FRAME, None)
                plane.buffer.publish()
            picture.is_sound = False
            run.grey = Reference(picture, 0, 0)
        return run.grey

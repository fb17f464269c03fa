"""What an observer is told besides damage: breaches of profile and level, and what FFmpeg gets wrong."""

from collections.abc import Iterator

from bitskip.bitstream.fields import Header
from bitskip.bitstream.hevc.headers.geometry import bit_depths, min_unit_log2, tree_log2
from bitskip.bitstream.hevc.headers.levels import UNSTATED, Demand, level_of
from bitskip.bitstream.hevc.headers.reference_sets import long_term_set, short_term_set
from bitskip.decoder.hevc.picture_job import PictureJob
from bitskip.decoder.reporter import Reporter
from bitskip.picture.errors import StreamError

EIGHT_BIT_PROFILES = {1: "Main", 3: "Main Still Picture"}


def _level_breaches(job: PictureJob) -> Iterator[str]:
    sps, pps = job.parameters.sps, job.parameters.pps
    if level := level_of(sps.general_level_idc, sps.general_tier_flag):
        demand = Demand(
            sps.pic_width_in_luma_samples,
            sps.pic_height_in_luma_samples,
            slices=len(job.segments),
            tile_rows=pps.num_tile_rows_minus1 + 1,
            tile_columns=pps.num_tile_columns_minus1 + 1,
            buffered_pictures=sps.ordering[-1].max_dec_pic_buffering_minus1 + 1,
        )
        yield from level.breaches(demand)
    elif sps.general_level_idc not in UNSTATED:
        yield f"{sps.general_level_idc} names no level of its tier"


def _breaches(job: PictureJob) -> Iterator[tuple[str, str]]:
    """Each with the element that it belies."""
    sps = job.parameters.sps
    for breach in _level_breaches(job):
        yield breach, "general_level_idc"
    if (name := EIGHT_BIT_PROFILES.get(sps.general_profile_idc)) and max(bit_depths(sps)) > 8:
        yield f"the {name} profile does not allow more than 8 bits", "general_profile_idc"
    room = sps.ordering[-1].max_dec_pic_buffering_minus1
    for segment in job.segments[:1]:
        kept = len(short_term_set(segment.header, sps)) + len(long_term_set(segment.header, sps))
        if kept > room:
            yield f"the SPS allows {room} reference pictures, not {kept}", "max_dec_pic_buffering_minus1"


def features_beyond_ffmpeg(sps: Header, pps: Header, headers: list[Header]) -> list[str]:
    """With these, FFmpeg's pictures can differ from the standard's."""
    slices = [header for header in headers if not header.dependent_slice_segment_flag]
    has_chroma_sao = any(header.slice_sao_chroma_flag for header in slices)
    has_sao = has_chroma_sao or any(header.slice_sao_luma_flag for header in slices)

    def varies(name: str) -> bool:
        return len({header[name] for header in slices}) > 1

    uses = {
        "tiles and wavefronts together": pps.tiles_enabled_flag and pps.entropy_coding_sync_enabled_flag,
        "constrained intra prediction and no 8x8 units": pps.constrained_intra_pred_flag
        and min_unit_log2(sps) > 3,
        "chroma SAO in 16x16 tree units": has_chroma_sao and tree_log2(sps) == 4,
        "chroma SAO and unfiltered units": has_chroma_sao
        and (pps.transquant_bypass_enabled_flag or sps.pcm_loop_filter_disabled_flag),
        "SAO across some slice borders only": has_sao
        and varies("slice_loop_filter_across_slices_enabled_flag"),
        "deblocking that differs between slices": varies("slice_tc_offset_div2")
        or varies("slice_beta_offset_div2")
        or varies("slice_deblocking_filter_disabled_flag"),
        "luma and chroma of unequal depths": sps.bit_depth_luma_minus8 != sps.bit_depth_chroma_minus8,
        "a chroma QP offset above 6": max(pps.pps_cb_qp_offset, pps.pps_cr_qp_offset) > 6,
    }
    return [feature for feature, is_used in uses.items() if is_used]


class Checker(Reporter):
    def check_picture(self, job: PictureJob) -> None:
        if not self._observer:
            return
        for error in job.violations:
            self._observer.violation(error)
        for breach, element in _breaches(job):
            if self._is_new(breach.partition(",")[0]):
                self._observer.violation(StreamError(breach, frame=job.index, element=element))
        for feature in features_beyond_ffmpeg(
            job.parameters.sps, job.parameters.pps, [segment.header for segment in job.segments]
        ):
            if self._is_new(feature):
                self._observer.feature(feature)

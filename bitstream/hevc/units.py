"""7.3.1.2: the NAL unit header and the types of units."""

from bitskip.bitstream.fields import Syntax, u
from bitskip.bitstream.rbsp import Bits

TRAIL_R, RADL_N, RASL_N, RASL_R = 1, 6, 8, 9
BLA_W_LP, IDR_W_RADL, IDR_N_LP, CRA = 16, 19, 20, 21
VPS, SPS, PPS, DELIMITER, END_OF_SEQUENCE, END_OF_STREAM, FILLER, PREFIX_SEI, SUFFIX_SEI = range(32, 41)

SLICES = frozenset([*range(RASL_R + 1), *range(BLA_W_LP, CRA + 1)])
IDR, RASL = (IDR_W_RADL, IDR_N_LP), (RASL_N, RASL_R)

UNIT_NAMES = {
    **dict.fromkeys(SLICES, "slice"),
    **dict.fromkeys(range(BLA_W_LP, IDR_W_RADL), "BLA slice"),
    **dict.fromkeys(IDR, "IDR slice"),
    CRA: "CRA slice",
    VPS: "VPS",
    SPS: "SPS",
    PPS: "PPS",
    DELIMITER: "access unit delimiter",
    END_OF_SEQUENCE: "end of sequence",
    END_OF_STREAM: "end of stream",
    FILLER: "filler",
    PREFIX_SEI: "SEI",
    SUFFIX_SEI: "SEI",
}

NAL_HEADER = Syntax(
    "forbidden_zero_bit" / u(1, 0, 0),
    "nal_unit_type" / u(6),
    "nuh_layer_id" / u(6),
    "nuh_temporal_id_plus1" / u(3, 1, 7, default=1),
)


def unit_type(data: bytes) -> int:
    return data[0] >> 1 & 63


def layer_of(data: bytes) -> int:
    return int.from_bytes(data[:2].ljust(2, b"\0")) >> 3 & 63


def temporal_id(data: bytes) -> int:
    return (data[1] & 7) - 1


def is_random_access(kind: int) -> bool:
    return kind >= BLA_W_LP


def start_unit(kind: int) -> Bits:
    return NAL_HEADER.build({"nal_unit_type": kind})

"""The reference model: a slow, plain decoder of 8-bit intra H.264 with CAVLC, and of ABS.

It shares no logic and no table with the compiled decoder, so each judges the other. Read it in this order:

    stream       NAL units to frames
    headers      parameter sets and the slice header
    picture      what is known so far about the picture being decoded
    macroblock   one macroblock, from bits to samples; all of ABS format 1 is here
    format_2     the rules of ABS format 2, from docs/abs-format.md
    cavlc        a block's coefficients, with the code tables in `codes`
    prediction   intra prediction
    transform    scaling and the inverse transforms
    deblocking   the filter that runs once the picture is whole

Clause and table numbers are those of ITU-T H.264.
"""

from bitskip.conformance.reference.stream import decode

__all__ = ["decode"]

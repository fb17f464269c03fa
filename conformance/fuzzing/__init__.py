"""Round trips of drawn pictures under drawn options: `bitskip fuzz` and `bitskip.testing`.

pictures     draws the samples of a clip
decisions    a user's decisions, made at random
strategies   Hypothesis strategies of clips and options
round_trip   encodes a clip, and has every judge look at the stream
coverage     what the streams held
case         one round trip that can be sent to a worker, saved and loaded
campaign     many cases on all cores, and the shrinking of one that fails
"""

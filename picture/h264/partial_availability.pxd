# In MBAFF, constrained_intra_pred_flag may rule out one of two left neighbours. These then stand in place of LEFT.
cdef enum:
    UPPER_LEFT_HALF = 16
    LOWER_LEFT_HALF = 32
    LEFT_CORNERS = 64  # only the odd lines, which hold the corner samples of the blocks below the first row
    PARTLY_LEFT = 112
    AVAILABILITY_COUNT = 128

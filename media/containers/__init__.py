"""MP4, Matroska, MPEG-TS and the rest, read and written through PyAV."""

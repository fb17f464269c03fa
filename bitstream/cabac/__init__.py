"""The arithmetic coding engine that H.264 and HEVC share."""

"""Chooses the QP that a picture's offsets are added to: one file for each way."""

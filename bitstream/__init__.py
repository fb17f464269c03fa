"""Bits to and from syntax."""

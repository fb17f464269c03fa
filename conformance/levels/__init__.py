"""Annex A and Annex C, held against whole streams: levels, rates and buffers."""

"""What `bitskip inspect` is made of.

selection   which frames and macroblocks the user chose
headers     parameter sets and SEI as plain values
survey      decodes a stream, and notes its headers and frames
printing    a survey and a trace as text and as JSON
arrays      block data as an .npz file
viewer      block data and syntax as a page
"""

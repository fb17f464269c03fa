"""What `bitskip inspect` and `bitskip compare` are made of.

selection   which frames and macroblocks the user chose
headers     parameter sets and SEI as plain values
names       what coded values mean
survey      decodes a stream, and notes its headers, frames and faults
printing    a survey and a trace as text and as JSON
arrays      block data as an .npz file
viewer      block data and syntax in a browser
comparison  where two streams or clips part
"""

"""The viewer: one page, whose frames are either inside it or served to it.

packing       a frame and its syntax as JSON, which frames.js unpacks
page          the page around the frames
stream_page   the frames of one stream, in a file
library       any frame of a file, decoded on demand; `server` serves it
"""

"""Where two streams or clips part.

sides       opens each as what it is
pictures    measures them frame by frame
syntax      finds the first elements that differ
printing    the result as text and as JSON
page        the viewer, with both and their difference
"""

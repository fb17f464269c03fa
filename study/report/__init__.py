"""A study's results for people.

tables      as tables of text; `markup` writes those as Markdown and LaTeX
figures     as plots
page        as one HTML page
files       writes them all
"""

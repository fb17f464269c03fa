"""Studies: clips x QPs x variants, encoded, checked and compared.

plan        the TOML file, read and checked
run         one encode, measured and verified
worker      the process that a run happens in
schedule    runs on this machine's cores or on a Dask cluster
store       finished runs, kept by content
compare     BD-rate, and changes in time and counters
session     all of the above, in order
tables      the results as tables of text; `report` makes them a page and `files` writes them
"""

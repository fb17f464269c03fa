"""Studies: clips x QPs x variants, encoded, checked and compared.

plan        the TOML file, read and checked with `keys`; `variants` reads what each variant sets
encoders    Bitskip's own, those in PyAV, and command lines
run         one encode, timed and measured
inputs      the files that a run's own code reads
worker      the process that a run happens in
schedule    runs on this machine's cores or on a Dask cluster
store       finished runs, kept by content
quality     means over frames that exact frames do not bend
compare     BD-rate, and changes in time and counters
results     what a study gives, and what was stored of an earlier one
session     all of the above, in order
report      the results as tables, figures and files
"""

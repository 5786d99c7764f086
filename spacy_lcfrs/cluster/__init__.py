"""`parse-corpus`: the client reads and cuts the input, Dask's workers parse, the client writes.

Only the process that holds a folder's lock ever writes to it, so a worker that outlives its run
can do no harm, and workers need no access to the input or the output.
"""

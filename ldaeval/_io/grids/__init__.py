"""Files that are rows of cells: delimited text, Excel sheets and Parquet.

A grid knows nothing of what its cells mean. `recognition` works that out from a sample.
"""

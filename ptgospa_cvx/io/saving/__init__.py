"""Writing sets, as files and as DataFrames."""

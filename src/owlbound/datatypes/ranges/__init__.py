"""Data ranges, as regions of the value spaces."""

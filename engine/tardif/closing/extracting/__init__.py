"""The steps from a table of amounts to an `Extract`, which a range and a DataFrame share."""

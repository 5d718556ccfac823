"""The tables of a closing, the same in a worksheet and in Python."""

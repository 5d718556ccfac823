"""The history of each claim of a listing, from which the data of a closing is made."""

"""The limits and refusals that all versions of the MAT file share."""

# In one cell or struct array.
MAX_MEMBERS = 16384
# Text is read only for units and modes, so longer text is taken as empty.
LONGEST_TEXT = 256

SPARSE = "is a sparse matrix; save full(…) of it"
OBJECT = "is a MATLAB object; save its numbers as variables of their own, or save struct(…) of it"

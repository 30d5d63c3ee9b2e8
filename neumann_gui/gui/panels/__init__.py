"""The controls at the side of the window. They read the document and edit it."""

"""File formats: each reader turns a file into a Book of cells."""

"""Economics on numpy arrays. Nothing here knows of cells, files or Excel."""

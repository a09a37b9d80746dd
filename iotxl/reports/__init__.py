"""Results in; formatted sheets and charts out."""

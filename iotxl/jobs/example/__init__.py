"""The first example, the tour and the forecast template. Invented figures are illustrative."""

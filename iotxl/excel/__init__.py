"""Worksheet functions, buttons, and the add-in that carries them."""

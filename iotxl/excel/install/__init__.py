"""Building the add-in, installing it, and checking the installation."""

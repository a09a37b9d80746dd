"""Speed and accuracy, measured beside peers. Run `python tools/dev.py benchmark`."""

"""`python -m iotxl`."""

from iotxl.cli import main

raise SystemExit(main())

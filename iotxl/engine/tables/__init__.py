"""The table itself: its blocks, its balance, its sectors and its national accounts."""

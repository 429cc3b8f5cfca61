"""The programs that the tests start, each behind a small class."""

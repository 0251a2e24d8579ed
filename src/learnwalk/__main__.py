"""Run the `learnwalk` command as `python -m learnwalk`."""

from learnwalk.cli import main

if __name__ == "__main__":
    raise SystemExit(main())

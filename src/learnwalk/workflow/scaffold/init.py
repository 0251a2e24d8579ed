"""Add jobs to this campaign. See `python init.py --help`."""

from pathlib import Path

from learnwalk.workflow import init_command

if __name__ == "__main__":
    raise SystemExit(init_command(Path(__file__).parent))

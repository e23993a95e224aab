"""`python -m examplan`."""

from examplan.cli import main

if __name__ == "__main__":
    main(prog_name="examplan")

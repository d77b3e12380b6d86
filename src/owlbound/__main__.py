"""`python -m owlbound` is the `owlbound` command."""

from owlbound.cli import main

if __name__ == "__main__":
    main()

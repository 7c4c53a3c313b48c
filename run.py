"""`python run.py ...` is the `ug-mesa` command."""

from ug_mesa.cli import main

if __name__ == "__main__":
    main()

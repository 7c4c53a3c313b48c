"""`python -m ug_mesa` is the `ug-mesa` command."""

from ug_mesa.cli import main

if __name__ == "__main__":
    main(prog_name="ug-mesa")

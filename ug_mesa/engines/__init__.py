"""Ways to carry out a run: the Mesa model, the compiled engine and continuous time."""

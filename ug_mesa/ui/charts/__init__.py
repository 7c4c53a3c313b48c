"""Charts, and the playing of runs. Python says what to draw, and the browser draws it."""

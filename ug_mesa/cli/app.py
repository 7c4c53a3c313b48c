"""`ug-mesa app`"""

import click


@click.command()
@click.option(
    "--host",
    default="localhost",
    show_default=True,
    help="Address to listen on. 0.0.0.0 admits anyone on your network, with no login.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8765,
    show_default=True,
    help="0 picks a free one.",
)
@click.option("--open/--no-open", "open_browser", default=True, help="Open it in your browser.")
def command(host: str, port: int, open_browser: bool) -> None:
    """Watch the model, sweep it and teach with it in a browser."""
    click.echo("Starting the app. The first start compiles the model.", err=True)
    from ug_mesa.ui.serving.server import serve

    serve(host, port, open_browser)

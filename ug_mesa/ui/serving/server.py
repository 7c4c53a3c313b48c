"""Solara's server, set up for a classroom with no network."""

import os
import socket
import threading
import warnings
import webbrowser
from contextlib import suppress
from functools import partialmethod
from pathlib import Path

import uvicorn
from solara.server import settings
from solara.widgets import Navigator

from ug_mesa.errors import InputError

TITLE = "The Ultimatum Game"


def configure() -> None:
    settings.telemetry.mixpanel_enable = False
    settings.main.mode = "production"  # in any other, the page reports to solara.dev
    settings.kernel.cull_timeout = "1h"  # how long a lost connection keeps its model
    settings.theme.title = TITLE
    settings.theme.loader = "plain"
    warnings.filterwarnings("ignore", "Cookies with samesite=none")  # matters only in an iframe

    # A typo in Solara's navigator would put a warning in the console of every page.
    if Navigator.template_file:
        source = Path(Navigator.template_file).read_text(encoding="utf-8")
        template = source.replace("modules.export ", "module.exports ")
        Navigator.template_file = ""
        Navigator.__init__ = partialmethod(Navigator.__init__, template=template)  # type: ignore


def serve(host: str, port: int, open_browser: bool) -> None:
    """Serve the app until Ctrl+C. Its address goes to stdout once it is ready."""
    try:
        listener = socket.create_server((host, port))
    except (OSError, UnicodeError) as error:
        raise InputError(
            f"cannot listen on {host}, port {port}: {error}. Try another --port or --host"
        ) from None
    address = f"http://{'localhost' if host == '0.0.0.0' else host}:{listener.getsockname()[1]}"

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            if self.started:
                print(f"Ready at {address} (Ctrl+C stops it)", flush=True)
                if open_browser:
                    threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    # Not `solara run`, which first asks the network for a newer Solara.
    configure()
    os.environ["SOLARA_APP"] = "ug_mesa.ui.site"
    config = uvicorn.Config(
        "solara.server.starlette:app", log_level="error", ws_per_message_deflate=False
    )
    with listener, suppress(KeyboardInterrupt):
        Server(config).run([listener])

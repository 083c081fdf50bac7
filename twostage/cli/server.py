"""A Jupyter server extension that adds what the course needs to the user's settings.

A configuration file could only replace them: their pre-save hook, say, or their secure cookies.
"""

import os
from pathlib import Path
from typing import Any

from ..views.stills import before_save

LARGEST_MESSAGE = 256 * 2**20  # bytes. An upload travels as one message, and Tornado's own limit is 10 MiB.


def _link_jupyter_server_extension(server: Any) -> None:
    """Jupyter calls this when it has read the settings, and has not yet used them."""
    root = Path(server.root_dir)
    # Jupyter will not start if it is to open in a folder outside the one that it serves.
    if not Path(server.preferred_dir).is_relative_to(root):
        server.preferred_dir = str(root)
    apps = [
        server,
        *filter(None, (point.app for point in server.extension_manager.extension_points.values())),
    ]
    for name, section in (item for app in apps for item in app.config.items()):  # each has its own copy
        if isinstance(section, dict) and "preferred_dir" in section:
            preferred = Path(os.path.normpath(root / str(section["preferred_dir"])))
            if name.endswith("App") or not (preferred.is_relative_to(root) and preferred.is_dir()):
                del section["preferred_dir"]
        if name.endswith("Manager") and "root_dir" in section:  # it would hide the course
            del section["root_dir"]


def _load_jupyter_server_extension(server: Any) -> None:
    """Jupyter calls this just before it starts."""
    server.web_app.settings.setdefault("websocket_max_message_size", LARGEST_MESSAGE)
    server.contents_manager.register_pre_save_hook(before_save)
    if not server.allow_root and hasattr(os, "geteuid") and os.geteuid() == 0:
        server.log.critical("To run the course as root all the same, end the command with: -- --allow-root")

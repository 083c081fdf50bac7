"""`twostage lab` adds to the user's Jupyter settings, and weakens none."""

import json
import os
import subprocess
import sys

import pytest

from twostage.views.stills import WIDGET

# The real command and the real server, which reports on itself where it would start to listen.
REPORT = """
import json, sys
from jupyter_server.serverapp import ServerApp
from twostage.cli import main

def report(server):
    notebook = {"cells": [{"outputs": [{"data": {"image/png": "", sys.argv[1]: {}}}]}]}
    server.contents_manager.run_pre_save_hooks({"type": "notebook", "content": notebook}, "a.ipynb")
    settings, contents = server.web_app.settings, server.contents_manager
    print(json.dumps([notebook, settings["headers"], settings["xsrf_cookie_kwargs"],
        settings["websocket_max_message_size"], server.allow_root,
        contents.root_dir, contents.preferred_dir]))

ServerApp.init_httpserver, ServerApp.start = lambda server: None, report
main(["lab", "course"])
"""
USER = """
def sign(model, **_):
    model["content"]["signed"] = True

c.FileContentsManager.pre_save_hook = sign
c.ServerApp.tornado_settings = {"headers": {"X-Mine": "1"}, "xsrf_cookie_kwargs": {"secure": True}}
"""


@pytest.mark.parametrize(
    ("file", "more", "preferred", "largest"),
    [
        (
            "jupyter_server_config.py",
            "c.ServerApp.preferred_dir = c.ContentsManager.root_dir = HOME",
            "",
            2**28,
        ),
        (
            "jupyter_lab_config.py",
            "c.ContentsManager.preferred_dir = 'mine'; c.FileContentsManager.preferred_dir = 'elsewhere';"
            "c.ServerApp.root_dir = c.ServerApp.preferred_dir = HOME;"
            "c.ServerApp.tornado_settings['websocket_max_message_size'] = 99",
            "mine",
            99,
        ),
    ],
    ids=["server", "lab"],
)
def test_the_users_settings_stand(tmp_path, file, more, preferred, largest):
    (tmp_path / "course" / "mine").mkdir(parents=True)
    (tmp_path / file).write_text(f"HOME = {str(tmp_path)!a}{USER}{more}", encoding="ascii")
    own = {f"JUPYTER_{name}_DIR": str(tmp_path) for name in ("CONFIG", "RUNTIME", "DATA")}
    command = [sys.executable, "-c", REPORT, WIDGET]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | own, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    assert json.loads(done.stdout.splitlines()[-1]) == [
        {"cells": [{"outputs": [{"data": {"image/png": ""}}]}], "signed": True},
        {"X-Mine": "1"},
        {"secure": True},
        largest,
        False,
        str((tmp_path / "course").resolve()),
        preferred,
    ]
    assert (b"-- --allow-root" in done.stderr) == (hasattr(os, "geteuid") and os.geteuid() == 0)
